"""A batch of robots going through the paper's Algorithm 2. One robot is a batch of one."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning import accelerator
from netmfg_ros.learning.actor import Actor
from netmfg_ros.learning.adoption import adoption_rule
from netmfg_ros.learning.adoption.rule import Offers
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.evaluators import EVALUATORS
from netmfg_ros.learning.experience import Buffer, Experience
from netmfg_ros.learning.mirror_ascent import mirror_ascent
from netmfg_ros.learning.scores import SCORES, Trial
from netmfg_ros.learning.scouting import Scouts
from netmfg_ros.settings.schema import Settings


class Learner:
    """Knows the floor plan, its robots' own cells, actions and rewards, and the offers heard.

    At each tick call `reward` for the step before, then `reach`, then `offer` and `adopt`
    if the schedule has an exchange, then `act`. Ticks may be skipped.
    """

    def __init__(self, settings: Settings, robots: Ints, policy: Floats | None = None) -> None:
        self.batch = batch = Batch(settings, robots)
        self.settings, self.robots, self.schedule = settings, robots, batch.schedule
        self.policy: Floats = np.empty((len(robots), batch.grid.cells, ACTIONS))
        self.policy[:] = 1 / ACTIONS if policy is None else policy
        self.experience = Experience(self.schedule.length, len(robots))
        self._evaluator = EVALUATORS[settings.learner](batch)
        self._adoption = adoption_rule(batch)
        self._scouts = Scouts(batch)
        self._actor = Actor(batch)
        self._scores: Floats | None = None
        accelerator.kernels(len(robots))  # compile now, before anyone waits for an answer
        self.begin(0)

    # Algorithm 2. The swarm's steps happen elsewhere, so the loop over k is `reach`, each
    # `yield` lets the robots act until that step of the iteration, and a round is two calls.

    def _run_iteration(self, k: int) -> Iterator[int]:
        s, schedule = self.settings, self.schedule

        # Fill the buffer with M_pg transitions.
        yield schedule.sampling
        buffer = self.experience.buffer(s.sample_steps, s.steps_per_sample)
        learners, updated = self._who_learns(buffer)

        # Evaluate the policy, and improve it by one step of mirror ascent.
        def improve(rows: slice) -> None:
            policy = self.policy[rows]
            q = self._evaluator.action_values(rows, policy, buffer.of(rows), k)
            better = mirror_ascent(policy, q, rate=s.policy_rate, entropy=s.entropy)
            policy[updated[rows]] = self._evaluator.explore(better)[updated[rows]]

        accelerator.for_each(improve, self._evaluator.blocks(learners))
        if not schedule.rounds:
            return

        # Score the new policy over E steps.
        trial = Trial(self.batch, k, self.experience, self.policy, updated)
        self._scouts.send(trial)
        yield schedule.sampling + schedule.evaluation
        self._scores = self._scouts.amend(SCORES[s.score](trial), trial)

    def offer(self, cells: Ints) -> Offers | None:
        """Return what these robots broadcast in a round, if anything."""
        return self._adoption.offer(cells, self.policy, self._scores, self._authors)

    def adopt(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        """Take over σ and π from `offers`, which include this batch's. Return from whom."""
        chosen = self._adoption.choose(tick, cells, offers)
        self.policy = offers.policies[chosen]
        if self._scores is not None:
            self._scores, self._authors = offers.scores[chosen], offers.authors[chosen]
        return offers.robots[chosen]

    # The rest keeps the algorithm in step with the ticks.

    def begin(self, iteration: int) -> None:
        """Start an iteration with an empty buffer."""
        self.iteration = iteration
        self.experience.clear()
        self._scouts.recall()
        self._scores = None
        self._authors = self.robots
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

    def behaviour(self) -> Floats:
        """Return the policies that robots act on now, which differ from their own for scouts."""
        return self._scouts.behaviour(self.policy)

    def act(self, tick: int, cells: Ints) -> Ints:
        actions = self._actor.pick(tick, self._scouts.chances(self.policy, cells))
        self.experience.note_actions(tick % self.schedule.length, cells, actions)
        return actions

    def reward(self, tick: int, rewards: Floats) -> None:
        self.experience.note_rewards(tick % self.schedule.length, rewards)

    def state(self) -> dict[str, Any]:
        """Return all that lasts from one iteration to the next, as arrays [robot, ...]."""
        return {"policy": self.policy, **self._evaluator.memory}

    def restore(self, state: dict[str, Any]) -> None:
        """Take over `state`. If it is of fewer robots, they are the first ones here."""
        for name, array in self.state().items():
            array[: len(state[name])] = state[name]

    def _who_learns(self, buffer: Buffer) -> tuple[int, Bools]:
        """Return how many of the first robots learn now, and whose update succeeds."""
        s = self.settings
        learners = int(self.robots[0] == 0) if self.schedule.central else len(self.robots)
        if not (s.learn and len(buffer.pairs)):
            learners = 0
        lucky = self.batch.draw(Purpose.FAILURE, self.iteration) >= s.update_failure
        return learners, (np.arange(len(self.robots)) < learners) & lucky
