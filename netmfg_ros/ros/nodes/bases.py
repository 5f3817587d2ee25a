"""The bases node: simulated wheeled robots behind the topics that real ones use."""

import functools
import time
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import Command
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.protocol.topics import ground_truth
from netmfg_ros.ros.shared import base_topics as base
from netmfg_ros.ros.shared.node import SwarmNode
from netmfg_ros.ros.shared.transport import qos

_PATIENCE = 1.0
"""Seconds to wait for a driver's command before simulated time goes on without it."""


class SimulatedBases(SwarmNode):
    """Advances /clock as soon as every driver has answered the last poses.

    With `real_time` it publishes no clock and keeps to the wall's, as hardware would.
    """

    def __init__(self) -> None:
        super().__init__("bases", "real_time", "only")
        file = load_fleet(self.settings)
        fleet = file.fleet
        self._bases = bases = Bases(fleet.bodies, fleet.starts, file.bases, seed=self.settings.seed)
        self._real_time, self._period = self.own["real_time"], fleet.settings.period
        self._interval = self._period / (1 if self._real_time else file.speed)
        self._steps, self._stepped, self._asked = 0, time.monotonic(), 0.0
        self._answered: set[int] = set()
        self._awaited: set[int] = set()
        self._sensors: list[tuple[Any, Any, Any]] = []
        self._clock_writer = None if self._real_time else self.create_publisher(Clock, "/clock", 10)
        if max(self.own["only"], default=0) >= len(fleet):
            raise InputError(f"parameter only: the fleet has robots 0 to {len(fleet) - 1}")
        for robot in self.own["only"] or range(len(fleet)):
            wires = base.resolved(file.wiring[robot], self.full_name)
            source = bases.odometry if wires.pose_type == "odometry" else bases.measured_pose
            # AMCL is reliable and latched. Other sources may be as little as best effort.
            pose_qos = qos(1, latched=True) if wires.pose_type == "covariance" else base.POSE_QOS
            sensors = [
                (base.POSE_TYPES[wires.pose_type], wires.pose_topic, source, pose_qos),
                (Odometry, wires.odometry_topic, bases.odometry, base.POSE_QOS),
                (PoseStamped, ground_truth(robot), bases.true_pose, qos(1000)),
            ]
            for kind, topic, read, profile in (sensor for sensor in sensors if sensor[1]):
                message = kind()
                message.header.frame_id = "odom" if kind is Odometry else file.frame
                publisher = self.create_publisher(kind, topic, profile)
                self._sensors.append((publisher, message, functools.partial(read, robot)))
            obey = functools.partial(self._obey, robot, wires.stamped)
            self.create_subscription(base.command_type(wires), wires.cmd_vel_topic, obey, qos(1))

    def _obey(self, robot: int, stamped: bool, message: Any) -> None:
        twist = message.twist if stamped else message
        self._bases.command(robot, Command(twist.linear.x, twist.linear.y, twist.angular.z))
        self._answered.add(robot)

    def _is_waiting(self) -> bool:
        late = self.now - self._asked > _PATIENCE
        return not (self._real_time or late or self._awaited <= self._answered)

    def idle_time(self) -> float:
        if self._is_waiting():
            return 0.05
        return min(max(self._stepped + self._interval - time.monotonic(), 0.0), 0.05)

    def poll(self) -> None:
        clock = time.monotonic()
        if clock - self._stepped < self._interval or self._is_waiting():
            return
        self._bases.advance(clock - self._stepped if self._real_time else self._period)
        self._steps, self._stepped, self._asked = self._steps + 1, clock, self.now
        self._awaited, self._answered = self._answered, set()
        simulated = Time(nanoseconds=self._steps * round(self._period * 1e9))
        stamp = (self.get_clock().now() if self._real_time else simulated).to_msg()
        for publisher, message, read in self._sensors:
            message.header.stamp = stamp
            base.write_pose(message, read())
            publisher.publish(message)
        if self._clock_writer:
            self._clock_writer.publish(Clock(clock=stamp))


NODE = SimulatedBases
