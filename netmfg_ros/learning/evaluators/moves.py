"""What each robot has learnt of where its actions lead."""

from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS, Grid
from netmfg_ros.learning.experience import Buffer
from netmfg_ros.learning.mirror_ascent import total

_DECAY = 0.8
"""The weight left to older tries of an action when it is tried again, since crowds change."""


class MoveCounts:
    """`outcomes` [robot, cell, action, move] counts the tries of the robots that are `counting`.

    With `assume_floor_plan`, a robot starts counting only when a move first goes wrong.
    """

    def __init__(self, robots: int, grid: Grid, *, assume_floor_plan: bool) -> None:
        self._grid = grid
        self.outcomes = np.zeros((robots, grid.cells, ACTIONS, ACTIONS))
        self.counting = np.full(robots, not assume_floor_plan)
        self.memory: dict[str, Any] = {"outcomes": self.outcomes}
        if assume_floor_plan:
            self.memory["wary"] = self.counting  # its name in stored checkpoints

    def observe(self, rows: Ints, buffer: Buffer) -> Bools:
        """Count where the moves of the robots in `rows` led. Say for whom one went wrong."""
        grid, reached = self._grid, buffer.next_pairs // ACTIONS
        deviated: Bools = (grid.next_cell.take(buffer.pairs) != reached).any(axis=0)
        self.counting[rows[deviated]] = True
        counted = self.counting[rows]
        pairs, reached = buffer.pairs[:, counted], reached[:, counted]
        matches = grid.next_cell[pairs // ACTIONS] == reached[..., None]
        one_step = matches.any(axis=-1)  # a real robot may drift further, which teaches nothing
        slots = (pairs + rows[counted] * grid.cells * ACTIONS)[one_step]
        flat = self.outcomes.reshape(-1, ACTIONS)
        flat[slots] *= _DECAY
        np.add.at(flat, (slots, matches.argmax(axis=-1)[one_step]), 1.0)
        return deviated

    def chances(self, rows: Ints, prior_tries: float, *, pooled: bool = False) -> Floats | None:
        """Return [robot, cell, action, move], or None if every action does what it says.

        An action is taken to do so with the weight of `prior_tries` tries. If `pooled`, it is
        instead taken to go astray as the robot's moves do in the average cell that it has tried.
        """
        if not self.counting[rows].any():
            return None
        outcomes, prior = self.outcomes[rows], np.eye(ACTIONS)
        if pooled:
            cells = self._grid.next_cell
            rates = outcomes / np.maximum(total(outcomes), 1.0)[..., None]
            astray = (rates * (cells[:, :, None] != cells[:, None, :])).sum(axis=(1, 2))
            astray /= total(rates).sum(axis=(1, 2))[:, None] + prior_tries
            prior = (prior * (1 - total(astray))[:, None, None] + astray[:, None])[:, None]
        moves = outcomes + prior_tries * prior
        moves /= total(moves)[..., None]
        return moves
