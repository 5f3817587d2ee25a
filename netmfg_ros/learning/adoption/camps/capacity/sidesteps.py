"""A robot's next step, where others may be in the way of the one that its policy gives."""

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.camps.capacity.hearing import Hearing
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.routes import Routes

_BUMPS = 3
"""Failed moves into a cell that seems to have room, after which it is taken to be blocked."""
_PATIENCE, _GIVING_UP = 12, 0.25
"""After so many failed moves, a robot has this chance at each step of trying something else."""


class Sidesteps:
    """Counts each robot's failed moves."""

    def __init__(self, batch: Batch, experience: Experience) -> None:
        self._batch, self._experience = batch, experience
        self._failures, self._bumps = np.zeros((2, len(batch)), np.int64)
        self._aim = np.full(len(batch), -1)

    def arrays(self) -> dict[str, object]:
        return {"failures": self._failures, "bumps": self._bumps, "aim": self._aim}

    def review(self, tick: int, hearing: Hearing) -> tuple[Ints, Ints]:
        """Look at the last step. Return the robots that have found a blocked cell, and those."""
        grid, step, rows = self._batch.grid, tick % self._batch.schedule.length - 1, hearing.rows
        pairs = self._experience.pairs[step]
        aim, cells = grid.next_cell.take(pairs), hearing.cells
        failed = (pairs // ACTIONS == cells) & (aim != cells) & self._experience.paid[step]
        seen = np.maximum(hearing.present[rows, aim], hearing.heads[rows, aim])
        self._failures[:] = (self._failures + 1) * failed
        self._bumps[:] = (self._bumps * (aim == self._aim) + 1) * (failed & (seen < grid.capacity))
        self._aim[:] = aim
        return rows[self._bumps >= _BUMPS], aim[self._bumps >= _BUMPS]

    def giving_up(self, tick: int) -> Bools:
        return (self._failures >= _PATIENCE) & (self._draws(tick) < _GIVING_UP)

    def _draws(self, tick: int) -> Floats:
        return self._batch.draw(Purpose.SIDESTEP, tick)

    def moves(self, tick: int, hearing: Hearing, rows: Ints, camps: Ints, routes: Routes) -> Ints:
        """Return a move towards each camp: into a cell with room, or else one that will have."""
        grid, cells = self._batch.grid, hearing.cells[rows]
        around = grid.next_cell[cells]
        steps = routes.apart(around.ravel(), camps.repeat(ACTIONS)).reshape(around.shape)
        at = rows[:, None], around
        full, staying = hearing.present[at] >= grid.capacity, hearing.resting[at] >= grid.capacity
        moves = (4 * steps + full + staying).argmin(axis=1)
        at_random = 1 + (self._draws(tick)[rows] / _GIVING_UP * (ACTIONS - 1)).astype(np.int64)
        return np.where(self.giving_up(tick)[rows] & (camps != cells), at_random, moves)
