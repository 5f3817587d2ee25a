"""Trips that find cells which pay, and carry reports between camps that cannot hear each other."""

import numpy as np

from netmfg_ros.common.arrays import Bools, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.camps.cell_memory import CellMemory
from netmfg_ros.learning.adoption.camps.survey import Survey
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.detours import Detours
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.scores import Trial, largest_score

_RATE_DECAY = 0.8
"""What is left of a robot's scouting rate after an iteration."""
_LEAST_RATE = 0.15
"""A few robots always scout, or a new cell that pays might never be found."""
_LEAST_SWARM_RATE = 10
"""However small a swarm is, it scouts as much as this many robots at the full rate would."""
_SEARCHERS = 0.5
"""Scouts per iteration from a group that counts itself, and so may wrongly think it is all."""


class Scouts:
    """A scout leaves as the evaluation steps begin, and turns back at a round near its waypoint.

    Each robot has a scouting rate from 0 to 1, by which the `scouting` setting is multiplied.
    """

    def __init__(self, batch: Batch, cell_memory: CellMemory, detours: Detours) -> None:
        self._batch, self._cell_memory, self._detours = batch, cell_memory, detours
        self._waypoints = np.full(len(batch), -1)
        self._last_distance = np.zeros(len(batch), np.int64)
        self._scouting_rate = np.ones(len(batch))
        self._least_chance = np.zeros(len(batch))

    def arrays(self) -> dict[str, object]:
        """Return what goes into checkpoints, under the names that stored ones have."""
        return {
            "waypoints": self._waypoints,
            "patience": self._last_distance,
            "unrest": self._scouting_rate,
        }

    @property
    def away(self) -> Bools:
        return self._waypoints >= 0

    def assign_detours(self) -> None:
        rows = np.flatnonzero(self.away)
        self._detours.assign(rows, self._waypoints[rows])

    def reset_rate(self, rows: Ints, *, forget_unpaid: bool = False) -> None:
        """Give robots the full rate. With `forget_unpaid` they revisit cells that paid nothing."""
        self._scouting_rate[rows] = 1.0
        if forget_unpaid:
            self._cell_memory.forget_unpaid(rows)

    def raise_rate(self, rows: Ints, heard: int, known: Survey) -> None:
        """Keep robots scouting if they are few, if what empty cells pay may be changing, or if
        company pays and there may be more of it out of range.
        """
        s = self._batch.settings
        least = max(_LEAST_RATE, _LEAST_SWARM_RATE / s.robots)
        if known.rewards[known.members == 0].any():
            least = max(least, 2 * known.unexplained)  # half of such changes look explained
        if s.radius < 1 and known.slopes[known.heads.argmax()] > 0:
            least = 1.0
        if s.radius < 1 and not s.base_station:
            self._least_chance[rows] = min(_SEARCHERS / heard, s.scouting / 2)
        self._scouting_rate[rows] = np.maximum(self._scouting_rate[rows], min(least, 1.0))

    def send(self, trial: Trial, camps: Ints) -> None:
        """Send some robots off. The less one earns, the likelier it goes."""
        batch, k = self._batch, trial.iteration
        shortfall = 1 - trial.returns(before_update=True) / largest_score(batch.settings)
        rate = np.where(shortfall < 1, self._scouting_rate, 1.0)
        chance = np.maximum(batch.settings.scouting * shortfall * rate, self._least_chance)
        chance[(camps < 0) & (shortfall < 1)] = 0.0  # it is looking round already, and earns by it
        leaving = np.flatnonzero(~self.away & (batch.draw(Purpose.SCOUT, k) < chance))
        cells = trial.experience.pairs[batch.schedule.sampling - 1, leaving] // ACTIONS
        draws = batch.draw(Purpose.WAYPOINT, k)[leaving]
        self._waypoints[leaving] = self._cell_memory.destinations(leaving, cells, draws)
        self._last_distance[leaving] = batch.grid.cells
        self._scouting_rate *= _RATE_DECAY
        self.assign_detours()

    def recall(self, cells: Ints, sent_elsewhere: Bools) -> None:
        """End the trips of those who are there or hear from there, get no nearer, or move camp."""
        batch, rows = self._batch, np.flatnonzero(self.away)
        cells, goals = cells[rows], self._waypoints[rows]
        left = batch.routes.apart(cells, goals)
        heard = batch.grid.in_range(cells, goals, batch.settings.radius)
        heard &= self._cell_memory.ages[rows, goals] <= 1
        over = (left == 0) | heard | (left >= self._last_distance[rows])
        self._waypoints[rows[over | sent_elsewhere[rows]]] = -1
        self._last_distance[rows] = left
        self.assign_detours()
