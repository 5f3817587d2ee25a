"""How a simulated swarm's robots are split over agents."""

import math
from itertools import pairwise

from netmfg_ros.settings.schema import Settings

_CLOCKS = 8


def usual_size(settings: Settings) -> int:
    """With no base station a group shares a clock, and every group listens to every other."""
    if not settings.base_station:
        return 1 if settings.fleet else math.ceil(settings.robots / _CLOCKS)
    return 1 if settings.robots <= 24 else max(125, math.ceil(settings.robots / 8))


def split(settings: Settings, size: int) -> list[range]:
    """Those who join later get groups of their own."""
    return [
        range(first, min(first + size, end))
        for start, end in pairwise((0, settings.first_robots, settings.robots))
        for first in range(start, end, size)
    ]
