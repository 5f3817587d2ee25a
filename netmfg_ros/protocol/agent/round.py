"""One round of adoption: offer, hear the neighbours out, choose, fetch what was chosen, adopt."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.learner import Learner
from netmfg_ros.protocol.radio.radio import Radio

_TRIES = 12


class Neighbourhood(Protocol):
    """Knows which agents are in range, and what they have offered."""

    #: The seconds for which a round may wait for them.
    patience: float

    def say(self, offers: Offers | None, tick: int, cells: Ints) -> None:
        """Begin a round with this agent's own offers."""

    def is_heard_out(self) -> bool: ...

    def remind(self) -> None:
        """Ask again those that have not been heard."""

    def offers(self) -> Offers | None:
        """Return all that can be chosen from, this agent's own included."""


class _Choice(NamedTuple):
    offers: Offers
    chosen: Ints
    #: The offers that any robot has chosen.
    rows: Ints


class Round:
    """Call `poll` until it is over. Then `sources` says whom each robot adopted from, if anyone.

    Once patience has run out it goes on with what has come, and is no longer `whole`.
    """

    def __init__(
        self,
        learner: Learner,
        radio: Radio,
        neighbourhood: Neighbourhood,
        tick: int,
        cells: Ints,
        now: float,
    ) -> None:
        self.sources: Ints | None = None
        self.whole = True
        self._learner, self._radio, self._neighbourhood = learner, radio, neighbourhood
        self._tick, self._cells = tick, cells
        self._ends, self._asked = now + neighbourhood.patience, now
        self._choice: _Choice | None = None
        self.own = learner.offer(tick, cells)
        neighbourhood.say(self.own, tick, cells)

    @property
    def due(self) -> float:
        """When `poll` must next be called, if no message comes."""
        if self._choice and not self._radio.policies.is_fetching:
            return -math.inf
        return min(self._ends, self._asked + self._neighbourhood.patience / _TRIES)

    def poll(self, now: float) -> bool:
        """Say whether the round is over."""
        policies, overdue = self._radio.policies, now >= self._ends
        if not self._choice:
            if not (self._neighbourhood.is_heard_out() or overdue):
                if self._may_ask(now):
                    self._neighbourhood.remind()
                return False
            self.whole = self._neighbourhood.is_heard_out()
            if not (offers := self._neighbourhood.offers()):
                return True
            self._choice, overdue = self._choose(offers), False
            self._asked, self._ends = -math.inf, max(self._ends, now + self._grace)
        if policies.is_fetching and not overdue:
            if self._may_ask(now):
                policies.ask()
            return False
        self.whole &= not policies.is_fetching
        self._adopt(*self._choice)
        return True

    @property
    def _grace(self) -> float:
        """A neighbour that never spoke must not cost the policies of those that did."""
        return self._neighbourhood.patience / 3

    def _may_ask(self, now: float) -> bool:
        if due := now >= self._asked + self._neighbourhood.patience / _TRIES:
            self._asked = now
        return due

    def _choose(self, offers: Offers) -> _Choice:
        assert offers.digests is not None
        chosen = self._learner.choose(self._tick, self._cells, offers)
        rows = np.unique(chosen[chosen >= 0])
        self._radio.policies.want(offers.digests[rows], self._radio.agents_of(offers.robots[rows]))
        return _Choice(offers, chosen, rows)

    def _adopt(self, offers: Offers, chosen: Ints, rows: Ints) -> None:
        assert offers.digests is not None
        here, policies = self._radio.policies.held(offers.digests[rows])
        places = np.full(len(offers.robots) + 1, -1)
        places[rows[here]] = np.arange(len(policies))
        usable = offers.with_policies(rows[here], policies)
        self.sources = self._learner.adopt(usable, places[chosen])
