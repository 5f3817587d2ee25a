"""Real nodes with no world. benchmarks/peers.py times the same faults."""

import os

import pytest
from geometry_msgs.msg import Twist
from support import namespaces
from support.bags import decode_all, least_distance, true_positions
from support.fleets import write_fleet
from support.peers import Peers, settled
from support.probe import Probe
from support.processes import Swarm
from support.runs import netmfg, rows, sets, wait_for

from netmfg_ros import read_run, write_report

on_hosts = pytest.mark.skipif(bool(why := namespaces.unavailable()), reason=why)


def test_a_swarm_learns_to_its_end_though_an_agent_and_the_observers_are_killed(own, tmp_path):
    settings = {"robots": 8, "robots_per_process": 2, "iterations": 12, "tick_rate": 40}
    swarm = own(Swarm(tmp_path / "run", base_station=False, deadline=1, **settings))
    swarm.until_iteration(1)
    assert not swarm.node("world")
    for victim in (swarm.node("agent", 0), *map(swarm.node, ("scribe", "monitor", "recorder"))):
        victim.kill()
    assert "lost robot_0 to robot_1" in swarm.finish()
    last = rows(swarm.out)[-1]
    assert (last["iteration"], last["robots"]) == (11, 6)
    assert last["mean_reward"] > 0.9 and last["estimate_error"] < 0.1


def test_agents_reserve_cells_and_form_a_shape_with_one_robot_to_a_cell(tmp_path):
    settings = {"robots": 3, "capacity": 1, "shape": "....\n.##.\n.#..\n....", "iterations": 5}
    netmfg("swarm", "demo", *sets(base_station=False, tick_rate=40, **settings), "--out", tmp_path)
    assert rows(tmp_path)[-1]["misplaced_share"] < 1e-9


@on_hosts
def test_a_laptop_comes_and_goes_and_a_robot_dies_and_returns(own, tmp_path):
    with namespaces.Hosts(4) as hosts:
        swarm = Peers(own, hosts, tmp_path, deadline=1)
        steps = swarm.ear(0)
        wait_for(lambda: steps()[-1][1] > 50, "learning with no laptop")
        laptop = swarm.watch(out := tmp_path / "run")

        def counts(robots):
            laptop.until(lambda: rows(out) and rows(out)[-1]["robots"] == robots, robots)

        def tell(request):
            assert "told robot_0, robot_1, robot_2" in swarm.laptop("world", request).finish()

        counts(3)
        swarm.agents[1].handle.kill()
        counts(2)
        swarm.agent(1).until_printed("resuming from")
        counts(3)
        tell("pause")
        swarm.agents[0].until_printed("paused at tick")
        tell("resume")
        laptop.press_ctrl_c()
        laptop.finish(expect=130)
        left = steps()[-1][1]
        wait_for(lambda: steps()[-1][1] > left + 20, "learning after the laptop has left")
    recorded = read_run(out / "bag")
    assert (
        recorded.steps["tick"][0] > 40
        and recorded.metrics["iteration"][0] == rows(out)[0]["iteration"]
    )
    assert "Learning curves" in write_report(out / "bag").read_text()


@on_hosts
def test_a_command_that_misses_its_answers_joins_again_and_names_the_dead(own, tmp_path):
    with namespaces.Hosts(3) as hosts:
        swarm = Peers(own, hosts, tmp_path)
        swarm.agents[0].until_printed("running at")
        swarm.agents[1].handle.kill()
        hosts.drop_answers_to_the_first_participant(2)
        said = swarm.laptop("world", "pause").finish()
    assert "told robot_0 at" in said and "No answer from robot_1" in said


@on_hosts
def test_both_halves_of_a_partition_learn_and_then_agree(own, tmp_path):
    with namespaces.Hosts(5) as hosts:
        hosts.partition({0, 1})
        swarm = Peers(own, hosts, tmp_path, (0, 0, 15, 15), start_timeout=3, tick_rate=30)
        west, east = swarm.ear(0), swarm.ear(2)
        wait_for(lambda: min(west()[-1][1], east()[-1][1]) > 84, "two rounds in each half")
        # A pair that counts itself as the whole swarm earns 1 on a target.
        wait_for(lambda: (settled(west), settled(east)) == ({0}, {15}), "each half to settle")
        hosts.lose(0)
        wait_for(lambda: settled(west) & settled(east), "one target")


def test_a_fleet_is_checked_stopped_and_released_and_drives_on_past_a_dead_robot(own, tmp_path):
    settings = {"iterations": 1000, "start_paused": True, "base_station": False, "deadline": 2}
    fleet = write_fleet(tmp_path, robots=3, settings=settings, simulation={"speed": 1.5})
    swarm = own(Swarm(tmp_path / "run", config=fleet))
    environment = os.environ | {"ROS_DOMAIN_ID": str(swarm.domain)}
    probe = own(Probe(swarm.domain))
    health, commands = probe.diagnostics(), probe.collect(Twist, "/tb3_0/cmd_vel", depth=5)

    def agents(key, test):
        health.clear()
        nodes = [f"/robot_{robot}/agent" for robot in range(3)]
        probe.until(
            lambda: all(n in health and test(health[n][key]) for n in nodes), lambda: health
        )

    def tell(request):
        assert "told robot_0, robot_1, robot_2" in netmfg("world", request, env=environment).stdout

    agents("phase", "paused".__eq__)
    assert "The fleet is ready" in netmfg("doctor", fleet, "--wait", 60, env=environment).stdout
    tell("resume")
    agents("tick", lambda tick: int(tick) > 0)
    netmfg("world", "stop", env=environment)
    agents("message", "emergency stop".__eq__)
    commands.clear()
    probe.until(lambda: len(commands) > 35, "more commands than the probe's queue holds")
    assert all(command == Twist() for command in commands[5:])
    tell("release")
    for executable in ("agent", "driver"):
        swarm.node(executable, 2).kill()
    tick = int(health["/robot_0/agent"]["tick"])
    probe.until(lambda: int(health["/robot_0/agent"]["tick"]) > tick + 2, lambda: health)
    probe.close()
    swarm.press_ctrl_c()
    swarm.finish(expect=130)
    _, positions = true_positions(decode_all(swarm.out / "bag"), 3)
    assert least_distance(positions) >= 0.2
