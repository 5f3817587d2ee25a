"""Shortest ways across the floor plan."""

import functools

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.learning.mirror_ascent import total

_REMEMBERED = 4_000_000
"""Distances, over all goals."""
_REMEMBERED_DETOURS = 16
"""Sets of obstacles."""


class Routes:
    """Arrays are [goal, cell] or [goal, cell, action], for the `goals` [goal] given."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._to = functools.lru_cache(_REMEMBERED // grid.cells)(grid.steps_to)
        self._round = functools.lru_cache(_REMEMBERED_DETOURS)(self._with_walls)

    def round(self, obstacles: tuple[int, ...]) -> "Routes":
        """Return the routes on this floor with `obstacles` as walls too."""
        return self._round(obstacles) if obstacles else self

    def _with_walls(self, walls: tuple[int, ...]) -> "Routes":
        grid = self._grid
        return Routes(Grid(grid.width, grid.height, [*np.flatnonzero(~grid.open), *walls]))

    def distances(self, goals: Ints) -> Ints:
        """Return the steps to each goal, or the number of cells where there is no way."""
        different, which = np.unique(goals, return_inverse=True)
        known = [self._to(goal) for goal in different.tolist()]
        return np.array(known, np.int64).reshape(-1, self._grid.cells)[which]

    def apart(self, cells: Ints, goals: Ints) -> Ints:
        """Return the steps from each of `cells` to its goal."""
        different, which = np.unique(goals, return_inverse=True)
        return self.distances(different)[which, cells]

    def shortest(self, goals: Ints) -> Bools:
        """Say which actions take a shortest way. At the goal that is staying."""
        different, which = np.unique(goals, return_inverse=True)
        steps = self.distances(different)
        nearer: Bools = steps[:, self._grid.next_cell] < steps[..., None]
        nearer[..., 0] = ~nearer.any(axis=-1)
        return nearer[which]

    def policies(self, goals: Ints) -> Floats:
        """Return the policies that take any shortest way with equal chance, and then stay."""
        nearer = self.shortest(goals).astype(np.float64)
        return nearer / total(nearer)[..., None]

    def lead_to(self, policies: Floats, goals: Ints) -> Bools:
        """Say which policies take shortest ways to their goal from every cell, and stay there."""
        astray = (policies > 1e-9) & ~self.shortest(goals)
        return np.asarray(~astray.any(axis=(1, 2)))
