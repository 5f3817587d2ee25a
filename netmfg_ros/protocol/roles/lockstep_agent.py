"""An agent that takes its ticks and rewards from a world."""

from collections.abc import Callable

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.learner import Learner, LearnerFactory
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.agent_side import AgentSide
from netmfg_ros.protocol.ports import Port
from netmfg_ros.protocol.roles.role import Health, Participant


class LockstepAgent(Participant):
    """`show_scores` gets each robot's σ at every round."""

    def __init__(
        self,
        port: Port,
        robots: Ints,
        *,
        make_learner: LearnerFactory = Learner,
        show_scores: Callable[[dict[int, float]], None] | None = None,
    ) -> None:
        self.side = side = AgentSide(
            port.settings, robots, session=port.session, send=self._send, make_learner=make_learner
        )
        super().__init__(port, "agent")
        self._show_scores = show_scores
        port.advertise(m.Answer, m.Adoption, m.Report)
        for kind in (m.Broadcast, m.RewardBroadcast)[: 1 + (port.settings.rule == "camps")]:
            port.advertise(kind)
            port.listen(kind, side.on_radio)  # type: ignore[arg-type]
        port.listen(
            m.Observation, lambda seen: side.on_observation(seen, port.now), robot=int(robots[0])
        )

    def _send(self, message: object) -> None:
        self.port.send(message)
        if self._show_scores and isinstance(message, m.Broadcast):
            self._show_scores(message.offers.scores_by_robot())

    def run(self) -> int:
        return self.side.stamp.run if self.side.live else 0

    def on_status(self, status: m.Status) -> None:
        super().on_status(status)
        self.side.on_status(status)

    def hello(self) -> m.Hello | None:
        return None if self.side.is_served(self.port.now) else self.side.hello(self.port.links())

    def poll(self) -> None:
        incomplete = self.side.incomplete_rounds
        self.side.poll(self.port.now)
        if self.side.incomplete_rounds > incomplete == 0:
            self.port.warn("a round ended without every broadcast; diagnostics count any more")
        self.greet()

    def health(self) -> Health:
        side, trouble = self.side, "" if self.status else "waiting for the world"
        return trouble, {"tick": side.stamp.tick, "incomplete_rounds": side.incomplete_rounds}
