"""How a robot that has a camp improves its policy: by mirror ascent on the way there."""

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.evaluators.model import ModelEvaluator
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.mirror_ascent import mirror_ascent, total
from netmfg_ros.learning.routes import Routes
from netmfg_ros.learning.values import blocks

_STEP_COST = 20.0
"""Enough that one step of mirror ascent at rate 1 turns any policy towards the camp."""
_TIE_BREAK = 0.1 * np.arange(ACTIONS)
"""Steps added to each action, so that a camp's robots agree on one of several equal ways."""
_PRIOR_TRIES = 2.0
"""An action is taken to do what it says, with the weight of this many tries."""


def leading_to_camps(routes: Routes, offers: Offers, chosen: Ints) -> Bools:
    """Say which offers may be adopted: the policy of a camp's member must lead there."""
    assert offers.news
    camps, tried = offers.news.camp, np.unique(chosen[chosen >= 0])
    sound, members = camps < 0, tried[camps[tried] >= 0]
    if len(members):
        sound[members] = routes.lead_to(offers.policies[members], camps[members])
    return sound


class Routing:
    """`camps` is each robot's camp, or -1. Those without one learn as the evaluator has them."""

    def __init__(self, batch: Batch, experience: Experience, evaluator: Evaluator) -> None:
        self._batch, self._experience = batch, experience
        assert isinstance(evaluator, ModelEvaluator)
        self._moves = evaluator.moves
        self.camps = np.full(len(batch), -1)
        #: Whose policy may no longer suit its camp, or its lack of one.
        self._stale = np.zeros(len(batch), dtype=bool)

    def arrays(self) -> dict[str, object]:
        return {"camps": self.camps, "stale": self._stale}

    def set_camps(self, camps: Ints) -> None:
        self._stale |= camps != self.camps
        self.camps[:] = camps

    def review(self, away: Bools) -> None:
        """Learn from moves that went wrong, and give up a camp that came no nearer."""
        batch, s = self._batch, self._batch.settings
        buffer = self._experience.buffer(s.sample_steps, s.steps_per_sample)
        if not len(buffer.pairs):
            return
        resting = self.camps * ACTIONS
        rows = np.flatnonzero((self.camps >= 0) & (buffer.next_pairs != resting).any(axis=0))
        buffer, camps = buffer.of(rows), self.camps[rows]
        self._stale[rows] |= self._moves.observe(rows, buffer)
        reached = buffer.next_pairs // ACTIONS
        first, last = (batch.routes.apart(reached[step], camps) for step in (0, -1))
        stuck = (last >= first) & (reached != camps).all(axis=0) & ~away[rows]
        self.camps[rows[stuck]] = -1

    def improve(self, policy: Floats, updated: Bools) -> None:
        """Improve, in place, the stale policies of the robots whose update succeeds."""
        batch, s = self._batch, self._batch.settings
        due = self._stale & updated
        policy[due & (self.camps < 0)] = 1 / ACTIONS  # its camp has stopped paying: look around
        self._stale[due] = False
        due_rows = np.flatnonzero(due & (self.camps >= 0))
        for part in blocks(len(due_rows), batch.grid.cells):
            rows = due_rows[part]
            rows = rows[~self._suits(policy, rows)]
            q = self._action_values(rows)
            policy[rows] = mirror_ascent(policy[rows], q, rate=s.policy_rate, entropy=s.entropy)
            self._stale[rows] = ~batch.routes.lead_to(policy[rows], self.camps[rows])

    def _suits(self, policy: Floats, rows: Ints) -> Bools:
        """Say whose policy takes shortest ways, with no sign yet that the floor plan misleads."""
        shortest = self._batch.routes.lead_to(policy[rows], self.camps[rows])
        return np.asarray(shortest & ~self._moves.counting[rows])

    def _action_values(self, rows: Ints) -> Floats:
        """Return Q [robot, cell, action]: lower the further from its camp an action leads."""
        grid = self._batch.grid
        steps = self._batch.routes.distances(self.camps[rows])
        further = (steps[:, grid.next_cell] - steps[..., None]).astype(np.float64)
        if (moves := self._moves.chances(rows, _PRIOR_TRIES)) is not None:
            further = total(moves * further[:, :, None, :])
        return -_STEP_COST * (further + _TIE_BREAK)
