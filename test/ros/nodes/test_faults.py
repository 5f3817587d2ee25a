"""Real processes are killed, frozen, duplicated and lied to."""

import math
import resource
import time

import numpy as np
import pytest
from std_msgs.msg import Float64MultiArray, String, UInt8MultiArray
from std_srvs.srv import Trigger
from support.bags import decode_all, ticks
from support.probe import Probe, table
from support.processes import Running, Swarm, node_command
from support.runs import assert_learnt, assert_same_run, netmfg, policies, rows

from netmfg_ros import load_settings, simulate
from netmfg_ros.bags.repair import repair
from netmfg_ros.storage.checkpoints import load_checkpoint

ITERATIONS = 16


class Scene:
    """A swarm that a test can hold, so that no fault depends on how fast the machine is."""

    def __init__(self, own, folder, **settings):
        self.settings = {"robots": 4, "iterations": ITERATIONS, "deadline": 2} | settings
        self.own, self.folder = own, folder
        self.swarm = own(Swarm(folder / "run", start_paused=True, tick_rate=100, **self.settings))
        self.out = self.swarm.out
        self.probe = own(Probe(self.swarm.domain))
        self.statuses, self.diagnostics = self.probe.statuses(), self.probe.diagnostics()
        self.until_status(lambda status: status.phase == "paused")

    def until_status(self, condition):
        def met():
            return self.statuses and condition(self.statuses[-1]) and self.statuses[-1]

        return self.probe.until(met, lambda: f"{self.statuses[-1:]}\n{self.swarm.output}")

    def resume(self):
        self.probe.call(Trigger, "/world/resume")

    def hold_after(self, iterations):
        self.resume()
        self.swarm.until_iteration(iterations)
        return self.hold()

    def hold(self):
        self.probe.call(Trigger, "/world/pause")
        return self.until_status(lambda status: status.phase == "paused")

    def step_until(self, condition):
        """Go on slowly, a step per status, until the condition holds."""
        while not condition(status := self.statuses[-1]):
            self.probe.call(Trigger, "/world/step")
            count = len(self.statuses)
            self.probe.until(lambda count=count: len(self.statuses) > count + 1, "a status")
        return status

    def start_agent(self, robot, **parameters):
        config = self.out / "config.yaml"
        command = node_command("agent", namespace=f"robot_{robot}", config=config, **parameters)
        log = self.folder / f"robot_{robot}.log"
        return self.own(Running(command, log, ROS_DOMAIN_ID=str(self.swarm.domain)))

    def finish(self, expect=0):
        self.resume()
        return self.swarm.finish(expect)

    def assert_as_headless(self):
        simulate(load_settings("demo", **self.settings), out=self.folder / "headless")
        assert_same_run(self.out, self.folder / "headless")


@pytest.fixture
def scene(own, tmp_path):
    return lambda **settings: Scene(own, tmp_path, **settings)


def test_half_of_the_agents_are_killed(scene):
    run = scene(robots=8)
    run.hold_after(1)
    for robot in (0, 2, 5, 7):
        run.swarm.node("agent", robot).kill()
    output = run.finish()
    assert all(f"lost robot_{robot} at tick" in output for robot in (0, 2, 5, 7))
    assert [rows(run.out)[k]["robots"] for k in (0, -1)] == [8, 4]
    with np.load(run.out / "policies.npz") as stored:
        assert stored["robots"].tolist() == [1, 3, 4, 6]
    assert_learnt(run.out, ITERATIONS)


def test_a_frozen_robot_is_left_behind_and_rejoins(scene):
    run = scene()
    run.hold_after(1)
    (agent := run.swarm.node("agent", 1)).suspend()
    run.hold_after(len(rows(run.out)) + 2)
    run.until_status(lambda status: status.missing == ["robot_1"])
    agent.resume()
    run.step_until(lambda status: status.robots == 4)
    assert "robot_1 joined" in run.finish()
    counts = [row["robots"] for row in rows(run.out)]
    assert (counts[0], min(counts), counts[-1]) == (4, 3, 4)
    assert_learnt(run.out, ITERATIONS)


def test_a_restart_a_newcomer_and_a_duplicate(scene):
    run = scene(robots=3, iterations=24, adoption="softmax")  # in camps it may find its own way
    run.hold_after(5)
    checkpoint = run.out / "checkpoints/robot_1.npz"
    settings = load_settings(run.out / "config.yaml")
    run.swarm.until(checkpoint.exists, "a checkpoint")
    run.swarm.node("agent", 1).kill()
    saved = load_checkpoint(checkpoint, settings)
    assert saved["policy"].max() > 0.3 and saved["levels"].any()

    assert "robot_2 is already in the swarm" in run.start_agent(2).finish(expect=1)
    restarted = run.start_agent(1, checkpoints=checkpoint.parent)
    newcomer = run.start_agent(3)
    restarted.until_printed(f"resuming from .*iteration {saved['iteration']}")
    run.probe.until(lambda: "/robot_3/agent" in run.diagnostics, "the newcomer")
    run.step_until(lambda status: status.robots == 4 and not status.missing)
    run.finish()
    restarted.finish()
    newcomer.finish()
    final = policies(run.out)
    assert len(final) == 4 and (final == final[0]).all()
    adoptions = [m.data[10:] for _, m in decode_all(run.out / "bag")["/adoptions"]]
    assert next(source for robot, source in adoptions if robot == 3) != 3
    assert_learnt(run.out, 24)


