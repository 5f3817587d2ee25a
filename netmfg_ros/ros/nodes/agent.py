"""The agent node: hosts one robot, or a group of simulated ones."""

from pathlib import Path

import numpy as np

from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import standard_topics
from netmfg_ros.ros.agents.led import Led
from netmfg_ros.ros.agents.peer import Peer
from netmfg_ros.ros.runtime.float_topics import FloatTopics
from netmfg_ros.ros.runtime.member_node import MemberNode
from netmfg_ros.storage.checkpoints import (
    Checkpointer,
    load_checkpoint,
    release_note_of,
    with_rule_of,
)


class Agent(MemberNode):
    def __init__(self) -> None:
        own = ("robot", "count", "checkpoints", "resume", "wait_for", "rehearsal")
        super().__init__("agent", *own)
        first = self.robot_number()
        robots = np.arange(first, first + self.own["count"])
        path = Path(self.own["checkpoints"], f"robot_{first}.npz")
        resuming = self.own["checkpoints"] and self.own["resume"] and path.exists()
        if resuming:
            self.settings = with_rule_of(path, self.settings)
        topics = standard_topics.score_topics(self.settings)
        scores = FloatTopics(self, {n: topics[n] for n in topics.keys() & {*robots.tolist()}})
        self._part = (Led if self.settings.base_station else Peer)(self, robots, scores)
        self._checkpointer = Checkpointer(path, self.settings) if self.own["checkpoints"] else None
        self._reported = ""
        if resuming:
            self._part.side.restore(load_checkpoint(path, self.settings))
            self.warn(
                f"resuming from {path}, iteration {self._part.side.learner.iteration}, "
                f"with its adoption rule {self.settings.adoption}"
            )
            if note := release_note_of(path, self.settings):
                self.warn(note)

    def run(self) -> int:
        return self._part.side.stamp.run if self._part.side.live else 0

    def whereabouts(self) -> str:
        return f"at tick {self._part.side.stamp.tick}"

    def on_status(self, status: m.Status) -> None:
        super().on_status(status)
        self._part.on_status(status)

    def hello(self) -> m.Hello | None:
        return self._part.hello()

    def idle_time(self) -> float:
        return self._part.idle_time()

    def poll(self) -> None:
        self._part.poll()
        super().poll()
        if self._checkpointer:
            self._checkpointer.offer(self._part.side.snapshot, self.now)
        self.done = self._part.finished

    def health(self) -> tuple[str, dict[str, object]]:
        unsaved = self._checkpointer.trouble if self._checkpointer else ""
        if unsaved and unsaved != self._reported:
            self.warn(unsaved)
        self._reported, (trouble, values) = unsaved, self._part.health()
        # Diagnostics are recorded, and a bag that is passed on should name no folder of this host.
        values["iteration"] = self._part.side.learner.iteration
        return "cannot save its checkpoint" if unsaved else trouble, values

    def close(self) -> None:
        if self._checkpointer:
            self._checkpointer.close(self._part.side.snapshot, finished=self._part.finished)
        super().close()


NODE = Agent
