"""Trips that bring camps into radio range of each other. Beyond the paper.

While the others score their policy, a scout drives to a random cell and takes part in
the rounds from there. It offers the σ that it earned at home just before leaving.
"""

import numpy as np

from netmfg_ros.arrays import Floats, Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.learning.mirror_ascent import total


def heading_for(waypoints: Ints, grid: Grid) -> Floats:
    """Return policies [robot, cell, action] that go straight to `waypoints` and stay."""
    dx = grid.x[waypoints, None] - grid.x
    dy = grid.y[waypoints, None] - grid.y
    wanted = np.stack([(dx == 0) & (dy == 0), dx, dy, -dx, -dy], axis=-1).clip(min=0)
    weights = wanted.astype(np.float64)
    return weights / total(weights)[..., None]
