"""The agent node: hosts one robot, or a group of simulated ones."""

from pathlib import Path

import numpy as np

from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import plain
from netmfg_ros.protocol.agent_side import AgentSide
from netmfg_ros.ros.shared.member_node import MemberNode
from netmfg_ros.ros.shared.numbers import Numbers
from netmfg_ros.storage.checkpoints import Checkpointer, load_checkpoint, with_rule_of


class Agent(MemberNode):
    def __init__(self) -> None:
        super().__init__("agent", "robot", "count", "checkpoints", "resume")
        first = self.robot_number()
        robots = np.arange(first, first + self.own["count"])
        path = Path(self.own["checkpoints"], f"robot_{first}.npz")
        resuming = self.own["checkpoints"] and self.own["resume"] and path.exists()
        if resuming:
            self.settings = with_rule_of(path, self.settings)
        self._core = core = AgentSide(self.settings, robots, session=self.session, send=self.send)
        self._checkpointer = Checkpointer(path, self.settings) if self.own["checkpoints"] else None
        self._reported = ""
        if resuming:
            core.restore(load_checkpoint(path, self.settings))
            self.warn(
                f"resuming from {path}, iteration {core.learner.iteration}, "
                f"with its adoption rule {self.settings.adoption}"
            )
        self.advertise(m.Answer, m.Adoption, m.Report)
        topics = plain.score_topics(self.settings)
        self._scores = Numbers(self, {n: topics[n] for n in topics.keys() & {*robots.tolist()}})
        for kind in (m.Broadcast, m.Bulletin)[: 1 + (self.settings.rule == "camps")]:
            self.advertise(kind)
            self.listen(kind, core.on_radio)  # type: ignore[arg-type]
        own_topic = "observation"
        if not self.get_namespace().endswith(f"/robot_{first}"):
            own_topic = self.shared(f"robot_{first}/observation")
        self.listen(
            m.Observation,
            lambda seen: core.on_observation(seen, self.now),
            name=own_topic,
        )

    def send(self, message: object) -> None:
        super().send(message)
        if isinstance(message, m.Broadcast) and self._scores:
            offers = message.offers
            self._scores.publish(dict(zip(offers.robots.tolist(), offers.scores, strict=True)))

    def run(self) -> int:
        return self._core.stamp.run if self._core.live else 0

    def on_status(self, status: m.Status) -> None:
        super().on_status(status)
        self._core.on_status(status)

    def hello(self) -> m.Hello | None:
        return None if self._core.is_served(self.now) else self._core.hello(self.links())

    def poll(self) -> None:
        incomplete = self._core.incomplete_rounds
        self._core.poll(self.now)
        if self._core.incomplete_rounds > incomplete == 0:
            self.warn("a round ended without every broadcast; diagnostics count any further ones")
        super().poll()
        if self._checkpointer:
            self._checkpointer.offer(self._core.snapshot, self.now)
        self.done = self.finished

    def health(self) -> tuple[str, dict[str, object]]:
        core, trouble = self._core, self._checkpointer.trouble if self._checkpointer else ""
        if trouble and trouble != self._reported:
            self.warn(trouble)
        self._reported = trouble
        # Diagnostics are recorded, and a bag that is passed on should name no folder of this host.
        return (trouble and "cannot save its checkpoint") or (
            "" if self.status else "waiting for the world"
        ), {
            "tick": core.stamp.tick,
            "iteration": core.learner.iteration,
            "incomplete_rounds": core.incomplete_rounds,
        }

    def close(self) -> None:
        if self._checkpointer:
            self._checkpointer.close(self._core.snapshot, finished=self.finished)
        super().close()


NODE = Agent
