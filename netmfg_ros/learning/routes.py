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
        self._policy = functools.lru_cache(_REMEMBERED // grid.next_cell.size)(self._shortest_ways)
        self._round = functools.lru_cache(_REMEMBERED_DETOURS)(self._with_walls)

    def round(self, obstacles: tuple[int, ...]) -> "Routes":
        """Return the routes on this floor with `obstacles` as walls too."""
        return self._round(obstacles) if obstacles else self

    def _with_walls(self, walls: tuple[int, ...]) -> "Routes":
        grid = self._grid
        return Routes(Grid(grid.width, grid.height, [*np.flatnonzero(~grid.open), *walls]))

    def distances(self, goals: Ints) -> Ints:
        """Return the steps to each goal, or the number of cells where there is no way."""
        different, which = self._different(goals)
        known = [self._to(goal) for goal in different]
        return np.array(known, np.int64).reshape(-1, self._grid.cells)[which]

    def apart(self, cells: Ints, goals: Ints) -> Ints:
        """Return the steps from each of `cells` to its goal."""
        different, which = self._different(goals)
        known = [self._to(goal) for goal in different]
        return np.array(known, np.int64).reshape(-1, self._grid.cells)[which, cells]

    def policies(self, goals: Ints) -> Floats:
        """Return the policies that take any shortest way with equal chance, and then stay."""
        different, which = self._different(goals)
        known = [self._policy(goal) for goal in different]
        return np.array(known).reshape(-1, *self._grid.next_cell.shape)[which]

    def _shortest_ways(self, goal: int) -> Floats:
        steps = self._to(goal)
        nearer = (steps[self._grid.next_cell] < steps[:, None]).astype(np.float64)
        nearer[:, 0] = ~nearer.any(axis=-1)
        return nearer / total(nearer)[:, None]

    @staticmethod
    def _different(goals: Ints) -> tuple[list[int], Ints]:
        """Return the goals that occur, and each one's place among them, quicker than `unique`."""
        occurs = np.bincount(goals) > 0
        return np.flatnonzero(occurs).tolist(), (occurs.cumsum() - 1)[goals]

    def lead_to(self, policies: Floats, goals: Ints) -> Bools:
        """Say whose likeliest moves reach the goal from every cell that has a way there."""
        grid, each = self._grid, np.arange(len(goals))
        reached = grid.next_cell[np.arange(grid.cells), policies.argmax(axis=2)]
        reached[each, goals] = goals
        for _ in range(grid.cells.bit_length()):  # twice as many moves each time
            reached = reached[each[:, None], reached]
        astray = (reached != goals[:, None]) & (grid.rooms == grid.rooms[goals, None])
        return np.asarray(~astray.any(axis=1))
