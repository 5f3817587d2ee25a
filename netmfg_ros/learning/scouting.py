"""Trips that bring camps into radio range of each other. Beyond the paper.

While the others score their policy, a scout drives to a random cell and takes part in
the rounds from there. It offers the σ that it earned at home just before leaving.
"""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.mirror_ascent import total
from netmfg_ros.learning.scores import Trial, largest_score


class Scouts:
    """The robots of a batch that follow a route for now, and not their policy."""

    def __init__(self, batch: Batch) -> None:
        s = batch.settings
        self._batch = batch
        # At radius 1 nobody is out of range.
        self._wanted = s.scouting and s.learner == "model" and s.score == "return" and s.radius < 1
        self._everyone = np.arange(len(batch))
        self.recall()

    def recall(self) -> None:
        self._rows: Ints = self._everyone[:0]
        self._routes: Floats = np.empty(0)

    def send(self, trial: Trial) -> None:
        """Send some robots off. The less one earns at home, the likelier it goes."""
        batch, k = self._batch, trial.iteration
        if self._wanted:
            want = 1 - trial.returns(before_update=True) / largest_score(batch.settings)
            self._rows = np.flatnonzero(
                batch.draw(Purpose.SCOUT, k) < batch.settings.scouting * want
            )
            waypoints = batch.grid.open_cells(batch.draw(Purpose.WAYPOINT, k)[self._rows])
            self._routes = heading_for(waypoints, batch.grid)

    def amend(self, scores: Floats, trial: Trial) -> Floats:
        """Return `scores`, with the σ that each scout earned at home in place of its own."""
        if len(self._rows):
            scores[self._rows] = trial.returns(before_update=True)[self._rows]
        return scores

    def behaviour(self, policy: Floats) -> Floats:
        """Return `policy` [robot, cell, action] with the scouts' routes laid over it."""
        if not len(self._rows):
            return policy
        behaviour = policy.copy()
        behaviour[self._rows] = self._routes
        return behaviour

    def chances(self, policy: Floats, cells: Ints) -> Floats:
        """Return the rows of `behaviour` for robots in `cells`, as [robot, action]."""
        chances: Floats = policy[self._everyone, cells]
        if len(self._rows):
            chances[self._rows] = self._routes[self._everyone[: len(self._rows)], cells[self._rows]]
        return chances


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
