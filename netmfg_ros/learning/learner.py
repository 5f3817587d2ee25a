"""A batch of robots going through the iterations. One robot is a batch of one."""

from typing import Any

import numpy as np

from netmfg_ros.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS, Grid
from netmfg_ros.learning import accelerator, scores, td
from netmfg_ros.learning.adoption import Offers, choose
from netmfg_ros.learning.draws import Purpose, pick, streams, uniform, words
from netmfg_ros.learning.evaluation import blocks
from netmfg_ros.learning.experience import Buffer, Experience
from netmfg_ros.learning.mirror_ascent import mirror_ascent, policy_entropy
from netmfg_ros.learning.model import Model, blank_memory
from netmfg_ros.learning.schedule import Schedule, temperature
from netmfg_ros.learning.scouting import heading_for
from netmfg_ros.learning.world import Steps
from netmfg_ros.settings.schema import Settings


class Learner:
    """Knows the floor plan, its robots' own cells, actions and rewards, and the offers heard.

    At each tick call `reward` for the step before, then `reach`, then `offer` and `adopt`
    if the schedule has an exchange, then `act`. Ticks may be skipped.
    """

    def __init__(self, settings: Settings, robots: Ints, policy: Floats | None = None) -> None:
        self.settings = settings
        self.schedule = Schedule.of(settings)
        self.grid = Grid(settings.grid_width, settings.grid_height, settings.walls)
        self.robots = robots
        self.policy: Floats = np.empty((len(robots), self.grid.cells, ACTIONS))
        self.policy[:] = 1 / ACTIONS if policy is None else policy
        self.experience = Experience(self.schedule.length, len(robots))
        self.keys = {purpose: streams(settings.seed, purpose, robots) for purpose in Purpose}
        self.memory = (
            blank_memory(len(robots), self.grid.cells) if settings.learner == "model" else {}
        )
        self._rows = np.arange(len(robots))
        self._drawn_from, self._draws = 0, np.empty((0, len(robots)))
        accelerator.kernels(len(robots))  # compile now, before anyone waits for an answer
        self.begin(0)

    def begin(self, iteration: int) -> None:
        """Start an iteration with an empty buffer."""
        self.iteration = iteration
        self.experience.clear()
        self._updated: Bools | None = None
        self._scores: Floats | None = None
        self._authors = self.robots
        self._scouts: Ints = self._rows[:0]
        self._routes = self.policy[:0]

    def behaviour(self) -> Floats:
        """Return the policies that robots act on now, which differ from their own for scouts."""
        if not len(self._scouts):
            return self.policy
        behaviour = self.policy.copy()
        behaviour[self._scouts] = self._routes
        return behaviour

    def act(self, tick: int, cells: Ints) -> Ints:
        chances = self.policy[self._rows, cells]
        if len(self._scouts):
            chances[self._scouts] = self._routes[np.arange(len(self._scouts)), cells[self._scouts]]
        if not 0 <= tick - self._drawn_from < len(self._draws):
            ahead = np.arange(tick, tick + max(1, min(256, 20_000 // len(cells))))
            self._drawn_from, self._draws = tick, uniform(self.keys[Purpose.ACTION], ahead[:, None])
        actions = pick(chances, self._draws[tick - self._drawn_from])
        self.experience.note_actions(tick % self.schedule.length, cells, actions)
        return actions

    def reward(self, tick: int, rewards: Floats) -> None:
        self.experience.note_rewards(tick % self.schedule.length, rewards)

    def remember(self, steps: Steps) -> None:
        """Stand in for `act` and `reward` over steps that were taken with `behaviour`."""
        first = steps.first % self.schedule.length
        rows, robots = slice(first, first + len(steps.cells)), len(self.robots)
        self.experience.note_actions(rows, steps.cells[:, :robots], steps.actions[:, :robots])
        self.experience.note_rewards(rows, steps.rewards[:, :robots])

    def reach(self, tick: int) -> None:
        """Do whatever is due by this tick."""
        self._catch_up(tick)
        if tick // self.schedule.length != self.iteration:
            self.begin(tick // self.schedule.length)
            self._catch_up(tick)

    def _catch_up(self, tick: int) -> None:
        step = tick - self.iteration * self.schedule.length
        if self._updated is None and step >= self.schedule.sampling:
            self._updated = self._update()
            self._send_scouts()
        if self._updated is not None and self._scores is None and self.schedule.rounds:  # noqa: SIM102
            if step >= self.schedule.sampling + self.schedule.evaluation:
                self._scores = self._score(self._updated)

    def offer(self, cells: Ints) -> Offers | None:
        """Return what these robots broadcast. In `central`, only robot 0 has anything to say."""
        if self._scores is not None:
            return Offers(self.robots, cells, self._scores, self._authors, self.policy)
        if self.schedule.central and self.robots[0] == 0:
            return Offers(self.robots[:1], cells[:1], np.zeros(1), self.robots[:1], self.policy[:1])
        return None

    def adopt(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        """Adopt from `offers`, which include this batch's own. Return whom each robot chose."""
        if self.schedule.central:
            chosen = np.zeros_like(self.robots)
        else:
            chosen = choose(
                offers,
                cells,
                uniform(self.keys[Purpose.ADOPT], tick),
                self.grid,
                radius=self.settings.radius,
                temperature=temperature(self.settings, self.iteration),
            )
            self._scores, self._authors = offers.scores[chosen], offers.authors[chosen]
        self.policy = offers.policies[chosen]
        return offers.robots[chosen]

    def state(self) -> dict[str, Any]:
        """Return all that lasts from one iteration to the next, as arrays [robot, ...]."""
        return {"policy": self.policy, **self.memory}

    def restore(self, state: dict[str, Any]) -> None:
        """Take over `state`. If it is of fewer robots, they are the first ones here."""
        for name, array in self.state().items():
            array[: len(state[name])] = state[name]

    def _draw(self, purpose: Purpose) -> Floats:
        return uniform(self.keys[purpose], self.iteration)

    def _bonus(self, policy: Floats) -> Floats | None:
        return self.settings.entropy * policy_entropy(policy) if self.settings.entropy else None

    def _update(self) -> Bools:
        """Evaluate and improve the policy. Return which robots' updates succeeded."""
        s = self.settings
        buffer = self.experience.buffer(s.sample_steps, s.steps_per_sample)
        learners = int(self.robots[0] == 0) if self.schedule.central else len(self.robots)
        if not (s.learn and len(buffer.pairs)):
            learners = 0
        updated = (self._rows < learners) & (self._draw(Purpose.FAILURE) >= s.update_failure)
        if s.learner == "model":
            parts = blocks(learners, self.grid.cells)

            def plan(some: slice) -> None:
                for rows in parts[some]:
                    self._plan(buffer, rows, updated)

            accelerator.in_threads(plan, len(parts), steps_each=400_000)
        elif updated.any():
            self._learn_by_td(buffer, slice(None) if updated.all() else updated)
        return updated

    def _learn_by_td(self, buffer: Buffer, rows: slice | Bools) -> None:
        s = self.settings
        policy, buffer = self.policy[rows], buffer.of(rows)
        if (bonus := self._bonus(policy)) is not None:
            earned = buffer.rewards + bonus[np.arange(len(policy)), buffer.pairs // ACTIONS]
            buffer = Buffer(buffer.pairs, earned, buffer.next_pairs)
        q = np.full(policy.shape, scores.largest_reward(s) / (1 - s.discount))
        if s.learner == "replay":
            keys = words(self.keys[Purpose.SHUFFLE][rows], self.iteration)
            td.replay(q, buffer, keys, passes=s.replay_passes, rate=s.td_rate, discount=s.discount)
        else:
            rates = np.full(len(buffer.pairs), s.td_rate)
            if s.td_offset:
                rates = td.falling_rates(len(rates), offset=s.td_offset, discount=s.discount)
            td.online(q, buffer, rates=rates, discount=s.discount)
        self.policy[rows] = mirror_ascent(policy, q, rate=s.policy_rate, entropy=s.entropy)

    def _plan(self, buffer: Buffer, rows: slice, updated: Bools) -> None:
        s = self.settings
        model, policy = Model(self.memory, rows, self.grid), self.policy[rows]
        model.observe(buffer.of(rows), reward_memory=s.reward_memory)
        q = model.action_values(policy, self._bonus(policy), discount=s.discount)
        better = mirror_ascent(policy, q, rate=s.policy_rate, entropy=s.entropy)
        mixed = (1 - s.exploration) * better + s.exploration / ACTIONS
        policy[updated[rows]] = mixed[updated[rows]]

    def _return(self, first: int, last: int) -> Floats:
        steps = range(max(first, 0), last)
        bonus = self._bonus(self.policy)
        return self.experience.discounted_return(steps, self.settings.discount, bonus)

    def _home_return(self) -> Floats:
        """Return the σ that the last sampling steps would have earned."""
        sampling = self.schedule.sampling
        return self._return(sampling - self.schedule.evaluation, sampling)

    def _send_scouts(self) -> None:
        s = self.settings
        if not (s.scouting and s.learner == "model" and s.score == "return"):
            return
        if self.schedule.rounds and s.radius < 1:  # at radius 1 nobody is out of range
            want = 1 - self._home_return() / scores.largest_score(s)
            self._scouts = np.flatnonzero(self._draw(Purpose.SCOUT) < s.scouting * want)
            waypoints = self.grid.open_cells(self._draw(Purpose.WAYPOINT)[self._scouts])
            self._routes = heading_for(waypoints, self.grid)

    def _score(self, updated: Bools) -> Floats:
        if self.settings.score == "random":
            return self._draw(Purpose.SCORE)
        sampling = self.schedule.sampling
        returns = self._return(sampling, sampling + self.schedule.evaluation)
        if self.settings.score == "priority":
            return scores.priority(self.robots, updated, returns)
        if len(self._scouts):
            returns[self._scouts] = self._home_return()[self._scouts]
        return returns
