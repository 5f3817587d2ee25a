"""Whole fleets on simulated bases."""

import os

import numpy as np
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from support.bags import decode_all, least_distance, true_positions
from support.fleets import write_fleet
from support.probe import Probe
from support.processes import Running, Swarm, node_command
from support.runs import NETMFG, netmfg, rows, sets

from netmfg_ros.motion.geometry import Pose
from netmfg_ros.ros.shared.base_topics import write_pose


def test_the_arena_learns_without_a_collision(tmp_path):
    out = tmp_path / "run"
    netmfg("swarm", "arena", *sets(iterations=6, sample_steps=15, evaluation_steps=5), "--out", out)
    assert rows(out)[-1]["mean_reward"] > rows(out)[0]["mean_reward"] + 0.3
    topics = decode_all(out / "bag")
    seconds, positions = true_positions(topics, 6)
    np.testing.assert_allclose(np.diff(seconds), 0.1, atol=1e-9)
    assert least_distance(positions) >= 0.2
    assert positions.min() > 0 and positions.max() < 2.7
    # The bag's own times are simulated too, and the world's cells are where robots really were.
    for logged, state in topics["/world/state"]:
        assert logged <= seconds[-1]
        centres = (np.stack(np.divmod(state.data[11::4], 3)[::-1], axis=1) + 0.5) * 0.9
        recent = positions[abs(seconds - logged) <= 30]
        assert (abs(recent - centres).max(axis=2).min(axis=0) <= 0.45).all()
    for source in (out, out / "bag"):
        netmfg("report", source, "--out", tmp_path / "page.html")
        assert "Driven paths" in (tmp_path / "page.html").read_text()


def test_a_stop_holds_the_fleet_and_outlives_the_world(tmp_path, own):
    fleet = write_fleet(tmp_path, settings={"iterations": 1000, "start_paused": True})
    swarm = own(Swarm(tmp_path / "run", config=fleet))
    assert swarm.domain != int(os.environ["ROS_DOMAIN_ID"])  # never beside the real robots
    environment = os.environ | {"ROS_DOMAIN_ID": str(swarm.domain)}
    probe = own(Probe(swarm.domain))
    statuses, health = probe.statuses(), probe.diagnostics()
    commands = [probe.collect(Twist, f"/tb3_{robot}/cmd_vel") for robot in range(2)]
    probe.until(lambda: statuses and statuses[-1].phase == "paused", "the world")
    assert "The fleet is ready" in netmfg("doctor", fleet, "--wait", 60, env=environment).stdout
    other = netmfg("doctor", fleet, "--set", "radius=0.5", "--wait", 5, env=environment, expect=1)
    assert "world: its settings differ from this file's: radius is 1.0, not 0.5" in other.stdout

    def both_drive():
        for seen in commands:
            seen.clear()
        probe.until(lambda: all(any(c != Twist() for c in seen) for seen in commands), "motion")

    def both_hold():
        stops = ("/robot_0/driver", "/robot_1/driver", "/world")
        health.clear()
        probe.until(
            lambda: all(health.get(n, {}).get("message") == "emergency stop" for n in stops),
            lambda: health,
        )
        for seen in commands:
            seen.clear()
        # The probe's queue may still hold 200 commands from before the stop.
        probe.until(lambda: min(map(len, commands)) > 250, "more commands")
        assert all(command == Twist() for seen in commands for command in seen[200:])

    netmfg("world", "resume", env=environment)
    both_drive()
    netmfg("world", "stop", env=environment)
    both_hold()
    session = statuses[-1].session
    swarm.node("world").kill()
    probe.until(lambda: statuses[-1].session != session and statuses[-1].run, "a new world")
    netmfg("world", "resume", env=environment)
    both_hold()
    netmfg("world", "release", env=environment)
    both_drive()


def test_the_doctor_names_each_problem(tmp_path, own, domain):
    fleet = write_fleet(tmp_path, robots=3)
    environment = {"ROS_DOMAIN_ID": str(domain)}
    command = node_command("agent", namespace="robot_0", config=fleet, seed=9, start_timeout=0)
    own(Running(command, tmp_path / "agent.log", **environment))
    probe = own(Probe(domain))
    health = probe.diagnostics()
    probe.until(lambda: health, "the agent")
    outside, once = (probe.publisher(PoseStamped, f"/tb3_{n}/pose", readers=0) for n in (0, 1))
    probe.publisher(Odometry, "/tb3_2/pose", readers=0)
    probe.collect(TwistStamped, "/tb3_0/cmd_vel")
    probe.collect(Twist, "/tb3_1/cmd_vel", latched=True)
    write_pose(pose := PoseStamped(), Pose(5, 0, 0))
    doctor = own(Running([*NETMFG, "doctor", fleet, "--wait", 8], tmp_path / "log", **environment))
    sent = []

    def play():
        outside.publish(pose)
        if probe.node.count_subscribers("/tb3_1/pose") and len(sent) < 40:
            sent.append(once.publish(pose))
        return doctor.handle.poll() is not None

    probe.until(play, "the doctor")
    output = doctor.finish(expect=1)
    for problem in (
        "world: missing",
        "robot_0: its driver is missing",
        "robot_0: its agent's settings differ from this file's: seed is 9, not 0",
        "robot_0: it is outside the arena, at (5.00, 0.00)",
        "robot_0: probe takes geometry_msgs/msg/TwistStamped on /tb3_0/cmd_vel",
        "robot_1: its agent is missing",
        "robot_1: its pose is stale",
        "robot_1: the QoS of probe on /tb3_1/cmd_vel does not fit",
        "robot_2: /tb3_2/pose carries nav_msgs/msg/Odometry, not geometry_msgs/msg/PoseStamped",
        "robot_2: nothing listens to /tb3_2/cmd_vel",
    ):
        assert problem in output


def test_a_rehearsal_may_not_reach_the_real_robots(tmp_path):
    for fleet in (write_fleet(tmp_path), "arena"):
        assert "real robots" in netmfg("swarm", fleet, "--set", "network=open", expect=2).stderr
