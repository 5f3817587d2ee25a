"""Plain instructions for optional packages that are not installed."""

import importlib.util
import platform
import shlex
import sys

from netmfg_ros.common.errors import RunError
from netmfg_ros.common.installation import built_by_colcon, ros_is_from_wheels, sourced_prefixes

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
_PIP_NAME = {"PIL": "pillow", "distributed": "dask[distributed]"}
_IN_PACKAGE_XML = {"terminal", "report", "bag"}


def available(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def require(purpose: str, *modules: str) -> None:
    if missing := [module for module in modules if not available(module)]:
        raise RunError(f"{purpose} needs {' and '.join(missing)}. {_how_to_install(missing)}")


def _how_to_install(modules: list[str]) -> str:
    """In a workspace, pip must not install netmfg_ros again. A system's pip must be overruled."""
    extras = {_EXTRA_OF[module] for module in modules}
    if not built_by_colcon():
        return f"In the netmfg_ros checkout, run: pip install '.[{','.join(sorted(extras))}]'"
    pip = shlex.join([sys.executable, "-m", "pip", "install"])
    packages = shlex.join(_PIP_NAME.get(module, module) for module in modules)
    if sys.prefix != sys.base_prefix:
        return f"Run: {pip} {packages}"
    if extras <= _IN_PACKAGE_XML:
        return (
            "In the colcon workspace, run: NETMFG_OPERATOR=1 PIP_BREAK_SYSTEM_PACKAGES=1 "
            "rosdep install --from-paths src --ignore-src"
        )
    return f"Run: PIP_BREAK_SYSTEM_PACKAGES=1 {pip} --user {packages}"


def require_ros() -> None:
    """Refuse, before rclpy is imported, the installations in which importing it would fail."""
    foreign = [prefix for prefix in sourced_prefixes() if (prefix / "lib/librcl.so").exists()]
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
            "ROS 2 and build netmfg_ros with colcon, or use 'netmfg simulate'."
        )
    raise RunError(f"this needs ROS 2, and rclpy is not installed. {remedy}")
