"""An agent's side of the protocol: it feeds a learner from the world and from the radio."""

import math
from collections.abc import Callable
from typing import Any

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.learner import Learner, LearnerFactory
from netmfg_ros.protocol.inbox import Inbox, Said, speakers
from netmfg_ros.protocol.messages import (
    Adoption,
    Answer,
    Broadcast,
    Dropped,
    Hello,
    Observation,
    Report,
    RewardBroadcast,
    Stamp,
    Status,
)
from netmfg_ros.settings.schema import Settings, shared_values
from netmfg_ros.storage.checkpoints import restore_agent, snapshot_agent
from netmfg_ros.storage.policies import initial_policies

_QUIET = 0.5
"""Seconds without an observation after which an agent says hello again."""


class AgentSide:
    """Answers each observation once. In a round it first waits for the others' broadcasts."""

    def __init__(
        self,
        settings: Settings,
        robots: Ints,
        *,
        session: int,
        send: Callable[[object], None],
        make_learner: LearnerFactory = Learner,
    ) -> None:
        self.settings = settings
        self.learner = make_learner(settings, robots, initial_policies(settings, robots))
        self.stamp = Stamp(0, 0, 0)
        self.live = False
        self._paused = True
        self.incomplete_rounds = 0
        self.snapshot: dict[str, Any] | None = None
        """The state at the start of the latest iteration, for a checkpoint."""
        self._session, self._send = session, send
        self._first = int(robots[0])
        self._cells: Ints = robots[:0]
        self._served = -math.inf
        self._answer: Answer | None = None
        self._round: Observation | None = None
        self._round_ends = math.inf
        self._inbox = Inbox(needs_news=settings.rule == "camps")

    def restore(self, snapshot: dict[str, Any]) -> None:
        self.stamp = Stamp(*restore_agent(self.learner, snapshot))
        self._cells = snapshot["cells"]

    def is_served(self, now: float) -> bool:
        return now - self._served < _QUIET

    def hello(self, links: dict[str, int]) -> Hello:
        values = shared_values(self.settings) | {"pretrained": bool(self.settings.initial_policy)}
        return Hello(
            "agent", self._session, links, values, self._first, len(self.learner.robots),
            *self.stamp, self.live, self._cells.tolist(), self._paused,
        )  # fmt: skip

    def on_status(self, status: Status) -> None:
        if status.run:
            self._paused = status.phase == "paused"

    def on_observation(self, seen: Observation, now: float) -> None:
        stamp, learner = seen.stamp, self.learner
        if self.live and stamp.run != self.stamp.run:
            raise Dropped("other_run")
        if seen.session != self._session:
            raise Dropped("other_session")
        if seen.first != self._first or len(seen.cells) != len(learner.robots):
            raise Dropped("malformed")
        if self.live and stamp < self.stamp:
            raise Dropped("late")
        self._served = now
        if self.live and stamp == self.stamp:
            if self._answer:  # the world missed it; while a round is open there is none yet
                self._send(self._answer)
                raise Dropped("repeated")
            return
        follows = self.live and stamp == (self.stamp.run, self.stamp.epoch, self.stamp.tick + 1)
        if follows and seen.rewarded and self._answer:
            learner.reward(stamp.tick - 1, seen.rewards)
        if not self.live or stamp.epoch != self.stamp.epoch:
            learner.begin(stamp.tick // learner.schedule.length)
        self.stamp, self.live, self._cells = stamp, True, seen.cells
        self._answer = self._round = None
        self._inbox.forget_before(stamp)
        learner.reach(stamp.tick)
        # In `central` the round closes the last iteration, so it is not for those who just came.
        newcomer = learner.schedule.central and not seen.rewarded
        if seen.speakers and learner.schedule.is_exchange(stamp.tick) and not newcomer:
            self._open_round(seen, now)
        else:
            self._conclude(seen)

    def _open_round(self, seen: Observation, now: float) -> None:
        self._round, self._round_ends = seen, now + self.settings.deadline / 2
        if offers := self.learner.offer(seen.stamp.tick, seen.cells):
            said: list[Said] = [Broadcast(seen.stamp, offers)]
            if offers.news:
                said.append(RewardBroadcast(seen.stamp, offers.robots, offers.news))
            self._inbox.own(said)
            for message in said:
                self._send(message)
        self.poll(now)

    def on_radio(self, message: Said) -> None:
        stamp, robots = message.stamp, speakers(message)
        if self.live and stamp.run != self.stamp.run:
            raise Dropped("other_run")
        if robots[0] <= self.learner.robots[-1] and robots[-1] >= self._first:
            return  # our own, which DDS hands back
        schedule = self.learner.schedule
        if not schedule.is_exchange(stamp.tick) or (schedule.central and robots[-1] != 0):
            raise Dropped("malformed")
        if self.live and (stamp < self.stamp or (stamp == self.stamp and not self._round)):
            raise Dropped("late")
        self._inbox.add(message, self.stamp)

    def poll(self, now: float) -> None:
        """Close an open round once all have spoken, or when half the deadline has passed."""
        if not (seen := self._round):
            return
        if self._inbox.count(seen.stamp) < seen.speakers:
            if now < self._round_ends:
                return
            self.incomplete_rounds += 1
        self._round = None
        if heard := self._inbox.take(seen.stamp):
            offers = Offers.join(heard)
            chosen = self.learner.choose(seen.stamp.tick, seen.cells, offers)
            sources = self.learner.adopt(offers, chosen)
            self._send(Adoption(seen.stamp, self.learner.robots, sources))
        self._conclude(seen)

    def _conclude(self, seen: Observation) -> None:
        learner, stamp = self.learner, seen.stamp
        if learner.schedule.ends_iteration(stamp.tick):
            self.snapshot = snapshot_agent(learner, stamp.run, stamp.epoch, seen.cells)
            if seen.rewarded:
                self._send(Report(stamp, learner.robots, seen.cells, self.snapshot["policy"]))
        # After the last step the world takes this answer only as a receipt.
        self._answer = Answer(
            stamp, self._session, self._first, learner.act(stamp.tick, seen.cells)
        )
        self._send(self._answer)
