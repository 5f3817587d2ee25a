"""Poses and scans in the messages of bases, localisers and capture systems."""

import importlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.control.laser import Scan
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


def _reading(header: Any, position: Any, q: Any) -> Reading:
    stamp = header.stamp.sec + header.stamp.nanosec * 1e-9
    place = (position.x, position.y, position.z)
    return Reading(place, (q.x, q.y, q.z, q.w), stamp, header.frame_id)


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
    pose, stamp = _pose_in(message), message.header.stamp
    pose.position.x, pose.position.y, pose.position.z = map(float, reading.position)
    q = pose.orientation
    q.x, q.y, q.z, q.w = map(float, reading.rotation)
    stamp.sec, stamp.nanosec = divmod(round(reading.stamp * 1e6) * 1000, 10**9)
    message.header.frame_id = reading.frame
    return message


def read_scan(message: Any) -> Scan:
    """Ranges outside the laser's limits, as the 0 of some, mean that nothing was hit."""
    ranges = np.asarray(message.ranges, np.float64)
    valid = (ranges > 0) & (ranges >= message.range_min) & (ranges <= message.range_max)
    angles = message.angle_min + message.angle_increment * np.arange(len(ranges))
    return Scan(angles, np.where(valid & np.isfinite(angles), ranges, math.inf))
