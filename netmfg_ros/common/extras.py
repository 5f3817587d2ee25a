"""Plain instructions for optional packages that are not installed."""

import importlib.util
import os
import platform
import sys

from netmfg_ros.common.errors import RunError

_EXTRA_OF = {
    "rich": "terminal",
    "matplotlib": "report",
    "jinja2": "report",
    "PIL": "report",
    "mcap": "bag",
    "rosbags": "bag",
    "mujoco": "mujoco",
    "distributed": "dask",
}


def available(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def require(purpose: str, *modules: str) -> None:
    if missing := [module for module in modules if not available(module)]:
        extras = ",".join(sorted({_EXTRA_OF[module] for module in missing}))
        raise RunError(
            f"{purpose} needs {' and '.join(missing)}. "
            f"In the netmfg_ros checkout, run: pip install '.[{extras}]'"
        )


def ros_is_from_wheels() -> bool:
    return available("ros_wheels_bootstrapper")


def require_ros() -> None:
    """Refuse, before rclpy is imported, the installations in which importing it would fail."""
    prefixes = os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    foreign = [
        prefix
        for prefix in prefixes
        if prefix
        and os.path.realpath(prefix) != os.path.realpath(sys.prefix)
        and os.path.exists(f"{prefix}/lib/librcl.so")  # noqa: PTH110
    ]
    if ros_is_from_wheels() and foreign:
        raise RunError(
            f"the ROS wheels in {sys.prefix} clash with the ROS sourced from {foreign[0]}. "
            "Open a shell that does not source ROS, or build netmfg_ros with colcon and no wheels."
        )
    if available("rclpy"):
        return
    if (platform.system(), platform.machine()) == ("Linux", "x86_64"):
        remedy = "Source a ROS 2 installation, or in the checkout run: pip install '.[kilted]'"
    else:
        remedy = (
            f"There are no ROS wheels for {platform.system()} on {platform.machine()}. Install "
            "ROS 2 Jazzy or Kilted and build netmfg_ros with colcon, or use 'netmfg simulate'."
        )
    raise RunError(f"this needs ROS 2, and rclpy is not installed. {remedy}")
