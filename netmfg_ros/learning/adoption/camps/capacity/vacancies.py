"""Which cell a robot makes for: the nearest that has room, and may pay more than its camp."""

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.camps.capacity.floor_memory import FloorMemory
from netmfg_ros.learning.adoption.camps.capacity.hearing import Hearing
from netmfg_ros.learning.adoption.camps.cell_memory import drawn
from netmfg_ros.learning.adoption.camps.survey import OLDEST
from netmfg_ros.learning.routes import Routes

_LEAST_GAIN = 1.02
_UNTRIED = 2.0
"""What a cell that nobody has tried is worth: more than any pay."""
_NEARNESS = 4
"""A paid robot looks at one better cell a round, with a chance that falls by this power."""


class Vacancies:
    """One round's view. Arrays are [robot, cell], and `worth` is what a cell would pay one more."""

    def __init__(self, memory: FloorMemory, hearing: Hearing, capacity: int) -> None:
        self._memory, self._hearing, self._capacity = memory, hearing, capacity
        claims, untried = memory.members + hearing.coming, memory.heads == 0
        self._open = ~memory.obstacles
        self._held = np.where(untried, _UNTRIED, memory.pay_with(claims)) * self._open
        self._worth = np.where(untried, _UNTRIED * (claims == 0), memory.pay_with(claims + 1))
        self._worth *= self._open & (claims < capacity)

    def choose(self, rows: Ints, routes: Routes, *, given_up: Bools, draws: Floats) -> Ints:
        """Return the camps of the robots in `rows`, which all go by `routes`."""
        hearing, memory = self._hearing, self._memory
        camps, cells = hearing.news.camp[hearing.own[rows]], hearing.cells[rows]
        left = routes.apart(cells, np.where(camps < 0, cells, camps))
        lost = (camps < 0) | given_up[rows] | (left >= self._open.shape[1])
        lost |= self._is_outbid(rows, camps, left, routes)
        held = self._held[rows, camps] * ~lost
        # What paid nothing long ago is worth a look, to a robot that is on its way there.
        held[(held == 0) & ~lost & (left > 0) & (memory.ages[rows, camps] == OLDEST)] = _UNTRIED

        unpaid = held == 0
        camps[unpaid] = self._nearest(rows[unpaid], routes)
        better = (self._worth[rows] > _LEAST_GAIN * held[:, None]) & hearing.in_range[rows]
        paid = np.flatnonzero(~unpaid & (left == 0) & better.any(axis=1))
        goals = self._if_nearest(rows[paid], better[paid], routes, draws[rows[paid]])
        camps[paid] = np.where(goals < 0, camps[paid], goals)
        return camps

    def _is_outbid(self, rows: Ints, camps: Ints, left: Ints, routes: Routes) -> Bools:
        """Of the robots that want one cell, the nearest get it, and then the lowest numbers."""
        hearing, memory = self._hearing, self._memory
        mine, others = np.nonzero(hearing.hears[rows] & (hearing.news.camp == camps[:, None]))
        theirs = routes.apart(hearing.offers.cells[others], np.maximum(camps[mine], 0))
        ahead = (theirs < left[mine]) | (
            (theirs == left[mine]) & (others < hearing.own[rows[mine]])
        )
        unheard = np.maximum(memory.members[rows, camps] - hearing.resting[rows, camps], 0)
        return np.asarray(np.bincount(mine[ahead], minlength=len(rows)) + unheard >= self._capacity)

    def _nearest(self, rows: Ints, routes: Routes) -> Ints:
        """An untried cell out of range comes last, since others have probably tried it."""
        hearing, memory = self._hearing, self._memory
        cells, each, never = hearing.cells[rows], np.arange(len(rows)), self._open.shape[1]
        steps, untried = routes.distances(cells), memory.heads[rows] == 0
        wanted = (self._worth[rows] > 0) & (steps < never)
        stays = hearing.resting[rows, cells] < self._capacity
        wanted[each, cells] = stays & (self._held[rows, cells] > 0)
        steps = steps + never * (untried & ~hearing.in_range[rows])
        goals = np.where(wanted, steps, 2 * never).argmin(axis=1)
        # With nowhere to go a robot stands. But if no cell pays, or company may, it looks around.
        may_stand = (memory.rewards[rows] > 0).any(axis=1)
        may_stand &= (self._capacity == 1) | (memory.slopes[rows, 0] <= 0)
        return np.where(wanted.any(axis=1), goals, np.where(may_stand, cells, -1))

    def _if_nearest(self, rows: Ints, better: Bools, routes: Routes, draws: Floats) -> Ints:
        """Draw a `better` cell for each, or -1 if a nearer robot would gain by going there too."""
        hearing = self._hearing
        steps = routes.distances(hearing.cells[rows])
        goals = drawn(better * (steps < better.shape[1]) / (1.0 + steps) ** _NEARNESS, draws)
        places, to = hearing.offers.cells, np.maximum(goals, 0)
        theirs, own = routes.distances(to)[:, places], steps[np.arange(len(rows)), to][:, None]
        earlier = np.arange(len(places)) < hearing.own[rows, None]
        rivals = hearing.hears[rows] & hearing.at_camp & (theirs > 0)
        rivals &= (theirs < own) | ((theirs == own) & earlier)
        rivals &= _LEAST_GAIN * self._held[rows][:, places] < self._worth[rows, to][:, None]
        return np.where(rivals.any(axis=1) | (own[:, 0] == 0), -1, goals)
