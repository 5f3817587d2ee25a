"""What each robot has learnt of where its actions lead."""

from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS, Grid
from netmfg_ros.learning.experience import Buffer
from netmfg_ros.learning.mirror_ascent import total

_KEEP = 0.8
"""The weight left to older tries of an action when it is tried again, since crowds change."""


class Moves:
    """`outcomes` [robot, cell, action, move] counts the tries of the robots that are `wary`.

    A `trusting` robot goes by the floor plan, and becomes wary when a move first goes wrong.
    """

    def __init__(self, robots: int, grid: Grid, *, trusting: bool) -> None:
        self._grid = grid
        self.outcomes = np.zeros((robots, grid.cells, ACTIONS, ACTIONS))
        self.wary = np.full(robots, not trusting)
        self.memory: dict[str, Any] = {"outcomes": self.outcomes}
        if trusting:
            self.memory["wary"] = self.wary

    def observe(self, rows: Ints, buffer: Buffer) -> Bools:
        """Count where the moves of the robots in `rows` led. Say for whom one went wrong."""
        grid, reached = self._grid, buffer.next_pairs // ACTIONS
        misled: Bools = (grid.next_cell.take(buffer.pairs) != reached).any(axis=0)
        self.wary[rows[misled]] = True
        counting = self.wary[rows]
        pairs, reached = buffer.pairs[:, counting], reached[:, counting]
        matches = grid.next_cell[pairs // ACTIONS] == reached[..., None]
        one_step = matches.any(axis=-1)  # a real robot may drift further, which teaches nothing
        slots = (pairs + rows[counting] * grid.cells * ACTIONS)[one_step]
        flat = self.outcomes.reshape(-1, ACTIONS)
        flat[slots] *= _KEEP
        np.add.at(flat, (slots, matches.argmax(axis=-1)[one_step]), 1.0)
        return misled

    def chances(self, rows: Ints, trust: float) -> Floats | None:
        """Return [robot, cell, action, move], or None if every action does what it says.

        An action is taken to do so with the weight of `trust` tries.
        """
        if not self.wary[rows].any():
            return None
        moves = self.outcomes[rows] + trust * np.eye(ACTIONS)
        moves /= total(moves)[..., None]
        return moves
