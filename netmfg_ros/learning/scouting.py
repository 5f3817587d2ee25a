"""Trips that bring camps into radio range of each other. Beyond the paper.

While the others score their policy, a scout drives to a random cell and takes part in
the rounds from there. It offers the σ that it earned at home just before leaving.
"""

import numpy as np

from netmfg_ros.arrays import Floats, Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.learning.mirror_ascent import total


def heading_for(waypoints: Ints, grid: Grid) -> Floats:
    """Return policies [robot, cell, action] that take a shortest way to `waypoints` and stay."""
    goals, which = np.unique(waypoints, return_inverse=True)
    steps = np.where(np.arange(grid.cells) == goals[:, None], 0, grid.cells)
    while True:
        ahead = steps[:, grid.next_cell]
        shorter = np.minimum(steps, ahead.min(axis=-1) + 1)
        if np.array_equal(shorter, steps):
            break
        steps = shorter
    nearer = (ahead < steps[..., None]).astype(np.float64)
    nearer[..., 0] = total(nearer) == 0
    return (nearer / total(nearer)[..., None])[which]
