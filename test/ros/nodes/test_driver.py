"""A real driver node, whose `cmd_vel` is watched while the test plays its base and its world."""

import math
import signal
import time

import numpy as np
import pytest
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from std_msgs.msg import Bool, Float64MultiArray
from std_srvs.srv import Empty
from support.fleets import write_fleet, write_pose
from support.probe import Probe
from support.processes import Running, node_command

from netmfg_ros import load_settings
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.protocol.messages import Goals, Stamp
from netmfg_ros.ros.base.pose_messages import pose_class
from netmfg_ros.ros.runtime.transport import qos, to_ros

TOPICS = {"pose": "pose", "odometry": "odom", "covariance": "amcl_pose"}


class Bench:
    """The robot is held in place, so its driver keeps asking to drive to cell 1."""

    def __init__(self, own, folder, domain, *, reliable=False, takes=None, **robot):
        robot = {"pose_type": "pose", "stamped": False} | robot
        fleet = write_fleet(folder, robots=1, defaults=robot, driving={"check_poses": False})
        self._fleet = load_fleet(load_settings(fleet))
        self.probe = probe = own(Probe(domain))
        self.pose, self.world_speaks, self.emergency = Pose(0.4, 0.4, 0.0), True, 0
        self._kind, self._sent = pose_class(robot["pose_type"]), 0.0
        self._poses = probe.node.create_publisher(
            self._kind, f"/tb3_0/{TOPICS[robot['pose_type']]}", qos(1, reliable=reliable)
        )
        self._goals = probe.node.create_publisher(Float64MultiArray, "/fleet/goals", 1)
        kind = takes or (TwistStamped if robot["stamped"] else Twist)
        self.commands = probe.collect(kind, "/tb3_0/cmd_vel", lambda m: getattr(m, "twist", m))
        self.diagnostics = probe.diagnostics()
        self.stamp = 0.0

        def start(executable="driver"):
            command = node_command(executable, namespace="robot_0", config=fleet, start_timeout=0)
            return own(Running(command, folder / f"{executable}.log", ROS_DOMAIN_ID=str(domain)))

        self.start = start

    def until(self, condition, what):
        def met():
            if time.monotonic() - self._sent > 0.03:
                self._sent = time.monotonic()
                self._play()
            return condition()

        self.probe.until(met, what)

    def _play(self):
        if self.pose:
            self.stamp += 0.03 * bool(self.stamp)
            write_pose(message := self._kind(), self.pose, self.stamp)
            self._poses.publish(message)
        if self.world_speaks:
            goal, unseen = np.array([1]), np.zeros((1, 13))
            goals = Goals(Stamp(5, 1, 0), self.emergency, goal, unseen, False, self._fleet.number)
            self._goals.publish(to_ros(goals))

    def until_driving(self):
        self.commands.clear()
        self.until(lambda: any(c.linear.x > 0 for c in self.commands), "the robot to drive")

    def until_stopped(self, reason):
        """Wait for the driver to give this reason, then check that it commands only zero."""
        self.until(
            lambda: self.diagnostics.get("/robot_0/driver", {}).get("stop") == reason, reason
        )
        self.commands.clear()
        self.until(lambda: Twist() in self.commands, "the end of the commands that were queued")
        self.commands.clear()
        self.until(lambda: len(self.commands) >= 5, "more commands")
        assert self.commands == [Twist()] * len(self.commands)


@pytest.fixture
def bench(own, tmp_path, domain):
    return lambda **options: Bench(own, tmp_path, domain, **options)


@pytest.mark.parametrize(
    ("pose_type", "reliable", "stamped"),
    [("pose", True, True), ("odometry", False, False), ("covariance", False, True)],
)
def test_each_kind_of_pose_and_command(bench, pose_type, reliable, stamped):
    rig = bench(pose_type=pose_type, reliable=reliable, stamped=stamped, max_speed=0.15)
    if pose_type == "odometry":
        rig.pose = Pose(50.0, -3.0, 2.0)  # whatever it first reads stands for the start
    rig.start()
    rig.until_driving()
    rig.until(lambda: len(rig.commands) >= 15, "more commands")
    speeds = [command.linear.x for command in rig.commands]
    assert max(speeds) <= 0.15 + 1e-9 and max(np.diff([0, *speeds])) <= 0.1 + 1e-9
    assert all(command.linear.y == 0 for command in rig.commands)


@pytest.mark.parametrize(
    ("fault", "value", "reason"),
    [
        ("pose", None, "the pose is stale"),
        ("pose", Pose(math.nan, 0.4, 0.0), "the pose is not finite"),
        ("world_speaks", False, "the world is silent"),
    ],
)
def test_a_fault_stops_the_robot_until_it_clears(bench, fault, value, reason):
    rig = bench()
    rig.start()
    rig.until_driving()
    healthy = getattr(rig, fault)
    setattr(rig, fault, value)
    rig.until_stopped(reason)
    setattr(rig, fault, healthy)
    rig.until_driving()


