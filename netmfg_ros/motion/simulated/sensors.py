"""What a simulated base publishes, on the topics that its fleet file names."""

from collections.abc import Iterator
from dataclasses import replace

from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.reading import Calibration, Reading
from netmfg_ros.motion.simulated.bases import Bases

POSE, ODOMETRY, SCAN, SENSOR = "pose", "odometry", "scan", "sensor"
_WHEELS = Calibration("odom")


def sense(
    bases: Bases, robot: int, wires: Wiring, stamp: float
) -> Iterator[tuple[str, Reading | Scan]]:
    """Yield each sensor that has something to publish now, and its message."""
    odometry = bases.odometry(robot), bases.stamp(robot, stamp)
    if wires.pose_type == "odometry":
        yield POSE, replace(wires.calibration, frame="odom").reading(*odometry)
    elif reading := bases.reading(robot, wires.calibration, stamp):
        yield POSE, reading
    if wires.odometry_topic:
        yield ODOMETRY, _WHEELS.reading(*odometry)
    if scan := bases.scan(robot, wires, stamp):
        yield SCAN, scan
