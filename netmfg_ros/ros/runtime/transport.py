"""Carries the wire's packets, tables and texts in standard ROS messages."""

import array
import functools
import struct
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message, serialize_message
from rclpy.subscription import Subscription
from std_msgs.msg import Float64MultiArray, MultiArrayDimension, String, UInt8MultiArray

from netmfg_ros.protocol import wire
from netmfg_ros.protocol.messages import Dropped, FleetPacket
from netmfg_ros.protocol.packets import InboxUser, Packet
from netmfg_ros.protocol.topics import Topic

try:
    from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import (  # type: ignore[no-redef,import-not-found,unused-ignore]
        PublisherEventCallbacks,
        SubscriptionEventCallbacks,
    )

T = TypeVar("T")


def qos(depth: int, *, latched: bool = False, reliable: bool = True) -> QoSProfile:
    return QoSProfile(
        depth=depth,
        reliability=ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT,
        durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
    )


def expecting_mismatches() -> SubscriptionEventCallbacks:
    """Silence the QoS warning, for one of several readers that together suit any writer."""
    return SubscriptionEventCallbacks(use_default_callbacks=False)


def expecting_mismatched_readers() -> PublisherEventCallbacks:
    """Silence the same warning at the writer's end."""
    return PublisherEventCallbacks(use_default_callbacks=False)


def with_age(receive: Callable[[Any, float], None]) -> Callable[..., None]:
    """Return a callback that also gives the seconds since a message was sent, or else 0.

    It needs the classic executor. The events executor fails on a callback that takes the info.
    """
    if not hasattr(Subscription, "CallbackType"):  # Humble does not say
        return lambda message: receive(message, 0.0)

    def callback(message: Any, info: Any) -> None:
        sent = info["source_timestamp"] / 1e9
        receive(message, max(time.time() - sent, 0.0) if sent else 0.0)

    return callback


def profile_of(topic: Topic, depth: int) -> QoSProfile:
    return qos(depth, latched=topic.latched, reliable=topic.reliable)


def ros_type(kind: type) -> Any:
    if kind in (Packet, FleetPacket, InboxUser):
        return UInt8MultiArray
    return String if kind in wire.TEXTS else Float64MultiArray


def type_name(message_type: Any) -> str:
    return f"{message_type.__module__.split('.')[0]}/msg/{message_type.__name__}"


# A table's serialised form is its layout and then its doubles, as they lie in memory. Building
# and taking apart message objects would cost more than all else in a tick, so ROS does that once
# per shape, and the bytes before the doubles are remembered.
_sent_prefixes: dict[tuple[str, int, int], bytes | None] = {}
_heard_prefixes: dict[int, list[bytes]] = {}
_MOST_SHAPES = 256
_LENGTH = struct.Struct("I")


def _prefix(serialised: bytes, doubles: bytes) -> bytes | None:
    return serialised[: -len(doubles)] if doubles and serialised.endswith(doubles) else None


@functools.cache
def _bytes_prefix() -> bytes:
    """Return what comes before the length and the bytes of a `UInt8MultiArray` with no layout."""
    return bytes(serialize_message(UInt8MultiArray())[:12])


def _byte_array(data: bytes) -> bytes:
    return _bytes_prefix() + _LENGTH.pack(len(data)) + data


def to_ros(message: object) -> bytes:
    """Return the serialised ROS message."""
    if isinstance(message, Packet):
        return _byte_array(wire.encode_packet(message))
    if isinstance(message, FleetPacket):
        return _byte_array(wire.encode_fleet_packet(message))
    if isinstance(message, wire.TEXTS):
        return bytes(serialize_message(String(data=wire.encode_text(message))))
    table = wire.encode_table(message)
    shape, doubles = (table.label, table.rows, table.columns), table.data.tobytes()
    if prefix := _sent_prefixes.get(shape):
        return prefix + doubles
    result = Float64MultiArray(data=array.array("d", doubles))
    result.layout.data_offset = wire.HEADER
    result.layout.dim = [
        MultiArrayDimension(label="row", size=table.rows, stride=table.rows * table.columns),
        MultiArrayDimension(label=table.label, size=table.columns, stride=table.columns),
    ]
    serialised = bytes(serialize_message(result))
    if len(_sent_prefixes) < _MOST_SHAPES:
        _sent_prefixes[shape] = _prefix(serialised, doubles)
    return serialised


def _deserialised(kind: type, serialised: bytes) -> Any:
    try:
        return deserialize_message(serialised, ros_type(kind)).data
    except Exception as error:  # rclpy has no one error for bytes that do not fit the type
        raise Dropped("malformed") from error


def _packet_bytes(serialised: bytes) -> bytes:
    if serialised.startswith(_bytes_prefix()) and len(serialised) >= 16:
        (length,) = _LENGTH.unpack_from(serialised, 12)
        if 16 + length <= len(serialised):  # DDS may pad it
            return serialised[16 : 16 + length]
    return bytes(_deserialised(Packet, serialised))


def from_ros(kind: type[T], serialised: bytes, decoder: wire.Decoder) -> T:
    """Decode a message from a raw subscription, or raise `Dropped`."""
    if kind is Packet:
        return cast(T, decoder.packet(_packet_bytes(serialised)))
    if kind is FleetPacket:
        return cast(T, decoder.fleet_packet(_packet_bytes(serialised)))
    if kind not in wire.TEXTS:
        for prefix in _heard_prefixes.get(len(serialised), ()):
            if serialised.startswith(prefix):
                return decoder.table(kind, np.frombuffer(serialised[len(prefix) :]))
    data = _deserialised(kind, serialised)
    if kind in wire.TEXTS:
        return wire.decode_text(kind, data)
    room = sum(map(len, _heard_prefixes.values())) < _MOST_SHAPES
    if room and (found := _prefix(serialised, data.tobytes())):
        _heard_prefixes.setdefault(len(serialised), []).append(found)
    return decoder.table(kind, np.asarray(data, dtype=np.float64))
