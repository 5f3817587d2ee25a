"""An agent that a world node leads through the ticks."""

from netmfg_ros.common.arrays import Ints
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.agent_side import AgentSide
from netmfg_ros.ros.runtime.float_topics import FloatTopics
from netmfg_ros.ros.runtime.member_node import MemberNode
from netmfg_ros.simulation.liars import with_liars


class Led:
    def __init__(self, node: MemberNode, robots: Ints, scores: FloatTopics) -> None:
        self._node, self._scores = node, scores
        self.side = side = AgentSide(
            node.settings, robots, session=node.session, send=self._send, make_learner=with_liars
        )
        node.advertise(m.Answer, m.Adoption, m.Report)
        for kind in (m.Broadcast, m.RewardBroadcast)[: 1 + (node.settings.rule == "camps")]:
            node.advertise(kind)
            node.listen(kind, side.on_radio)  # type: ignore[arg-type]
        own_topic = "observation"
        if not node.get_namespace().endswith(f"/robot_{robots[0]}"):
            own_topic = node.shared(f"robot_{robots[0]}/observation")
        node.listen(m.Observation, lambda seen: side.on_observation(seen, node.now), name=own_topic)

    def _send(self, message: object) -> None:
        self._node.send(message)
        if isinstance(message, m.Broadcast) and self._scores:
            self._scores.publish(message.offers.scores_by_robot())

    @property
    def finished(self) -> bool:
        return self._node.finished

    def on_status(self, status: m.Status) -> None:
        self.side.on_status(status)

    def hello(self) -> m.Hello | None:
        return None if self.side.is_served(self._node.now) else self.side.hello(self._node.links())

    def idle_time(self) -> float:
        return 0.1

    def poll(self) -> None:
        incomplete = self.side.incomplete_rounds
        self.side.poll(self._node.now)
        if self.side.incomplete_rounds > incomplete == 0:
            self._node.warn("a round ended without every broadcast; diagnostics count any more")

    def health(self) -> tuple[str, dict[str, object]]:
        side, trouble = self.side, "" if self._node.status else "waiting for the world"
        return trouble, {"tick": side.stamp.tick, "incomplete_rounds": side.incomplete_rounds}
