"""Trips that find cells which pay, and carry news between camps that cannot hear each other."""

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.camps import crowding
from netmfg_ros.learning.adoption.camps.notebook import Notebook
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.detours import Detours
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.scores import Trial, largest_score

_CALMING = 0.8
"""What is left of a robot's unrest after an iteration."""
_LEAST_UNREST = 0.15
"""A few robots always scout, or a new cell that pays might never be found."""
_FEW = 6
"""However small a group is, it scouts as much as this many restless robots would."""
_LONELY = 0.6
"""The least unrest of robots that more company would pay."""
_LOOKOUTS = 0.5
"""Scouts per iteration from a group that counts itself, and so may wrongly think it is all."""
_IMBALANCE = 0.4
"""With this part of the robots that it knows of in the wrong camp, a robot is fully restless."""


class Scouts:
    """A scout leaves as the evaluation steps begin, and turns back at a round near its waypoint."""

    def __init__(self, batch: Batch, notebook: Notebook, detours: Detours) -> None:
        self._batch, self._notebook, self._detours = batch, notebook, detours
        self._waypoints = np.full(len(batch), -1)
        self._patience = np.zeros(len(batch), np.int64)
        self._unrest = np.ones(len(batch))
        self._least_chance = np.zeros(len(batch))

    def arrays(self) -> dict[str, object]:
        return {"waypoints": self._waypoints, "patience": self._patience, "unrest": self._unrest}

    @property
    def away(self) -> Bools:
        return self._waypoints >= 0

    def carry_on(self) -> None:
        rows = np.flatnonzero(self.away)
        self._detours.assign(rows, self._waypoints[rows])

    def stir(self, rows: Ints, *, look_again: bool = False) -> None:
        """Make robots as ready to scout as at the start, and perhaps where they have been."""
        self._unrest[rows] = 1.0
        if look_again:
            self._notebook.doubt_the_barren(rows)

    def keep_in_touch(self, rows: Ints, heard: int, slopes: Floats, imbalance: float) -> None:
        """Keep robots scouting if they are few, or if there is reason to talk to other camps."""
        least = max(_LEAST_UNREST, _FEW / heard)
        if self._batch.settings.radius < 1:
            now, doubled = crowding.log_factors(slopes, np.array([heard, 2 * heard]))
            least = max(least, _LONELY * (doubled > now), imbalance / _IMBALANCE)
            if not self._batch.settings.base_station:
                self._least_chance[rows] = min(_LOOKOUTS / heard, self._batch.settings.scouting / 2)
        self._unrest[rows] = np.maximum(self._unrest[rows], min(least, 1.0))

    def send(self, trial: Trial) -> None:
        """Send some robots off. The less one earns, the likelier it goes."""
        batch, k = self._batch, trial.iteration
        want = 1 - trial.returns(before_update=True) / largest_score(batch.settings)
        chance = batch.settings.scouting * want * np.where(want < 1, self._unrest, 1.0)
        chance = np.maximum(chance, self._least_chance)
        leaving = np.flatnonzero(~self.away & (batch.draw(Purpose.SCOUT, k) < chance))
        cells = trial.experience.pairs[batch.schedule.sampling - 1, leaving] // ACTIONS
        draws = batch.draw(Purpose.WAYPOINT, k)[leaving]
        self._waypoints[leaving] = self._notebook.destinations(leaving, cells, draws)
        self._patience[leaving] = batch.grid.cells
        self._unrest *= _CALMING
        self.carry_on()

    def recall(self, cells: Ints, sent_elsewhere: Bools) -> None:
        """End the trips of those who are there or hear from there, get no nearer, or move camp."""
        batch, rows = self._batch, np.flatnonzero(self.away)
        cells, goals = cells[rows], self._waypoints[rows]
        left = batch.routes.apart(cells, goals)
        heard = batch.grid.in_range(cells, goals, batch.settings.radius)
        heard &= self._notebook.ages[rows, goals] <= 1
        over = (left == 0) | heard | (left >= self._patience[rows])
        self._waypoints[rows[over | sent_elsewhere[rows]]] = -1
        self._patience[rows] = left
        self.carry_on()
