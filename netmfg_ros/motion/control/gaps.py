"""The choice of a bearing through a crowd: towards the gap that disturbs it least."""

import math

from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.right_of_way import BERTH
from netmfg_ros.motion.geometry import Box

_SWERVES = (0.0, -0.25, 0.25, -0.5, 0.5, -0.75, 0.75, -1.0, 1.0, -1.3, 1.3)
# Costs, in units of one robot met dead ahead.
_SWERVE_COST = 0.5
_CHANGE_COST = 0.1
_WALL_COST = 4.0


def choose_swerve(
    x: float,
    y: float,
    bearing: float,
    others: list[tuple[Beacon, float]],
    *,
    length: float,
    clearance: float,
    floor: Box,
    previous: float,
) -> float:
    """Return the angle to add to `bearing` for the next `length` metres.

    Staying near the `previous` swerve keeps a robot from dithering between two gaps.
    """
    cos, sin = math.cos(bearing), math.sin(bearing)
    crowd = []
    for other, _ in others:
        to_x, to_y = other.x - x, other.y - y
        width = other.radius + clearance + BERTH
        leads = other.claim_x * cos + other.claim_y * sin > 0.8 * length
        if not leads and math.hypot(to_x, to_y) < length + width:
            crowd.append((to_x, to_y, width))
    best, least = 0.0, math.inf
    for swerve in _SWERVES if crowd else ():
        cost = _SWERVE_COST * (1 - math.cos(swerve)) + _CHANGE_COST * abs(swerve - previous)
        if cost >= least:
            continue
        cos, sin = math.cos(bearing + swerve), math.sin(bearing + swerve)
        for to_x, to_y, width in crowd:
            ahead = to_x * cos + to_y * sin
            if ahead > 0:
                offset = math.hypot(to_y * cos - to_x * sin, max(ahead - length, 0.0))
                if offset < width:
                    cost += (1 - offset / width) ** 2
        if swerve:
            overshoot = min(floor.depth(x + length * cos, y + length * sin), 0.0)
            cost += _WALL_COST * (overshoot / length) ** 2
        if cost < least:
            best, least = swerve, cost
    return best
