"""robot.launch.py tells a failure at the start from one in mid-run by this marker."""

from support.processes import Running, node_command

from netmfg_ros.common.launcher import JoinMarker


def test_it_is_set_once_the_agent_is_in_a_run_and_outlasts_the_agent(own, tmp_path, domain):
    def run(name, environment, **parameters):
        command = node_command(name, config="demo", robots=1, iterations=1, **parameters)
        return own(Running(command, tmp_path / name, ROS_DOMAIN_ID=str(domain), **environment))

    joined = JoinMarker()
    run("agent", joined.environment(), robot=0, start_timeout=0.5).finish(expect=1)
    assert not joined.is_set()
    world = run("world", {}, wait_for="none")
    run("agent", joined.environment(), robot=0).finish()
    world.finish()
    assert joined.is_set()
