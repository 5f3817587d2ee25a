"""The launch files as users start them. These need a colcon workspace with netmfg_ros built."""

import shutil
import signal

import pytest
from support import namespaces
from support.deployment import QUICK, deploy
from support.fleets import write_fleet
from support.probe import Probe
from support.processes import Running, node_command
from support.releases import RELEASE_0_2
from support.runs import NETMFG, assert_learnt, rows, wait_for

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="needs the ros2 command")
FAILS_IN_THE_WORLD = """
import sys

from netmfg_ros import Game


class Failing(Game):
    def reward(self, share, robots):
        if sys.argv[0].endswith("/world"):
            raise ValueError("only in the world")
        return share
"""


FAILS_ON_REQUEST = """
import sys
from pathlib import Path

from netmfg_ros import Game


class Failing(Game):
    def reward(self, share, robots):
        if "__ns:=/robot_0" in sys.argv and Path(__file__).with_name("fail").exists():
            raise ValueError("on request")
        return share
"""


def launch(name, **arguments):
    pairs = (f"{key}:={value}" for key, value in arguments.items())
    return ["ros2", "launch", "netmfg_ros", f"{name}.launch.py", *pairs]


@pytest.fixture
def swarm(own, tmp_path):
    def start(**arguments):
        return own(Running(launch("swarm", out=tmp_path / "run", **arguments), tmp_path / "log"))

    return start


def test_a_config_file_with_a_lost_robot_and_a_killed_world(swarm, tmp_path):
    (tmp_path / "my é.yaml").write_text("preset: demo\nrobots: 4\niterations: 20\ndeadline: 2\n")
    running = swarm(config=tmp_path / "my é.yaml", TICK_RATE=80)
    for rounds, mark in ((1, "__ns:=/robot_2"), (4, "lib/netmfg_ros/world")):
        running.until(lambda rounds=rounds: len(rows(tmp_path / "run")) >= rounds, "iterations")
        next(c for c in running.children() if mark in " ".join(c.cmdline())).kill()
    output = running.finish(expect=1)
    assert "lost robot_2" in output and "world was killed by signal 9; starting it again" in output
    assert_learnt(tmp_path / "run", 20)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_results_and_no_orphan(swarm, tmp_path, number):
    running = swarm(robots=2, iterations=10_000, tick_rate=100)
    running.until(lambda: rows(tmp_path / "run"), "an iteration")
    running.children()
    if number == signal.SIGINT:
        running.press_ctrl_c()
    else:
        running.handle.terminate()
    running.handle.wait(60)
    wait_for(lambda: not running.survivors(), "the nodes to end")
    assert "Traceback" not in running.output
    assert (tmp_path / "run/bag/metadata.yaml").exists() and (
        tmp_path / "run/policies.npz"
    ).exists()


@pytest.mark.parametrize(("given", "seconds"), [({}, 20), ({"sigterm_timeout": 2}, 2)])
def test_launch_waits_for_a_slow_node_as_long_as_netmfg_swarm(swarm, tmp_path, given, seconds):
    running = swarm(robots=2, iterations=10_000, tick_rate=100, **given)
    running.until(lambda: rows(tmp_path / "run"), "an iteration")
    slow = next(c for c in running.children() if "__ns:=/robot_1" in c.cmdline())
    assert slow.environ()["NETMFG_TEARDOWN"] == "13"
    slow.suspend()
    running.press_ctrl_c()
    running.until_printed(f"failed to terminate '{seconds}' seconds after receiving 'SIGINT'")


def test_a_bad_argument_is_refused_before_any_node_starts(swarm):
    output = swarm(radius="0,5").finish(expect=1)
    assert "radius:=0,5: radius: '0,5' has a comma" in output and "process started" not in output


def test_a_world_that_fails_fails_the_launch(swarm, tmp_path):
    (tmp_path / "game.py").write_text(FAILS_IN_THE_WORLD)
    output = swarm(robots=2, game=f"{tmp_path / 'game.py'}:Failing").finish(expect=1)
    assert "only in the world" in output and "the run cannot go on" in output


def test_nodes_that_give_up_waiting_fail_the_launch(swarm):
    """Whichever of them starts first is the one that says so."""
    assert "waited 0.01 s for" in swarm(robots=2, start_timeout=0.01).finish(expect=1)


def test_the_arena(swarm, tmp_path):
    swarm(config="arena", iterations=1, sample_steps=5, evaluation_steps=2).finish()
    assert rows(tmp_path / "run")[-1]["robots"] == 6


