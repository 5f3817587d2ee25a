"""A fleet's topics on ROS: the `FleetPort` of a node."""

from collections.abc import Callable
from typing import Any

from sensor_msgs.msg import LaserScan
from std_msgs.msg import Bool, Empty, Int32

from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import Command
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.reading import Reading
from netmfg_ros.protocol.topics import EMERGENCY_STOP, NUDGE, heartbeat
from netmfg_ros.ros.base.base_topics import Commander, wiring_of
from netmfg_ros.ros.base.pose_messages import read_scan
from netmfg_ros.ros.base.pose_source import (
    SENSOR_QOS,
    BodyFinder,
    listen_to_odometry,
    listen_to_poses,
)
from netmfg_ros.ros.base.sensor_source import SensorSource
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.transport import expecting_mismatched_readers, expecting_mismatches, qos


class FleetTopics:
    """If it `defers`, what sensors say is kept until `deliver` is called."""

    def __init__(self, node: SwarmNode, *, defers: bool = False) -> None:
        self.file = load_fleet(node.settings)
        self.commanders: dict[int, Commander] = {}
        self.finders: dict[int, BodyFinder] = {}
        self.sensor: SensorSource | None = None
        self._node, self._defers = node, defers
        self._deferred: list[tuple[Callable[[Any], None], Any]] = []

    def deliver(self) -> None:
        deferred, self._deferred = self._deferred, []
        for hear, sensed in deferred:
            hear(sensed)

    def _counted(self, hear: Callable[[Any], None]) -> Callable[[Any], None]:
        def receive(sensed: Any) -> None:
            self._node.received += 1
            if self._defers:
                self._deferred.append((hear, sensed))
            else:
                hear(sensed)

        return receive

    def listen_to_poses(self, robot: int, hear: Callable[[Reading], None]) -> None:
        wires = wiring_of(self._node, self.file, robot)
        self.finders[robot] = listen_to_poses(self._node, wires, self._counted(hear))

    def listen_to_odometry(self, robot: int, hear: Callable[[Reading], None]) -> None:
        listen_to_odometry(self._node, wiring_of(self._node, self.file, robot), self._counted(hear))

    def listen_to_scans(self, robot: int, hear: Callable[[Scan], None]) -> None:
        topic = wiring_of(self._node, self.file, robot).scan_topic
        receive = self._counted(lambda message: hear(read_scan(message)))
        self._node.create_subscription(LaserScan, topic, receive, SENSOR_QOS)

    def listen_to_sensor(self, robot: int, hear: Callable[[float], None]) -> None:
        wires = wiring_of(self._node, self.file, robot)
        self.sensor = SensorSource(self._node, wires, self._counted(hear))

    def commander(self, robot: int) -> Callable[[Command], None]:
        self.commanders[robot] = Commander(self._node, wiring_of(self._node, self.file, robot))
        return self.commanders[robot].send

    def heartbeat(self, robot: int) -> Callable[[], None]:
        writer = self._node.create_publisher(Empty, self._node.shared(heartbeat(robot)), SENSOR_QOS)
        return lambda: writer.publish(Empty())

    def listen_to_heartbeat(self, robot: int, hear: Callable[[], None]) -> None:
        topic = self._node.shared(heartbeat(robot))
        self._node.create_subscription(Empty, topic, lambda _: hear(), SENSOR_QOS, raw=True)

    def listen_to_nudges(self, hear: Callable[[int], None]) -> None:
        topic = self._node.shared(NUDGE)
        self._node.create_subscription(Int32, topic, lambda nudge: hear(nudge.data), SENSOR_QOS)

    def emergency_alarm(self) -> Callable[[], None]:
        writer = self._node.create_publisher(
            Bool,
            self._node.shared(EMERGENCY_STOP),
            qos(1),
            event_callbacks=expecting_mismatched_readers(),
        )
        return lambda: writer.publish(Bool(data=True))

    def listen_for_emergency(self, engage: Callable[[], None]) -> None:
        """Call `engage` on `true`, whatever the publisher's QoS.

        `false` is ignored, so that no stale or latched message can ever set robots moving.
        """

        def receive(message: Any) -> None:
            if message.data:
                engage()

        for profile in (qos(10, reliable=False), qos(10), qos(10, latched=True)):
            self._node.create_subscription(
                Bool,
                self._node.shared(EMERGENCY_STOP),
                receive,
                profile,
                event_callbacks=expecting_mismatches(),
            )
