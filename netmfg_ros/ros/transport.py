"""Carries the wire's tables and texts in standard ROS messages."""

import array
from typing import Any

import numpy as np
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_msgs.msg import Float64MultiArray, MultiArrayDimension, String

from netmfg_ros.protocol import wire
from netmfg_ros.protocol.topics import Topic


def qos(depth: int, *, latched: bool = False, reliable: bool = True) -> QoSProfile:
    return QoSProfile(
        depth=depth,
        reliability=ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT,
        durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
    )


def expecting_mismatches() -> SubscriptionEventCallbacks:
    """Silence the QoS warning, for one of several readers that together suit any writer."""
    return SubscriptionEventCallbacks(use_default_callbacks=False)


def profile_of(topic: Topic, depth: int) -> QoSProfile:
    return qos(depth, latched=topic.latched, reliable=topic.reliable)


def ros_type(kind: type) -> Any:
    return String if kind in wire.TEXTS else Float64MultiArray


def type_name(message_type: Any) -> str:
    return f"{message_type.__module__.split('.')[0]}/msg/{message_type.__name__}"


_reused: dict[str, Any] = {}


def to_ros(message: object) -> Any:
    """Return the ROS message. Publish it at once: the next of its kind reuses the object."""
    if isinstance(message, wire.TEXTS):
        return String(data=wire.encode_text(message))
    table = wire.encode_table(message)
    if (result := _reused.get(table.label)) is None:
        result = _reused[table.label] = Float64MultiArray()
        result.layout.data_offset = wire.HEADER
        result.layout.dim = [
            MultiArrayDimension(label="row"),
            MultiArrayDimension(label=table.label),
        ]
    rows, columns = result.layout.dim
    rows.size, rows.stride = table.rows, table.rows * table.columns
    columns.size = columns.stride = table.columns
    result.data = array.array("d", table.data.tobytes())
    return result


def from_ros(kind: type[wire.T], message: Any, decoder: wire.Decoder) -> wire.T:
    if kind in wire.TEXTS:
        return wire.decode_text(kind, message.data)
    return decoder.table(kind, np.asarray(message.data, dtype=np.float64))