@pytest.mark.skipif(bool(why := namespaces.unavailable()), reason=why)
@pytest.mark.crowded
def test_a_base_station_and_three_robots_on_four_hosts(own, tmp_path):
    with namespaces.Hosts(4) as hosts:
        deploy(
            own,
            hosts,
            tmp_path,
            world=lambda fleet, out: [launch("world", fleet=fleet, out=out)],
            robot=lambda fleet, n: [
                launch("robot", fleet=fleet, robot=n, checkpoints=tmp_path / "k")
            ],
        )


@pytest.mark.skipif(bool(why), reason=why)
def test_a_second_terminal_with_the_middlewares_usual_settings(own, tmp_path):
    with namespaces.Hosts(1) as hosts:

        def run(name, command):
            return own(Running(hosts.on(0, command), tmp_path / name, **hosts.environment))

        swarm = run("log", launch("swarm", robots=2, start_paused=True, out=tmp_path / "run"))
        swarm.until_printed("paused at tick 0")
        echo = [*NETMFG, "echo", "world/status", "--once"]
        run("plain", echo).until_printed("phase|the 'source' line that it printed")
        assert "paused" in run("echo", swarm.in_second_terminal(echo)).finish()
        run("resume", swarm.in_second_terminal([*NETMFG, "world", "resume"])).finish()
        swarm.finish()


def test_an_agent_that_fails_in_mid_run_leaves_its_driver_and_watchdog(own, tmp_path, domain):
    (tmp_path / "game.py").write_text(FAILS_ON_REQUEST)
    settings = {"iterations": 1000, "base_station": False, "game": f"{tmp_path}/game.py:Failing"}
    fleet = write_fleet(tmp_path, settings=settings, defaults=QUICK)

    def run(name, command):
        return own(Running(command, tmp_path / name, ROS_DOMAIN_ID=str(domain)))

    run("bases", node_command("bases", config=fleet, real_time=True))
    robot, _ = (
        run(f"{n}.log", launch("robot", fleet=fleet, robot=n, checkpoints=tmp_path / "k"))
        for n in range(2)
    )
    robot.until_printed("running at tick")
    (tmp_path / "fail").touch()
    robot.until_printed("lost robot_0: it failed with exit code")

    probe = own(Probe(domain))
    health = probe.diagnostics()
    probe.until(lambda: {"/robot_0/driver", "/robot_0/watchdog"} <= health.keys(), "their reports")
    assert "/robot_0/agent" not in health and "sending signal" not in robot.output
    robot.press_ctrl_c()
    assert robot.handle.wait(60) == 1


def test_a_swarm_with_no_base_station(swarm, tmp_path):
    """Such a run does not repeat, and robots of unequal pace can take five iterations to gather."""
    swarm(base_station="false", robots=4, iterations=14, tick_rate=40).finish()
    assert [row["iteration"] for row in rows(tmp_path / "run")] == list(range(14))
    assert_learnt(tmp_path / "run", 14)


@pytest.mark.skipif(bool(why), reason=why)
def test_robots_alone_and_a_laptop_that_comes_late(own, tmp_path):
    settings = {"iterations": 12, "sample_steps": 8, "evaluation_steps": 3, "base_station": False}
    fleet = write_fleet(tmp_path, robots=3, settings=settings, defaults=QUICK)
    with namespaces.Hosts(4) as hosts:

        def on(host, command):
            log = tmp_path / f"{host}{command[0][-1]}.log"
            return own(Running(hosts.on(host, command), log, **hosts.environment))

        for n in range(3):
            on(n, node_command("bases", config=fleet, real_time=True, only=n))
        robots = [
            on(n, launch("robot", fleet=fleet, robot=n, checkpoints=tmp_path / "k"))
            for n in range(3)
        ]
        robots[0].until_printed("running at tick")
        for each in (on(3, launch("world", fleet=fleet, out=tmp_path / "run")), *robots):
            each.finish()
    assert rows(tmp_path / "run")[-1]["iteration"] == 11
    assert max(row["mean_reward"] for row in rows(tmp_path / "run")[-3:]) >= 0.9


def test_resuming_another_releases_run_says_so(swarm, tmp_path):
    run = shutil.copytree(RELEASE_0_2 / "interrupted_agents", tmp_path / "run")
    output = swarm(config=run / "config.yaml", resume="true").finish()
    assert output.count("config.yaml was written by release 0.2.0") == 1
    assert len(rows(run)) == 5
