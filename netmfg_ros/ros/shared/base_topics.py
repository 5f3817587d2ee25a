"""The messages of a wheeled base, and whether its topics are what the fleet file says."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.duration import Infinite
from rclpy.node import Node
from rclpy.qos import QoSCompatibility, qos_check_compatible

from netmfg_ros.motion.fleet.fleet_file import Wiring
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.ros.shared.transport import qos, type_name

POSE_TYPES: dict[str, Any] = {
    "odometry": Odometry,
    "pose": PoseStamped,
    "covariance": PoseWithCovarianceStamped,
}
POSE_QOS = qos(1, reliable=False)
"""A best-effort reader hears reliable and best-effort sensors alike."""
COMMAND_QOS = qos(1)
"""A reliable writer reaches reliable and best-effort bases alike."""


_AS_DISCOVERED = qos(1)
"""COMMAND_QOS as the graph reports it, with infinity in place of each default duration."""
_AS_DISCOVERED.deadline = _AS_DISCOVERED.liveliness_lease_duration = Infinite


def command_type(wiring: Wiring) -> Any:
    return TwistStamped if wiring.stamped else Twist


def resolved(wiring: Wiring, full_name: Callable[[str], str]) -> Wiring:
    """Return `wiring` with absolute topic names."""
    return dataclasses.replace(
        wiring,
        pose_topic=full_name(wiring.pose_topic),
        odometry_topic=wiring.odometry_topic and full_name(wiring.odometry_topic),
        cmd_vel_topic=full_name(wiring.cmd_vel_topic),
    )


def _body(message: Any) -> Any:
    return message.pose if isinstance(message, PoseStamped) else message.pose.pose


def read_pose(message: Any) -> Pose:
    """Return the planar pose. A quaternion that is no rotation gives a heading of NaN."""
    position, q = _body(message).position, _body(message).orientation
    length = q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z
    heading = math.atan2(2 * (q.w * q.z + q.x * q.y), length - 2 * (q.y * q.y + q.z * q.z))
    return Pose(position.x, position.y, heading if 0.5 < length < 2 else math.nan)


def write_pose(message: Any, pose: Pose) -> None:
    body = _body(message)
    body.position.x, body.position.y = float(pose.x), float(pose.y)
    body.orientation.z, body.orientation.w = math.sin(pose.heading / 2), math.cos(pose.heading / 2)


def stamp_of(message: Any) -> float:
    return float(message.header.stamp.sec + message.header.stamp.nanosec * 1e-9)


def wiring_problems(node: Node, wiring: Wiring) -> Iterator[str]:
    """Compare a base's topics in the ROS graph with `wiring`, whose names must be absolute."""
    sensors = [(wiring.pose_topic, POSE_TYPES[wiring.pose_type], "pose_type")]
    if wiring.odometry_topic:
        sensors.append((wiring.odometry_topic, Odometry, "odometry_topic"))
    for topic, wanted, key in sensors:
        kinds = {found.topic_type for found in node.get_publishers_info_by_topic(topic)}
        if not kinds:
            yield f"nothing publishes {topic}"
        elif type_name(wanted) not in kinds:
            yield f"{topic} carries {min(kinds)}, not {type_name(wanted)}. Check {key}."
    topic, sent = wiring.cmd_vel_topic, type_name(command_type(wiring))
    readers = node.get_subscriptions_info_by_topic(topic)
    if not readers:
        yield f"nothing listens to {topic}"
    for reader in readers:
        verdict, reason = qos_check_compatible(_AS_DISCOVERED, reader.qos_profile)
        if reader.topic_type != sent:
            yield (
                f"{reader.node_name} takes {reader.topic_type} on {topic}, but the driver sends "
                f"{sent}. Set stamped to {str(not wiring.stamped).lower()}."
            )
        elif verdict == QoSCompatibility.ERROR:
            yield f"the QoS of {reader.node_name} on {topic} does not fit the driver's: {reason}"
    if len(writers := node.get_publishers_info_by_topic(topic)) > 1:
        yield f"several nodes command {topic}: {', '.join(sorted(w.node_name for w in writers))}"
