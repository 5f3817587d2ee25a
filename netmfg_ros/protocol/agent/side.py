"""What an agent does at each tick, wherever its ticks and rewards come from."""

import math
from collections.abc import Callable
from typing import Any

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.learner import Learner, LearnerFactory
from netmfg_ros.protocol.agent.round import Neighbourhood, Round
from netmfg_ros.protocol.messages import Adoption, Stamp
from netmfg_ros.protocol.ports import Port
from netmfg_ros.protocol.radio.radio import Radio
from netmfg_ros.storage.checkpoints import restore_agent, snapshot_agent
from netmfg_ros.storage.policies import initial_policies


class AgentSide:
    """Call `begin_step`, and then `actions` until it gives them. It waits only in a round.

    `show_scores` gets each robot's σ at every round.
    """

    def __init__(
        self,
        port: Port,
        robots: Ints,
        *,
        make_learner: LearnerFactory = Learner,
        show_scores: Callable[[dict[int, float]], None] | None = None,
    ) -> None:
        s = port.settings
        self.learner = make_learner(s, robots, initial_policies(s, robots))
        self.radio = Radio(port, robots)
        self.incomplete_rounds = 0
        self.snapshot: dict[str, Any] | None = None
        """The state at the start of the latest iteration, for a checkpoint."""
        self.round: Round | None = None
        self._port, self._show_scores = port, show_scores
        self._tick, self._cells = 0, robots[:0]
        port.advertise(Adoption)

    @property
    def due(self) -> float:
        return self.round.due if self.round else math.inf

    def restore(self, snapshot: dict[str, Any]) -> Stamp:
        return Stamp(*restore_agent(self.learner, snapshot))

    def begin_step(
        self, tick: int, cells: Ints, neighbourhood: Neighbourhood | None, now: float
    ) -> None:
        """With no `neighbourhood`, it sits out any round of this tick."""
        learner = self.learner
        self._tick, self._cells, self.round = tick, cells, None
        learner.reach(tick)
        if neighbourhood and learner.schedule.is_exchange(tick):
            self.round = Round(learner, self.radio, neighbourhood, tick, cells, now)
            if self._show_scores and self.round.own:
                self._show_scores(self.round.own.scores_by_robot())

    def actions(self, now: float) -> Ints | None:
        learner, stamp = self.learner, self.radio.stamp
        if held := self.round:
            if not held.poll(now):
                return None
            self.round = None
            if held.sources is not None:
                self._port.send(Adoption(stamp, learner.robots, held.sources))
            if not held.whole:
                self._note_incomplete_round()
        if learner.schedule.ends_iteration(self._tick):
            self.snapshot = snapshot_agent(learner, stamp.run, stamp.epoch, self._cells)
        return learner.act(self._tick, self._cells)

    def _note_incomplete_round(self) -> None:
        if not self.incomplete_rounds:
            self._port.warn("a round ended without every broadcast; diagnostics count any more")
        self.incomplete_rounds += 1
