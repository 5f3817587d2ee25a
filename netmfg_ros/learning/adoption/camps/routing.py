"""How a robot that has a camp learns its policy: by evaluation and mirror ascent."""

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning import accelerator
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.evaluators.model import ModelEvaluator
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.mirror_ascent import mirror_ascent
from netmfg_ros.learning.routes import Routes
from netmfg_ros.learning.values import action_values, state_values

_DISTANCE_COST = 0.5
"""Per step and cell of distance, in parts of the camp's pay. With much less, a robot would rather
stay in a cell that pays as well than cross one that pays nothing."""
_PRIOR_TRIES = 4.0
"""An action is taken to go as those in other cells do, with the weight of this many tries."""


def leading_to_camps(routes: Routes, offers: Offers, chosen: Ints) -> Bools:
    """Say which offers may be adopted: the policy of a camp's member must lead there."""
    assert offers.news
    camps, tried = offers.news.camp, np.unique(chosen[chosen >= 0])
    sound, members = camps < 0, tried[camps[tried] >= 0]
    if len(members):
        sound[members] = routes.lead_to(offers.policies[members], camps[members])
    return sound


class Routing:
    """`camps` is each robot's camp, or -1. Those without one learn as the evaluator has them.

    `pay` [robot, cell] is what the robots have learnt and heard that cells pay.
    """

    def __init__(
        self, batch: Batch, experience: Experience, evaluator: Evaluator, pay: Floats
    ) -> None:
        assert isinstance(evaluator, ModelEvaluator)
        self._batch, self._experience, self._model, self._pay = batch, experience, evaluator, pay
        self.camps = np.full(len(batch), -1)
        #: Whose policy was made for another camp, or for none.
        self._stale = np.zeros(len(batch), dtype=bool)
        #: Whose policy is the floor plan's shortest ways, and has yet to be evaluated.
        self._untried = np.zeros(len(batch), dtype=bool)
        #: Who has had an update in this iteration, and whose moves went astray in it.
        self._improved, self._surprised = np.zeros((2, len(batch)), dtype=bool)

    def arrays(self) -> dict[str, object]:
        return {"camps": self.camps, "stale": self._stale, "untried": self._untried}

    def set_camps(self, camps: Ints) -> None:
        self._stale |= camps != self.camps
        self.camps[:] = camps

    def teachers(self, rows: Ints, own: Ints, camps: Ints, believed: Ints, offers: Offers) -> Ints:
        """Return the offer with the best σ in each robot's camp, or -1 where it keeps its policy.

        A robot takes that policy if its `own` offer scored less, is new, or is for another camp.
        One whose moves went astray keeps what it learnt from that, which a σ earned at rest lacks.
        """
        assert offers.news
        theirs, cells = offers.news.camp[believed], self._batch.grid.cells
        highest, best = np.full(cells + 1, -np.inf), np.full(cells + 1, len(offers.scores))
        np.maximum.at(highest, theirs, offers.scores[believed])
        winners = offers.scores[believed] == highest[theirs]
        np.minimum.at(best, theirs[winners], believed[winners])
        wanted = (offers.scores[own] < highest[camps]) | self._improved[rows]
        wanted = (wanted & ~self._surprised[rows]) | (camps != offers.news.camp[own])
        return np.where(wanted & (camps >= 0) & (highest[camps] > -np.inf), best[camps], -1)

    def adopted(self, rows: Ints) -> None:
        """Note that these robots have taken over a policy that suits their camp."""
        self._stale[rows] = self._untried[rows] = False

    def restart(self, policy: Floats, updated: Bools) -> None:
        """Replace stale policies with shortest ways, or with random moves if there is no camp."""
        if not len(rows := np.flatnonzero(self._stale & updated)):
            return
        self._stale[rows], self._untried[rows] = False, self.camps[rows] >= 0
        policy[rows[self.camps[rows] < 0]] = 1 / ACTIONS
        rows = rows[self.camps[rows] >= 0]
        policy[rows] = self._batch.routes.policies(self.camps[rows])

    def improve(self, policy: Floats, updated: Bools, away: Bools) -> None:
        """Update, in place, the policies of robots that have something new to learn from.

        A robot that came no nearer to its camp, and has found no other move to try, gives it up.
        """
        batch, s = self._batch, self._batch.settings
        buffer = self._experience.buffer(s.sample_steps, s.steps_per_sample)
        self._improved[:] = self._surprised[:] = False
        if not len(buffer.pairs):
            return
        resting = buffer.next_pairs == self.camps * ACTIONS
        rows = np.flatnonzero((self.camps >= 0) & (self._untried | ~resting.all(axis=0)))
        moved, camps = buffer.of(rows), self.camps[rows]
        surprised = self._model.moves.observe(rows, moved)
        self.restart(policy, updated)

        def ascend(rows: Ints) -> None:
            self._model.observe_rewards(rows, buffer.of(rows))
            q = self._action_values(rows, policy[rows])
            policy[rows] = mirror_ascent(policy[rows], q, rate=s.policy_rate)

        reached = moved.next_pairs // ACTIONS
        tried = policy[rows, reached[-1]].argmax(axis=1)
        due = rows[(surprised | self._untried[rows] | ~resting[-1, rows]) & updated[rows]]
        accelerator.for_each(ascend, self._model.blocks(due))
        self._untried[due], self._improved[due], self._surprised[rows] = False, True, surprised

        first, last = (batch.routes.apart(reached[step], camps) for step in (0, -1))
        stuck = (last >= first) & (reached != camps).all(axis=0) & ~away[rows]
        stuck &= policy[rows, reached[-1]].argmax(axis=1) == tried
        self._stale[rows[stuck]], self.camps[rows[stuck]] = True, -1
        self.restart(policy, updated)

    def _action_values(self, rows: Ints, policy: Floats) -> Floats:
        """Evaluate on the learnt pay and moves, with a charge for being far from the camp.

        No cell counts as better than the camp, since the plan decides who may change camps.
        """
        grid, discount, camps = self._batch.grid, self._batch.settings.discount, self.camps[rows]
        pay = self._pay[rows]
        own = np.maximum(pay[np.arange(len(rows)), camps], 1e-9)[:, None, None]
        extras = self._model.extras[rows]
        rewards = ((pay[..., None] + extras - extras[..., :1]) / own).clip(0.0, 1.0)
        rewards[np.arange(len(rows)), camps, 0] = 1.0
        rewards -= _DISTANCE_COST * self._batch.routes.distances(camps)[..., None]
        moves = self._model.moves.chances(rows, _PRIOR_TRIES, pooled=True)
        values = state_values(policy, rewards, moves, grid, discount=discount, error=1e-2)
        return action_values(values, rewards, moves, grid, discount=discount)
