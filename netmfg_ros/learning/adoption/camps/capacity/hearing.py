"""Who hears whom in one round, and where that puts the others."""

from functools import cached_property

import numpy as np

from netmfg_ros.common.arrays import Bools, Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.batch import Batch


class Hearing:
    """`hears` is [listener, offer], and includes each listener's `own` offer.

    Tables of cells are [listener, cell], and count only the offers that a listener hears.
    """

    def __init__(self, batch: Batch, cells: Ints, offers: Offers) -> None:
        assert offers.news
        self.cells, self.offers, self.news = cells, offers, offers.news
        self.own, grid = offers.own(batch.robots), batch.grid
        self.rows = np.arange(len(cells))
        self.in_range: Bools = grid.in_range(
            cells[:, None], np.arange(grid.cells), batch.settings.radius
        )
        self.hears: Bools = self.in_range[:, offers.cells]
        if offers.heard is not None:
            self.hears &= offers.heard
        self.at_camp: Bools = self.news.camp == offers.cells

    def pairs(self, chosen: Bools) -> tuple[Ints, Ints]:
        """Return each listener with each of the `chosen` [offer] that it hears."""
        offers = np.flatnonzero(chosen)
        rows, columns = np.nonzero(self.hears[:, offers])
        return rows, offers[columns]

    def count(self, cells: Ints, chosen: Bools | bool = True) -> Ints:
        """Count the `chosen` offers by their `cells` [offer], where -1 is none."""
        rows, offers = self.pairs((cells >= 0) & chosen)
        slots = rows * self.in_range.shape[1] + cells[offers]
        return np.bincount(slots, minlength=self.in_range.size).reshape(self.in_range.shape)

    @cached_property
    def present(self) -> Ints:
        """The robots in each cell."""
        return self.count(self.offers.cells)

    @cached_property
    def resting(self) -> Ints:
        """Those of them that have their camp there."""
        return self.count(self.offers.cells, self.at_camp)

    @cached_property
    def coming(self) -> Ints:
        """The robots that are on their way to a camp in each cell."""
        return self.count(self.news.camp, ~self.at_camp)

    @cached_property
    def heads(self) -> Ints:
        """The robots that each cell held when it last paid."""
        if not self.news.heads.any():
            return self.count(self.news.cell)
        heads = np.zeros(self.in_range.shape, np.int64)
        rows, offers = self.pairs(self.news.still)
        heads[rows, self.news.cell[offers]] = np.maximum(self.news.heads[offers], 1)
        return heads
