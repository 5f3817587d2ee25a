"""Ticks and rewards from a world."""

import math
from typing import Any

from netmfg_ros.common.arrays import Ints
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.agent.listed_neighbours import ListedNeighbours
from netmfg_ros.protocol.agent.side import AgentSide
from netmfg_ros.protocol.messages import Dropped
from netmfg_ros.protocol.ports import Port
from netmfg_ros.protocol.roles.role import HELLO_PERIOD, Health, Participant
from netmfg_ros.settings.schema import shared_values

_QUIET = 0.5
"""Seconds without an observation after which an agent says hello again."""
_QUIET_IN_A_MOVE = 5.0
"""The same while a world says that it waits for robots to drive, and does not miss this one."""


class WorldClient(Participant):
    """A `TickSource` that answers each observation once."""

    yields_to_messages = False

    def __init__(self, port: Port, side: AgentSide) -> None:
        self.live, self._paused = False, True
        self._side, self._radio, self._learner = side, side.radio, side.learner
        super().__init__(port, "agent")
        self._first = int(side.learner.robots[0])
        self._neighbours = ListedNeighbours(side.radio, side.learner.batch)
        self._cells: Ints = side.learner.robots[:0]
        self._served = -math.inf
        self._seen: m.Observation | None = None
        self._answer: m.Answer | None = None
        port.advertise(m.Answer, m.Report)
        side.radio.listen(self._neighbours.hear, check=self._check)
        port.listen(m.Observation, self._on_observation, robot=self._first)

    @property
    def stamp(self) -> m.Stamp:
        return self._radio.stamp

    def restore(self, snapshot: dict[str, Any]) -> None:
        self._radio.stamp, self._cells = self._side.restore(snapshot), snapshot["cells"]

    def run(self) -> int:
        return self.stamp.run if self.live else 0

    def hello(self) -> m.Hello | None:
        port, s = self.port, self.port.settings
        if port.now - self._served < (_QUIET_IN_A_MOVE if self._is_in_a_move() else _QUIET):
            return None
        values = shared_values(s) | {"pretrained": bool(s.initial_policy)}
        return m.Hello(
            "agent", port.session, port.links(), values, self._first, len(self._learner.robots),
            *self.stamp, self.live, self._cells.tolist(), self._paused, inbox=True,
        )  # fmt: skip

    def _is_in_a_move(self) -> bool:
        status, name = self.status, m.robot_name(self._first, len(self._learner.robots))
        running = self.live and status and status.phase == "running" and name not in status.missing
        return bool(running and self.port.settings.fleet)

    def hello_period(self) -> float:
        """The world takes an agent that it has lost back on its hello."""
        return HELLO_PERIOD

    def on_status(self, status: m.Status) -> None:
        super().on_status(status)
        if status.run:
            self._paused = status.phase == "paused"
        for agent in set(self._radio.peers).difference(status.inboxes):
            self._radio.disconnect(agent)
        for agent in status.inboxes:
            self._radio.connect(agent)
        if status.tables:
            self._radio.tables.speakers.expect()

    def _check(self, stamp: m.Stamp) -> None:
        if self.live and stamp.run != self.stamp.run:
            raise Dropped("other_run")
        if self.live and stamp < self.stamp:
            raise Dropped("late")

    def _on_observation(self, seen: m.Observation) -> None:
        stamp, before, learner, now = seen.stamp, self.stamp, self._learner, self.port.now
        self._check(stamp)
        if seen.session != self.port.session:
            raise Dropped("other_session")
        if seen.first != self._first or len(seen.cells) != len(learner.robots):
            raise Dropped("malformed")
        self._served = now
        if self.live and stamp == before:
            if self._answer:  # the world missed it; while a round is open there is none yet
                self.port.send(self._answer)
                raise Dropped("repeated")
            return
        follows = self.live and stamp == (before.run, before.epoch, before.tick + 1)
        if follows and seen.rewarded and self._answer:
            learner.reward(stamp.tick - 1, seen.rewards)
        if not self.live or stamp.epoch != before.epoch:
            learner.begin(stamp.tick // learner.schedule.length)
        self._radio.stamp, self.live, self._cells = stamp, True, seen.cells
        self._seen, self._answer = seen, None
        self._neighbours.begin_tick(seen.speakers)
        # In `central` the round closes the last iteration, so it is not for those who just came.
        takes_part = seen.speakers and (seen.rewarded or not learner.schedule.central)
        self._side.begin_step(stamp.tick, seen.cells, self._neighbours if takes_part else None, now)
        self._answer_if_ready()

    def _answer_if_ready(self) -> None:
        seen, side = self._seen, self._side
        if not seen or self._answer or (actions := side.actions(self.port.now)) is None:
            return
        # After the last step the world takes this answer only as a receipt.
        self._answer = m.Answer(seen.stamp, self.port.session, self._first, actions)
        if (
            side.snapshot
            and seen.rewarded
            and self._learner.schedule.ends_iteration(seen.stamp.tick)
        ):
            policies = side.snapshot["policy"]
            self.port.send(m.Report(seen.stamp, self._learner.robots, seen.cells, policies))
        self.port.send(self._answer)

    def until_due(self) -> float:
        return min(self._side.due - self.port.now, 0.1)

    def poll(self) -> None:
        self._answer_if_ready()
        self.greet()

    def health(self) -> Health:
        return "" if self.status else "waiting for the world", {"tick": self.stamp.tick}
