"""Shortest ways across the floor plan."""

import functools
from collections.abc import Callable
from typing import Any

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
        steps, which = self._each_once(self._to, goals, (self._grid.cells,))
        return np.asarray(steps.astype(np.int64, copy=False)[which])

    def apart(self, cells: Ints, goals: Ints) -> Ints:
        """Return the steps from each of `cells` to its goal."""
        steps, which = self._each_once(self._to, goals, (self._grid.cells,))
        return np.asarray(steps[which, cells], np.int64)

    def policies(self, goals: Ints) -> Floats:
        """Return the policies that take any shortest way with equal chance, and then stay."""
        policies, which = self._each_once(self._policy, goals, self._grid.next_cell.shape)
        return np.asarray(policies[which])

    def _shortest_ways(self, goal: int) -> Floats:
        steps = self._to(goal)
        nearer = (steps[self._grid.next_cell] < steps[:, None]).astype(np.float64)
        nearer[:, 0] = ~nearer.any(axis=-1)
        return nearer / total(nearer)[:, None]

    @staticmethod
    def _each_once(
        table: Callable[[int], Any], goals: Ints, shape: tuple[int, ...]
    ) -> tuple[Any, Ints]:
        """Return the `table` of each goal that occurs, and each goal's place among those."""
        occurs = np.bincount(goals) > 0  # quicker than `unique`
        tables = np.array([table(goal) for goal in np.flatnonzero(occurs).tolist()])
        return tables.reshape(-1, *shape), (occurs.cumsum() - 1)[goals]

    def lead_to(self, policies: Floats, goals: Ints) -> Bools:
        """Say whose likeliest moves reach the goal from every cell that has a way there."""
        grid, each = self._grid, np.arange(len(goals))
        reached = grid.next_cell[np.arange(grid.cells), policies.argmax(axis=2)]
        reached[each, goals] = goals
        for _ in range(grid.cells.bit_length()):  # twice as many moves each time
            reached = reached[each[:, None], reached]
        astray = (reached != goals[:, None]) & (grid.rooms == grid.rooms[goals, None])
        return np.asarray(~astray.any(axis=1))
