"""A batch of robots going through the paper's Algorithm 2. One robot is a batch of one."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning import accelerator
from netmfg_ros.learning.actor import Actor
from netmfg_ros.learning.adoption import rule_of
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.evaluators import EVALUATORS
from netmfg_ros.learning.experience import Buffer, Experience
from netmfg_ros.learning.mirror_ascent import mirror_ascent
from netmfg_ros.learning.scores import Trial
from netmfg_ros.settings.schema import Settings

_ADDED_ARRAYS = {"untried", "known_noisy", "recent_pairs", "recent_rewards", "recent_unknown"}
"""Checkpoints of release 0.2 lack these, and a robot can go on without them."""


class Learner:
    """Knows the floor plan, its robots' own cells, actions and rewards, and the offers heard.

    At each tick call `reward` for the step before, then `reach`, then `offer`, `choose` and
    `adopt` if the schedule has an exchange, then `act`. Ticks may be skipped.
    """

    def __init__(self, settings: Settings, robots: Ints, policy: Floats | None = None) -> None:
        self.batch = batch = Batch(settings, robots)
        self.settings, self.robots, self.schedule = settings, robots, batch.schedule
        self.policy: Floats = np.empty((len(robots), batch.grid.cells, ACTIONS))
        self.policy[:] = 1 / ACTIONS if policy is None else policy
        self.experience = Experience(self.schedule.length, len(robots))
        self._evaluator = EVALUATORS[settings.learner](batch)
        self._rule = rule_of(settings)(batch, self.experience, self._evaluator)
        self._actor = Actor(batch)
        self._scores: Floats | None = None
        accelerator.kernels(len(robots))  # compile now, before anyone waits for an answer
        self.begin(0)

    # Algorithm 2. The swarm's steps happen elsewhere, so the loop over k is `reach`, each
    # `yield` lets the robots act until that step of the iteration, and a round is three calls.

    def _run_iteration(self, k: int) -> Iterator[int]:
        s, schedule = self.settings, self.schedule

        # Fill the buffer with M_pg transitions.
        yield schedule.sampling
        buffer = self.experience.buffer(s.sample_steps, s.steps_per_sample)
        learners, updated = self._who_learns(buffer)

        # Evaluate the policy, and improve it by one step of mirror ascent.
        def improve(rows: Ints) -> None:
            q = self._evaluator.action_values(rows, self.policy[rows], buffer.of(rows), k)
            better = mirror_ascent(self.policy[rows], q, rate=s.policy_rate, entropy=s.entropy)
            self.policy[rows[updated[rows]]] = self._evaluator.explore(better)[updated[rows]]

        accelerator.for_each(improve, self._evaluator.blocks(learners))
        if not schedule.rounds:
            return

        # Score the new policy over E steps.
        trial = Trial(self.batch, k, self.experience, self.policy, updated)
        self._rule.before_trial(trial)
        yield schedule.sampling + schedule.evaluation
        self._scores = self._rule.score(trial)

    def offer(self, tick: int, cells: Ints) -> Offers | None:
        """Return what these robots broadcast in a round, if anything."""
        return self._rule.offer(tick, cells, self.policy, self._scores, self._authors)

    def choose(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        """Return the offers that each robot would adopt, as [robot, preference], or -1 for none.

        `offers` include this batch's. Their policies are not looked at, and need not be there.
        """
        return self._rule.choose(tick, cells, offers).reshape(len(cells), -1)

    def adopt(self, offers: Offers, chosen: Ints) -> Ints:
        """Take over σ and π from the first `chosen` offer that is sound. Return from whom."""
        usable = np.append(self._rule.accepts(offers, chosen), False)[chosen]
        rows = np.flatnonzero(usable.any(axis=1))
        taken, sources = chosen[rows, usable[rows].argmax(axis=1)], self.robots.copy()
        sources[rows] = offers.robots[taken]
        others = sources[rows] != self.robots[rows]
        rows, taken = rows[others], taken[others]
        self.policy[rows] = offers.policies[taken]
        if self._scores is not None:
            self._scores[rows] = offers.scores[taken]
            self._authors[rows] = offers.authors[taken]
        self._rule.after_adoption(self.policy, rows)
        return sources

    # The rest keeps the algorithm in step with the ticks.

    def begin(self, iteration: int) -> None:
        """Start an iteration with an empty buffer."""
        self.iteration = iteration
        self.experience.clear()
        self._rule.begin()
        self._scores = None
        self._authors = self.robots.copy()
        self._stages = self._run_iteration(iteration)
        self._due: int | None = next(self._stages)

    def reach(self, tick: int) -> None:
        """Do whatever is due by this tick."""
        step = tick - self.iteration * self.schedule.length
        while self._due is not None and step >= self._due:
            self._due = next(self._stages, None)
        if tick // self.schedule.length != self.iteration:
            self.begin(tick // self.schedule.length)
            self.reach(tick)

    def behaviour(self) -> AbstractContextManager[Floats]:
        """Lend the policies that robots act on now, which differ from their own for scouts."""
        return self._rule.detours.laid_over(self.policy)

    def act(self, tick: int, cells: Ints) -> Ints:
        actions = self._actor.pick(tick, self._rule.detours.chances(self.policy, cells))
        self.experience.note_actions(tick % self.schedule.length, cells, actions)
        return actions

    def reward(
        self, tick: int, rewards: Floats, counted: tuple[Ints, Floats] | None = None
    ) -> None:
        """If robots count for themselves, `counted` is how many are in their cell, and in all."""
        experience = self.experience
        experience.note_rewards(step := tick % self.schedule.length, rewards)
        if counted:
            experience.note_counts(step, *counted)

    def standing_offer(self, tick: int, cells: Ints, last: Offers | None) -> Offers:
        """Return the offer to repeat between rounds: the `last` one's, or a new one if none."""
        if last is None:
            scores = np.zeros(len(cells)) if self._scores is None else self._scores.copy()
            last = Offers(self.robots, cells, scores, self._authors.copy(), self.policy.copy())
        return replace(last, cells=cells, news=self._rule.latest_news(tick, cells))

    def state(self) -> dict[str, Any]:
        """Return all that lasts from one iteration to the next, as arrays [robot, ...]."""
        return {"policy": self.policy, **self._evaluator.memory, **self._rule.memory}

    def restore(self, state: dict[str, Any]) -> None:
        """Take over `state`. If it is of fewer robots, they are the first ones here."""
        for name, array in self.state().items():
            if name in state or name not in _ADDED_ARRAYS:
                array[: len(state[name])] = state[name]

    def _who_learns(self, buffer: Buffer) -> tuple[Ints, Bools]:
        """Return the rows that evaluate their policy now, and whose update succeeds."""
        s = self.settings
        eligible = (self.robots == 0) | (not self.schedule.central)
        eligible &= s.learn and len(buffer.pairs) > 0
        eligible &= ~self.experience.unknown[self.experience.paid].any(axis=0)
        succeeds = self.batch.draw(Purpose.FAILURE, self.iteration) >= s.update_failure
        return np.flatnonzero(eligible & self._rule.undecided()), eligible & succeeds


LearnerFactory = Callable[[Settings, Ints, Floats | None], Learner]
"""`Learner` itself, or something that takes the same arguments."""
