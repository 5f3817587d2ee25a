"""What can be told about a pose before the robot has moved."""

import math
from collections.abc import Sequence

from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.reading import Sighting
from netmfg_ros.motion.stops import Fault, Stop

NEAR = 0.3
"""Metres from where a robot is expected, within which it is there."""
_MOST_TILT = 0.3
_UNITS = (0.001, 0.01, 0.0254, 0.1, 0.3048)


def is_near(one: Pose, other: Pose) -> bool:
    return math.hypot(one.x - other.x, one.y - other.y) < NEAR


def likely_scale(pose: Pose, expected: Pose) -> float | None:
    """Return the factor that takes `pose` to where it is expected, if one does."""
    if not (length := math.hypot(pose.x, pose.y)) or math.hypot(expected.x, expected.y) < 0.1:
        return None
    fitted = math.hypot(expected.x, expected.y) / length
    factor = next((unit for unit in _UNITS if abs(math.log(unit / fitted)) < 0.2), fitted)
    scaled = Pose(pose.x * factor, pose.y * factor)
    return factor if is_near(scaled, expected) and (factor < 0.8 or 1.25 < factor < 5) else None


def whose_start(pose: Pose, starts: Sequence[Pose], robot: int) -> int | None:
    """Return another robot on whose start this one seems to stand."""
    nearest = min(range(len(starts)), key=lambda each: math.dist(starts[each][:2], pose[:2]))
    return nearest if nearest != robot and is_near(pose, starts[nearest]) else None


def fault_at_rest(seen: Sighting, expected: Pose, *, inside: bool) -> Fault | None:
    """Return a fault that is plain at rest. Standing elsewhere than `expected` is none."""
    pose, elsewhere = seen.pose, not is_near(seen.pose, expected)
    y_is_up = (
        elsewhere and abs(seen.height) > NEAR and is_near(Pose(pose.x, -seen.height), expected)
    )
    if y_is_up or seen.tilt > _MOST_TILT:
        sign = "its z is minus the y of its start" if y_is_up else "its x axis is tilted"
        return Fault(Stop.WRONG_AXES, f"{sign}. If the source has y up, set up_axis: y")
    at_zero = math.hypot(pose.x, pose.y) < 0.05 < math.hypot(expected.x, expected.y) / 2
    odometry = seen.foreign_frame.endswith("odom") and (elsewhere or _turned(pose, expected))
    if seen.foreign_frame and (at_zero or odometry):
        return Fault(Stop.WRONG_FRAME, f"'{seen.foreign_frame}' does not put it at its start")
    if not inside and (factor := likely_scale(pose, expected)):
        return Fault(Stop.WRONG_SCALE, f"{factor:.3g} times the pose would put it at its start")
    return None


def _turned(pose: Pose, expected: Pose) -> bool:
    return math.cos(pose.heading - expected.heading) < 0.8