def test_an_emergency_stop_holds_until_the_world_releases_it(bench):
    rig = bench()
    rig.start()
    rig.until_driving()
    button = rig.probe.publisher(Bool, "/emergency_stop", readers=3)
    button.publish(Bool(data=True))
    rig.until_stopped("emergency stop")
    button.publish(Bool(data=False))
    rig.until_stopped("emergency stop")
    for count in (1, 2):  # the world confirms the stop, and later releases it
        rig.emergency = count
        rig.commands.clear()
        rig.until(lambda: len(rig.commands) >= 5, "more commands")
    rig.until_driving()


@pytest.mark.parametrize("source", ["world", "latched topic"])
def test_a_robot_that_starts_during_an_emergency_stop_never_moves(bench, source):
    rig = bench()
    if source == "world":
        rig.emergency = 1
    else:
        rig.world_speaks = False
        rig.probe.publisher(Bool, "/emergency_stop", readers=0, latched=True).publish(
            Bool(data=True)
        )
    rig.start()
    rig.until(
        lambda: rig.diagnostics.get("/robot_0/driver", {}).get("stop") == "emergency stop", "it"
    )
    assert all(command == Twist() for command in rig.commands)
    rig.world_speaks = True
    rig.until_stopped("emergency stop")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_last_command_on_exit_is_zero(bench, number):
    rig = bench()
    driver = rig.start()
    rig.until_driving()
    driver.handle.send_signal(number)
    rig.until(lambda: driver.handle.poll() is not None, "the driver to end")
    driver.finish()
    rig.until(lambda: rig.commands[-3:] == [Twist()] * 3, "the closing zeros")


def test_a_base_that_takes_the_other_twist_is_reported(bench):
    bench(takes=TwistStamped).start().until_printed("takes geometry_msgs/msg/TwistStamped.*stamped")


def test_amcl_at_rest_is_carried_by_odometry(bench):
    rig = bench(pose_type="covariance", odometry_topic="odom")
    fix = pose_class("covariance")()
    write_pose(fix, rig.pose)
    rig.probe.publisher(type(fix), "/tb3_0/amcl_pose", readers=0, latched=True).publish(fix)
    rig._kind, rig.pose = Odometry, Pose(9.0, 9.0, 1.0)
    rig._poses = rig.probe.publisher(Odometry, "/tb3_0/odom", readers=0)
    rig.start()
    rig.until_driving()
    rig.pose = None
    rig.until_stopped("the pose is stale")


@pytest.mark.parametrize("localised", [False, True])
def test_amcl_is_asked_for_a_fresh_fix_and_told_the_start_only_if_it_has_none(bench, localised):
    rig = bench(pose_type="covariance", odometry_topic="odom", initial_pose_topic="initialpose")
    kind, asked = pose_class("covariance"), []
    told = rig.probe.collect(kind, "/tb3_0/initialpose")
    amcl = rig.probe.publisher(kind, "/tb3_0/amcl_pose", readers=0, latched=True)
    if localised:
        amcl.publish(write_pose(kind(), Pose(0.2, 0.4, 0.0), 5.0))
    rig.probe.node.create_service(
        Empty, "/tb3_0/request_nomotion_update", lambda _, answer: asked.append(1) or answer
    )
    rig._kind, rig.stamp = Odometry, 100.0
    rig._poses = rig.probe.publisher(Odometry, "/tb3_0/odom", readers=0)
    rig.start()
    rig.until(lambda: len(asked) > 5 if localised else told and asked, "the driver's requests")
    starts = {(each.pose.pose.position.x, each.header.frame_id) for each in told}
    assert starts == (set() if localised else {(0.4, "map")})
    assert all(command == Twist() for command in rig.commands)

    def fix_now():
        amcl.publish(write_pose(kind(), rig.pose, rig.stamp))
        return any(command.linear.x > 0 for command in rig.commands)

    rig.until(fix_now, "the robot to drive")


def test_a_robot_outside_the_arena_stops_the_fleet(bench):
    rig = bench()
    driver = rig.start()
    rig.until_driving()
    rig.pose = Pose(-0.2, 0.4, 0.0)
    rig.until_stopped("emergency stop")
    assert "left the arena" in driver.output


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_the_watchdog_stops_the_base_and_then_the_fleet_if_it_still_moves(bench, number):
    rig = bench()
    alarms = rig.probe.collect(Bool, "/emergency_stop")
    driver, watchdog = rig.start(), rig.start("watchdog")
    rig.until(lambda: rig.diagnostics.get("/robot_0/watchdog", {}).get("message") == "ok", "both")
    rig.until_driving()
    driver.handle.send_signal(number)
    rig.until(lambda: "its driver is silent" in watchdog.output, "the watchdog's word")
    rig.until(lambda: rig.commands[-5:] == [Twist()] * 5, "zeros")
    assert not alarms

    def rolling_on():
        rig.pose = Pose(0.4 + 0.3 * (time.monotonic() % 2), 0.4, 0.0)
        return alarms

    rig.until(rolling_on, "an emergency stop")
    watchdog.until_printed("moved while its driver was silent")
    assert "incompatible QoS" not in watchdog.output
