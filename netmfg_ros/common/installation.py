"""How ROS and this package were installed. Nothing here imports ROS."""

import importlib.metadata
import importlib.util
import os
import sys
from pathlib import Path

_DISTRIBUTION_OF_RCLPY = {"7": "jazzy", "9": "kilted"}


def ros_is_from_wheels() -> bool:
    return importlib.util.find_spec("ros_wheels_bootstrapper") is not None


def wheel_version(name: str) -> str:
    """Return the version of an installed wheel, or nothing."""
    try:
        return importlib.metadata.version(name)
    except importlib.metadata.PackageNotFoundError:
        return ""


def ros_distribution() -> str:
    """Return a name such as "humble", or nothing if it is not known. The wheels set no variable."""
    if ros_is_from_wheels():
        return _DISTRIBUTION_OF_RCLPY.get(wheel_version("ros-rclpy").partition(".")[0], "")
    return os.environ.get("ROS_DISTRO", "")


def sourced_prefixes() -> list[Path]:
    """Return the ROS installations and workspaces that are sourced, apart from this Python's."""
    prefixes = map(Path, filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)))
    return [prefix for prefix in prefixes if prefix.resolve() != Path(sys.prefix).resolve()]


def built_by_colcon() -> bool:
    marker = "share/ament_index/resource_index/packages/netmfg_ros"
    return any((prefix / marker).exists() for prefix in sourced_prefixes())
