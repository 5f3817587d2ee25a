"""All that learning gets from the radio passes through here, where the radius is applied."""

from collections import deque

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose, uniform
from netmfg_ros.protocol.packets import Update
from netmfg_ros.settings.schema import MAX_ROBOTS
from netmfg_ros.world.swarm_estimate import SILENCE, SwarmEstimate

_SOURCES = 3
_STRIDE = 7919
"""A prime, so that each speaker of a group has its turn."""
_KEPT = 6
"""Updates per sender, so that a listener that missed the last has an earlier one."""


class Receiver:
    def __init__(self, batch: Batch) -> None:
        self.estimate = SwarmEstimate(batch.settings, batch.grid, batch.robots)
        self._batch = batch
        self._steps = 0
        self._range: tuple[Ints, Bools] | None = None
        self._offers: dict[int, deque[tuple[int, Offers, Bools]]] = {}

    def age(self) -> None:
        """Let one step pass."""
        self._steps += 1
        self.estimate.age()

    def counts(self, cells: Ints) -> Floats:
        """Return how many robots each robot, in `cells`, believes there are: [robot, cell]."""
        return self.estimate.counts(cells, self._near(cells))

    def _near(self, cells: Ints) -> Bools:
        """Say which cells are in range, as [robot, cell]."""
        if self._range is None or self._range[0] is not cells:
            grid, radius = self._batch.grid, self._batch.settings.radius
            self._range = cells, grid.in_range(cells[:, None], np.arange(grid.cells), radius)
        return self._range[1]

    def hear(self, update: Update, cells: Ints) -> None:
        """Give an update to the robots, in `cells`, that are in range and do not miss it."""
        batch, offers, near = self._batch, update.offers, self._near(cells)
        first, heard = int(offers.robots[0]), near[:, offers.cells] | near[:, update.origins]
        if loss := batch.settings.message_loss:
            times = update.serial * MAX_ROBOTS + offers.robots
            lucky = uniform(batch.keys[Purpose.LOSS][:, None], times) >= loss
            heard &= lucky | (batch.robots[:, None] == offers.robots)
        if not len(rows := np.flatnonzero(heard.any(axis=1))):
            return
        self.estimate.note_heard(first, offers.cells, update.serial, heard)
        # A few speakers a step are enough to learn of others from, and keep the work linear.
        turn = update.serial + first + rows[0]
        if update.relayed and turn % max(len(self._offers) // _SOURCES, 1) == 0:
            shifts = turn * _STRIDE + rows[:, None] + np.arange(heard.shape[1])
            speakers = (heard[rows] * (1 + shifts % heard.shape[1])).argmax(axis=1)
            self.estimate.note_relayed(rows, update.relayed, speakers)
        kept = self._offers.setdefault(first, deque(maxlen=_KEPT))
        if kept and len(kept[0][1].robots) != len(offers.robots):
            kept.clear()
        kept.appendleft((self._steps, offers, heard))

    def offers(self) -> Offers:
        """Return each listener's newest offer from each robot, unless that is old."""
        parts = []
        for kept in self._offers.values():
            lacking = np.ones_like(kept[0][2])
            for step, offers, heard in kept:
                if self._steps - step > SILENCE or not lacking.any():
                    break
                if (new := heard & lacking).any():
                    parts.append((offers, new))
                    lacking &= ~heard
        return Offers.as_heard(parts)
