"""Listening to one robot's poses, whatever kind of source they come from."""

from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.pose.reading import Reading
from netmfg_ros.motion.pose.transforms import TransformChain
from netmfg_ros.ros.base.pose_messages import pose_class, readings
from netmfg_ros.ros.runtime.transport import expecting_mismatches, qos

SENSOR_QOS = qos(1, reliable=False)
"""A best-effort reader hears reliable and best-effort sensors alike."""
Hear = Callable[[Reading], None]
_MOST_LISTED, _MOST_SHOWN = 200, 12


class BodyFinder:
    """Picks one body's pose out of messages. `listed` has the latest of each body in them."""

    def __init__(self, wires: Wiring, hear: Hear) -> None:
        self.listed: dict[str, Reading] = {}
        self._wires, self._hear = wires, hear
        self._chain = TransformChain(wires.calibration.frame, wires.body)

    def on_message(self, message: Any, *, static: bool = False) -> None:
        for name, reading in readings(self._wires.pose_type, message):
            if len(self.listed) < _MOST_LISTED or name in self.listed or name == self._wires.body:
                self.listed[name] = reading
            if self._wires.pose_type == "tf":
                if composed := self._chain.hear(name, reading, static=static):
                    self._hear(composed)
            elif name == self._wires.body:
                self._hear(reading)

    def problem(self) -> str:
        """Say why messages that list bodies give no pose of this one, if they do not."""
        wires, names = self._wires, sorted(name.lstrip("/") for name in self.listed)
        if not (wires.body and names):
            return ""
        lead = f"{wires.pose_topic} gives no pose of '{wires.body}'"
        if wires.pose_type == "tf" and wires.body.lstrip("/") in names:
            return (problem := self._chain.problem()) and f"{lead}: {problem}"
        if wires.body in self.listed:
            return ""
        text = f"{lead}. It lists: {', '.join(names[:_MOST_SHOWN])}"
        if all(name.isdecimal() for name in names):
            text += ". This source names bodies by number, so set body to this robot's"
        return text


def listen_to_poses(node: Node, wires: Wiring, hear: Hear) -> BodyFinder:
    """`wires` must have absolute names."""
    finder, topic = BodyFinder(wires, hear), wires.pose_topic

    def subscribe(topic: str, profile: Any, *, static: bool = False) -> None:
        node.create_subscription(
            pose_class(wires.pose_type),
            topic,
            lambda message: finder.on_message(message, static=static),
            profile,
            event_callbacks=expecting_mismatches(),
        )

    if wires.pose_type == "tf":  # many publishers share it, so the newest message is not enough
        subscribe(topic, qos(100, reliable=False))
        subscribe(f"{topic}_static", qos(100, latched=True), static=True)
    else:
        subscribe(topic, SENSOR_QOS)
    if wires.odometry_topic and wires.pose_type == "covariance":  # AMCL latches its last fix
        subscribe(topic, qos(1, latched=True))
    return finder


def listen_to_odometry(node: Node, wires: Wiring, hear: Hear) -> None:
    listen_to_poses(node, Wiring("odometry", wires.odometry_topic, "", "", False), hear)
