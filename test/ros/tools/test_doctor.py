import contextlib
import os
import time

import pytest
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from support.fleets import write_fleet, write_pose
from support.probe import Probe
from support.processes import Running, node_command
from support.runs import netmfg, wait_for

from netmfg_ros import load_settings
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.ros.runtime.spin import ros_context
from netmfg_ros.ros.tools.doctor import Doctor


@pytest.fixture
def start(own, tmp_path, domain, monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", str(domain))

    def run(executable, namespace="", **parameters):
        command = node_command(executable, namespace=namespace, start_timeout=0, **parameters)
        return own(Running(command, tmp_path / f"{executable}{namespace}.log"))

    return run


def test_the_doctor_names_each_problem(tmp_path, own, domain, start):
    fleet = write_fleet(tmp_path, robots=3)
    start("agent", "robot_0", config=fleet, seed=9)
    probe = own(Probe(domain))
    outside, once = (probe.publisher(PoseStamped, f"/tb3_{n}/pose", readers=0) for n in (0, 1))
    probe.publisher(Odometry, "/tb3_2/pose", readers=0)
    probe.collect(TwistStamped, "/tb3_0/cmd_vel")
    probe.collect(Twist, "/tb3_1/cmd_vel", latched=True)
    for _ in range(2):
        probe.publisher(Twist, "/tb3_1/cmd_vel", readers=0)
    expected = [
        "world: missing",
        "robot_0: its driver is missing",
        "robot_0: warning: it has no watchdog",
        "robot_0: its agent's settings differ from this file's: seed is 9, not 0",
        "robot_0: it is outside the arena, at (5.00, 0.00)",
        "robot_0: probe takes geometry_msgs/msg/TwistStamped on /tb3_0/cmd_vel",
        "robot_1: its agent is missing",
        "robot_1: its pose is stale",
        "robot_1: warning: its poses' stamps are",
        "robot_1: warning: its pose is in the frame 'world'",
        "robot_1: the QoS of probe on /tb3_1/cmd_vel does not fit",
        "robot_1: warning: several nodes can command /tb3_1/cmd_vel",
        "robot_2: /tb3_2/pose carries nav_msgs/msg/Odometry, not geometry_msgs/msg/PoseStamped",
        "robot_2: nothing listens to /tb3_2/cmd_vel",
    ]
    settings = load_settings(fleet)
    with ros_context([]), contextlib.closing(Doctor(settings, load_fleet(settings), "/")) as doctor:

        def unsaid():
            outside.publish(write_pose(PoseStamped(), Pose(5, 0, 0)))
            if 1 not in doctor.poses:
                once.publish(write_pose(PoseStamped(), Pose(1.2, 1.2, 0), 5.0, "world"))
            for _ in range(5):
                doctor.turn()
            said = [
                f"{name}: {each}" for name, found in doctor.findings().items() for each in found
            ]
            assert not (doctor._hellos and "robot_0: its agent is missing" in said)
            return [line for line in expected if not any(each.startswith(line) for each in said)]

        wait_for(lambda: not unsaid(), unsaid)


def test_the_doctor_hears_lasers(tmp_path, start):
    covered = {"faults": [{"kind": "scan_inf", "robot": 1}]}
    fleet = write_fleet(tmp_path, simulation=covered, defaults={"scan_topic": "scan"})
    start("bases", config=fleet, real_time=True)
    settings = load_settings(fleet)
    with ros_context([]), contextlib.closing(Doctor(settings, load_fleet(settings), "/")) as doctor:
        wait_for(lambda: doctor.turn() or all(doctor.scans), "a scan of each robot", pause=0)
        found = doctor.findings()
    assert [name for name in found if any("no echo" in f.text for f in found[name])] == ["robot_1"]


def test_the_doctor_tells_amcls_own_pose_from_one_that_it_was_told(tmp_path, own, domain, start):
    amcl = {"pose_type": "covariance", "odometry_topic": "odom", "initial_pose_topic": "initial"}
    fleet = write_fleet(tmp_path, defaults=amcl, settings={"record": False})
    probe, kind = own(Probe(domain)), PoseWithCovarianceStamped
    fixes = [probe.publisher(kind, f"/tb3_{n}/amcl_pose", readers=0, latched=True) for n in (0, 1)]
    wheels = [probe.publisher(Odometry, f"/tb3_{n}/odom", readers=0) for n in (0, 1)]
    fixes[0].publish(write_pose(kind(), Pose(0.4, 1.1, 0), 5.0))
    for robot, publisher in enumerate(fixes):
        probe.node.create_subscription(kind, f"/tb3_{robot}/initial", publisher.publish, 1)
        start("driver", f"robot_{robot}", config=fleet)
    start("world", config=fleet)
    settings = load_settings(fleet)
    with ros_context([]), contextlib.closing(Doctor(settings, load_fleet(settings), "/")) as doctor:

        def said(robot):
            for publisher in wheels:
                publisher.publish(write_pose(Odometry(), Pose(0, 0, 0), time.time()))
            for _ in range(5):
                doctor.turn()
            return "; ".join(map(str, doctor.findings()[f"robot_{robot}"]))

        probe.until(lambda: "AMCL had no pose and was told" in said(1), lambda: said(1))
        probe.until(lambda: "it is 0.70 m from its start" in said(0), lambda: said(0))
        assert "was told" not in said(0)


def test_a_nudge_finds_swapped_poses_while_the_drivers_run(tmp_path, start):
    swapped = {"faults": [{"kind": "swapped", "robot": 0, "other": 1}]}
    fleet = write_fleet(
        tmp_path, simulation=swapped, settings={"start_paused": True, "record": False}
    )
    start("bases", config=fleet, real_time=True)
    for robot in range(2):
        for executable in ("agent", "driver", "watchdog"):
            start(executable, f"robot_{robot}", config=fleet)
    start("world", config=fleet).until_printed("paused at tick 0")
    said = netmfg("doctor", fleet, "--nudge", "--wait", 60, expect=1, env=os.environ).stdout
    assert "robot_0: warning: its pose is on the start of robot_1" in said
    assert "robot_0: when it was turned, the pose of robot_1 moved" in said
    assert 'pose_topic: "/tb3_0/pose"  # robot_1' in said
