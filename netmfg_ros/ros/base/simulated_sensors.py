"""The publishers of a simulated base."""

from dataclasses import replace
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan

from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.pose.reading import Calibration, Reading
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.protocol.topics import ground_truth
from netmfg_ros.ros.base.pose_messages import pose_class, write_reading, write_scan
from netmfg_ros.ros.base.pose_source import SENSOR_QOS
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.transport import qos


class Sensors:
    """One base's publishers."""

    def __init__(self, node: SwarmNode, bases: Bases, robot: int, wires: Wiring) -> None:
        self._node, self._bases, self._robot, self._wires = node, bases, robot, wires
        self._outlets: dict[str, tuple[Any, Any]] = {}
        # AMCL is reliable and latched. Other sources may be as little as best effort.
        pose_qos = qos(1, latched=True) if wires.pose_type == "covariance" else SENSOR_QOS
        for name, kind, topic, profile in [
            ("pose", pose_class(wires.pose_type), wires.pose_topic, pose_qos),
            ("odometry", Odometry, wires.odometry_topic, SENSOR_QOS),
            ("truth", PoseStamped, ground_truth(robot), qos(1000)),
            ("scan", LaserScan, wires.scan_topic, SENSOR_QOS),
        ]:
            if topic:
                self._outlets[name] = node.create_publisher(kind, topic, profile), kind()

    def publish(self, stamp: float) -> None:
        bases, robot, source = self._bases, self._robot, self._wires.calibration
        if self._wires.pose_type == "odometry":
            self._send("pose", replace(source, frame="odom").reading(bases.odometry(robot), stamp))
        else:
            self._send("pose", bases.reading(robot, source, stamp))
        self._send("odometry", Calibration("odom").reading(bases.odometry(robot), stamp))
        self._send("truth", Calibration(source.frame).reading(bases.true_pose(robot), stamp))
        if scan := bases.scan(robot, self._wires, stamp):
            publisher, message = self._outlets["scan"]
            publisher.publish(write_scan(message, scan))

    def _send(self, name: str, reading: Reading | None) -> None:
        if reading and name in self._outlets:
            publisher, message = self._outlets[name]
            publisher.publish(write_reading(message, reading))
