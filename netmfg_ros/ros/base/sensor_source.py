"""Listening to a robot's sensor, whatever its type."""

from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.ros.base.pose_source import SENSOR_QOS
from netmfg_ros.ros.base.sensor_messages import message_class, read_value
from netmfg_ros.ros.runtime.transport import expecting_mismatches


class SensorSource:
    """Call `poll` now and then: the type may be known only once somebody publishes.

    `wires` must have absolute names.
    """

    def __init__(self, node: Node, wires: Wiring, hear: Callable[[float], None]) -> None:
        self._node, self._topic, self._sensor = node, wires.sensor_topic, wires.sensor
        self._hear, self._subscribed, self._cause = hear, "", ""
        self.poll()

    @property
    def problem(self) -> str:
        return self._cause and f"its sensor on {self._topic} cannot be read: {self._cause}"

    def poll(self) -> None:
        published = [
            each.topic_type for each in self._node.get_publishers_info_by_topic(self._topic)
        ]
        if self._subscribed:
            if published and self._subscribed not in published:
                self._cause = f"its type is {published[0]}, and not {self._subscribed}"
        elif name := self._sensor.type or next(iter(published), ""):
            try:
                kind = message_class(name)
            except InputError as error:
                self._cause = str(error)
                return
            self._subscribed = name
            self._node.create_subscription(
                kind,
                self._topic,
                self._on_message,
                SENSOR_QOS,
                event_callbacks=expecting_mismatches(),
            )

    def _on_message(self, message: Any) -> None:
        try:
            value, self._cause = read_value(message, self._sensor.field), ""
        except InputError as error:
            self._cause = str(error)
        else:
            self._hear(value)
