"""Who makes way for whom. This is what breaks deadlocks among robots that can move.

A robot claims the stretch ahead of it, and robots of lower priority step out of it.
One that steps aside inherits the priority, less one, and claims its own way out.
"""

import math
from typing import NamedTuple

from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.geometry import Box, Vector, offset_from_segment, shorten

#: How far ahead a robot claims, in safe distances.
CLAIM_LENGTH = 1.5
# Own priorities are this far apart. A claim is passed on at most one time fewer.
_LEVELS = 4
_GAIN = 2.5  # 1/s
#: Metres beyond the safe distance that a robot steps aside, so the other passes at speed.
BERTH = 0.03
#: The priority of a robot that follows another. All have the same, so none drives its leader back.
FOLLOWING = _LEVELS - 1.0


class Intent(NamedTuple):
    """The velocity that a robot wishes for, and the stretch that it claims with `priority`."""

    wish: Vector = (0.0, 0.0)
    claim: Vector = (0.0, 0.0)
    priority: float = 0.0


def own_priority(rank: int, robots: int, *, arrived: bool) -> float:
    """Put robots on their way to a cell before those parking in one, then order by `rank`."""
    return float(_LEVELS * (rank + (1 if arrived else 1 + robots)) + _LEVELS - 1)


def make_way(
    intent: Intent,
    x: float,
    y: float,
    others: list[tuple[Beacon, float]],
    *,
    clearance: float,
    top_speed: float,
    floor: Box,
) -> Intent:
    """Change `intent` to keep `clearance` from the claims that outrank it, the highest last."""
    seniors = [other for other, _ in others if other.priority > intent.priority]
    if not seniors:
        return intent
    (wish_x, wish_y), claim, priority = intent
    for other in sorted(seniors, key=lambda senior: senior.priority):
        from_x, from_y = x - other.x, y - other.y
        if from_x * other.claim_x + from_y * other.claim_y <= 0:
            continue
        out_x, out_y = offset_from_segment(from_x, from_y, other.claim_x, other.claim_y)
        offset = math.hypot(out_x, out_y)
        intrusion = other.radius + clearance + BERTH - offset
        length = math.hypot(other.claim_x, other.claim_y)
        ahead_x, ahead_y = other.claim_x / length, other.claim_y / length
        # A robot that leads the way in the same direction is clearing it already.
        if wish_x * ahead_x + wish_y * ahead_y < 0.8 * top_speed:
            out_x, out_y = (out_x / offset, out_y / offset) if offset else (-ahead_y, ahead_x)
            room = floor.depth(x + out_x * intrusion, y + out_y * intrusion)
            if intrusion > BERTH and room < -2 * BERTH:
                # A wall leaves no room on that side, so back away along it too.
                out_x, out_y = shorten(out_x + ahead_x, out_y + ahead_y, 1.0)
            shortfall = min(_GAIN * intrusion, top_speed) - (wish_x * out_x + wish_y * out_y)
            if shortfall <= 0:
                continue
            wish_x, wish_y = shorten(
                wish_x + shortfall * out_x, wish_y + shortfall * out_y, top_speed
            )
            if intrusion > BERTH:
                claim = out_x * intrusion, out_y * intrusion
        if intrusion > BERTH and other.priority % _LEVELS:
            priority = other.priority - 1
    return Intent((wish_x, wish_y), claim, priority)
