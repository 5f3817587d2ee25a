"""Poses and scans in the messages of bases, localisers and capture systems."""

import array
import importlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.reading import Reading

POSE_TYPES = {
    "odometry": "nav_msgs/msg/Odometry",
    "pose": "geometry_msgs/msg/PoseStamped",
    "covariance": "geometry_msgs/msg/PoseWithCovarianceStamped",
    "rigid_bodies": "mocap4r2_msgs/msg/RigidBodies",
    "named_poses": "motion_capture_tracking_interfaces/msg/NamedPoseArray",
    "tf": "tf2_msgs/msg/TFMessage",
}


def pose_class(pose_type: str) -> Any:
    package, _, name = POSE_TYPES[pose_type].split("/")
    try:
        return getattr(importlib.import_module(f"{package}.msg"), name)
    except ImportError as error:
        raise RunError(
            f"pose_type: {pose_type} needs the ROS package {package}. Install it and source it."
        ) from error


def _seconds(stamp: Any) -> float:
    return float(stamp.sec + stamp.nanosec * 1e-9)


def _write_stamp(stamp: Any, seconds: float) -> None:
    stamp.sec, stamp.nanosec = divmod(round(seconds * 1e6) * 1000, 10**9)


def _reading(header: Any, position: Any, q: Any) -> Reading:
    place = (position.x, position.y, position.z)
    return Reading(place, (q.x, q.y, q.z, q.w), _seconds(header.stamp), header.frame_id)


def _pose_in(message: Any) -> Any:
    return getattr(message.pose, "pose", message.pose)


def readings(pose_type: str, message: Any) -> Iterator[tuple[str, Reading]]:
    """Yield each body in a message, with its name if it has one."""
    if pose_type == "tf":
        for link in message.transforms:
            motion = link.transform
            yield link.child_frame_id, _reading(link.header, motion.translation, motion.rotation)
        return
    if pose_type == "rigid_bodies":
        named = [(body.rigid_body_name, body.pose) for body in message.rigidbodies]
    elif pose_type == "named_poses":
        named = [(body.name, body.pose) for body in message.poses]
    else:
        named = [("", _pose_in(message))]
    for name, pose in named:
        yield name, _reading(message.header, pose.position, pose.orientation)


def write_reading(message: Any, reading: Reading) -> Any:
    """Fill in a message that holds one pose."""
    pose = _pose_in(message)
    pose.position.x, pose.position.y, pose.position.z = map(float, reading.position)
    q = pose.orientation
    q.x, q.y, q.z, q.w = map(float, reading.rotation)
    _write_stamp(message.header.stamp, reading.stamp)
    message.header.frame_id = reading.frame
    return message


def read_scan(message: Any) -> Scan:
    return Scan(
        _seconds(message.header.stamp),
        message.angle_min,
        message.angle_increment,
        message.time_increment,
        message.range_min,
        message.range_max,
        np.asarray(message.ranges, np.float64),
    )


def write_scan(message: Any, scan: Scan) -> Any:
    _write_stamp(message.header.stamp, scan.stamp)
    message.angle_min, message.angle_increment = scan.angle_min, scan.angle_increment
    message.angle_max = scan.angle_min + scan.angle_increment * max(len(scan.ranges) - 1, 0)
    message.time_increment = scan.time_increment
    message.scan_time = scan.time_increment * len(scan.ranges)
    message.range_min, message.range_max = scan.range_min, scan.range_max
    message.ranges = array.array("f", scan.ranges.tolist())
    return message
