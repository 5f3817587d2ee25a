"""The publishers of a simulated base."""

from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.pose.reading import Calibration, Reading
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.sensors import ODOMETRY, POSE, SCAN, SENSOR, sense
from netmfg_ros.protocol.topics import ground_truth
from netmfg_ros.ros.base.pose_messages import pose_class, write_reading, write_scan
from netmfg_ros.ros.base.pose_source import SENSOR_QOS
from netmfg_ros.ros.base.sensor_messages import rehearsed_class, write_value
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
            (POSE, pose_class(wires.pose_type), wires.pose_topic, pose_qos),
            (ODOMETRY, Odometry, wires.odometry_topic, SENSOR_QOS),
            ("truth", PoseStamped, ground_truth(robot), qos(1000)),
            (SCAN, LaserScan, wires.scan_topic, SENSOR_QOS),
        ]:
            if topic:
                self._outlets[name] = node.create_publisher(kind, topic, profile), kind()

    def add_sensor(self) -> None:
        """Only with a simulated field, since otherwise the topic is the user's to publish."""
        try:
            kind = rehearsed_class(self._wires.sensor)
        except InputError as error:
            raise InputError(
                f"cannot simulate the sensor of robot_{self._robot}: {error}"
            ) from error
        writer = self._node.create_publisher(kind, self._wires.sensor_topic, SENSOR_QOS)
        self._outlets[SENSOR] = writer, kind()

    def publish_value(self, value: float) -> None:
        publisher, message = self._outlets[SENSOR]
        publisher.publish(write_value(message, self._wires.sensor.field, value))

    def publish(self, stamp: float) -> None:
        bases, robot, wires = self._bases, self._robot, self._wires
        truth = Calibration(wires.calibration.frame).reading(bases.true_pose(robot), stamp)
        for name, sensed in (*sense(bases, robot, wires, stamp), ("truth", truth)):
            publisher, message = self._outlets[name]
            if isinstance(sensed, Reading):
                publisher.publish(write_reading(message, sensed))
            else:
                publisher.publish(write_scan(message, sensed))
