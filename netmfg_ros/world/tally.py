"""What the world can say about an iteration without seeing any policy."""

import math
from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.games.grid import ACTIONS, Grid
from netmfg_ros.learning.experience import Steps
from netmfg_ros.learning.schedule import Schedule


@dataclass(frozen=True)
class Summary:
    """Means over an iteration's sampling steps. `distribution` [cell] is μ̄."""

    iteration: int
    robots: int
    average_return: float
    mean_reward: float
    distribution: Floats


@dataclass(frozen=True)
class Activity:
    """The part of all the iteration's steps that were moves, and the `wanted` shares [cell]."""

    move_share: float = math.nan
    wanted: Floats | None = None
    #: How far robots' own estimates of μ were out, if they make any.
    estimate_error: float = math.nan


class Tally:
    """Adds up one iteration. It gives the same bits step by step as in blocks."""

    def __init__(self, schedule: Schedule, grid: Grid, discount: float) -> None:
        self._leaves = (grid.next_cell != np.arange(grid.cells)[:, None]).ravel()
        self._moves = self._steps = 0
        self._schedule = schedule
        self._discounts = discount ** np.arange(schedule.sampling)
        self._paid = np.zeros(schedule.sampling)
        self._present = np.zeros(schedule.sampling)
        self._visits = np.zeros(grid.cells, dtype=np.int64)

    def add(self, steps: Steps) -> None:
        """Count steps that lie all within the sampling steps, or all outside."""
        self._moves += int(self._leaves.take(steps.cells * ACTIONS + steps.actions).sum())
        self._steps += steps.cells.size
        first = steps.first % self._schedule.length
        if first < self._schedule.sampling:
            rows = slice(first, first + len(steps.cells))
            self._paid[rows] = np.nansum(steps.rewards, axis=1)
            self._present[rows] = steps.cells.shape[1]
            self._visits += np.bincount(steps.cells.ravel(), minlength=len(self._visits))

    @property
    def has_samples(self) -> bool:
        return bool(self._present.any())

    def close(self, iteration: int, robots: int, wanted: Floats | None) -> tuple[Summary, Activity]:
        """Return the iteration's summary, and start afresh."""
        seen = self._present > 0  # all of them, but for an observer that came late
        discounts = self._discounts[: seen.sum()]
        summary = Summary(
            iteration=iteration,
            robots=robots,
            average_return=math.fsum(discounts * self._paid[seen] / self._present[seen]),
            mean_reward=math.fsum(self._paid) / float(self._present.sum()),
            distribution=self._visits / self._visits.sum(),
        )
        activity = Activity(self._moves / self._steps, wanted)
        self.clear()
        return summary, activity

    def clear(self) -> None:
        self._paid[:] = self._present[:] = self._visits[:] = self._moves = self._steps = 0