def test_the_world_is_killed_and_takes_up_the_run(scene):
    run = scene(robots=3)
    before = run.hold_after(6)
    run.swarm.node("world").kill()
    after = run.until_status(lambda s: s.session != before.session and s.phase == "paused")
    assert (after.run, after.tick) == (before.run, before.tick // 42 * 42)
    run.probe = run.own(Probe(run.swarm.domain))  # the old one may still try the dead world
    assert "world was killed by signal 9; starting it again" in run.finish()
    assert [row["iteration"] for row in rows(run.out)] == list(range(ITERATIONS))
    assert rows(run.out)[after.tick // 42]["mean_reward"] > 0.8  # uniform policies earn about 0.1


def test_a_killed_monitor_and_recorder_do_not_stop_learning(scene):
    run = scene(robots=3)
    held = run.hold_after(3)
    since = time.monotonic()
    run.probe.until(lambda: time.monotonic() - since >= 1, "the second that a crash may lose")
    for name in ("recorder", "monitor"):
        run.swarm.node(name).kill()
    run.swarm.until_printed("(?s)starting it again.*starting it again")
    cut = run.out / "bag/bag_0.mcap"
    original = cut.read_bytes()
    assert not (run.out / "bag/metadata.yaml").exists()
    netmfg("report", run.out / "bag", "--out", run.folder / "cut.html")
    assert "was cut short" in (run.folder / "cut.html").read_text()
    netmfg("repair", run.out / "bag")
    assert ticks(decode_all(run.out / "bag_repaired")["/world/state"]) == list(range(held.tick))
    assert cut.read_bytes() == original

    run.swarm.until((run.out / "bag_2").exists, "the new recorder")
    run.finish()
    expected = simulate(load_settings("demo", **run.settings))
    np.testing.assert_array_equal(policies(run.out), expected.policies)
    assert [row["mean_reward"] for row in rows(run.out)] == expected.metrics["mean_reward"].tolist()


def test_a_recorder_that_cannot_write_says_so_and_learning_goes_on(scene):
    run = scene(robots=2)
    held = run.hold_after(2)
    since = time.monotonic()
    run.probe.until(lambda: time.monotonic() - since >= 1, "the recorder to flush")
    room = (run.out / "bag/bag_0.mcap").stat().st_size + 3000
    resource.prlimit(run.swarm.node("recorder").pid, resource.RLIMIT_FSIZE, (room, room))
    output = run.finish(expect=1)
    assert "cannot write" in output and "bag_0.mcap" in output and "incomplete" in output
    run.assert_as_headless()
    repaired, _ = repair(run.out / "bag")
    assert len(decode_all(repaired)["/world/state"]) >= held.tick


def test_an_interrupted_swarm_resumes(scene, own):
    run = scene(robots=2)
    run.hold_after(4)
    run.swarm.press_ctrl_c()
    run.swarm.finish(expect=130)
    assert "taking up the robots' run" in own(Swarm(run.out, "--resume", **run.settings)).finish()
    run.assert_as_headless()
    assert (run.out / "bag_2/metadata.yaml").exists()


def test_bad_messages_are_dropped_counted_and_change_nothing(scene):
    run = scene(robots=2)
    status = run.hold_after(2)

    def broadcast(version=1, run_id=status.run, tick=42 * 9 - 1, score=1.0, policy=0.2):
        return [version, 3, run_id, 1, tick, 1, 84, 0, 0, 0, 5, 0, score, 5, *[policy] * 80]

    bad = {
        "malformed": broadcast()[:50],
        "wrong_version": broadcast(version=9),
        "other_run": broadcast(run_id=status.run ^ 1),
        "late": broadcast(tick=41),
        "not_finite": broadcast(policy=math.nan),
        "off_simplex": broadcast(policy=0.5),
        "impossible_score": broadcast(score=1e6),
    }
    radio = run.probe.publisher(Float64MultiArray, "/broadcasts", readers=3)
    inbox = run.probe.publisher(UInt8MultiArray, "/robot_0/inbox")
    # The last two are well formed, but of a life of the world that never comes.
    repeated = [*broadcast()[:3], 7, *broadcast()[4:]]
    mail = [(radio, table(values)) for values in [*bad.values(), repeated, repeated]]
    mail += [(inbox, UInt8MultiArray(data=data)) for data in (b"", b"\x09" * 40, b"\x01" * 99)]
    for topic in ("actions", "robot_0/observation", "policies", "world/summary", "world/state"):
        publisher = run.probe.publisher(Float64MultiArray, f"/{topic}", latched=True)
        mail += [(publisher, table(values)) for values in ([], [math.nan] * 30, broadcast())]
    for topic in ("/hello", "/world/status"):
        mail.append(
            (run.probe.publisher(String, topic, latched=True), String(data='{"version": 1'))
        )
    expected = {"/robot_1/agent": [*bad, "repeated"], "/robot_0/agent": ["wrong_version"]}
    expected |= {"/world": ["malformed"], "/monitor": ["malformed"]}

    def counted():
        if run.diagnostics.pop("/recorder", None):  # once a second, since a reader may match late
            for publisher, message in mail:
                publisher.publish(message)
        return all(
            f"dropped_{reason}" in run.diagnostics.get(node, {})
            for node, reasons in expected.items()
            for reason in reasons
        )

    run.probe.until(counted, lambda: run.diagnostics)
    assert int(run.diagnostics["/world"]["bytes_per_second"]) > 100
    assert {"bytes_per_second", "packets_per_second"} < run.diagnostics["/robot_0/agent"].keys()
    run.probe.close()  # the recorder would wait for its publishers to leave
    run.probe = run.own(Probe(run.swarm.domain))
    run.finish()
    run.assert_as_headless()
    netmfg("report", run.out / "bag")
