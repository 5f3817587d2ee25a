"""The agent node: hosts one robot, or a group of simulated ones."""

from pathlib import Path

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.launcher import mark_joined
from netmfg_ros.protocol import standard_topics
from netmfg_ros.protocol.roles.agent import Agent
from netmfg_ros.protocol.roles.role import Health
from netmfg_ros.ros.base.fleet_topics import FleetTopics
from netmfg_ros.ros.runtime.float_topics import FloatTopics
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.simulation.liars import with_liars
from netmfg_ros.storage.checkpoints import (
    Checkpointer,
    load_checkpoint,
    release_note_of,
    with_rule_of,
)

_MOST_POSTPONED = 100


class AgentNode(SwarmNode):
    def __init__(self) -> None:
        own = ("robot", "count", "checkpoints", "resume", "wait_for", "rehearsal")
        super().__init__("agent", *own)
        first = self.robot_number()
        path = Path(self.own["checkpoints"], f"robot_{first}.npz")
        resuming = self.own["checkpoints"] and self.own["resume"] and path.exists()
        if resuming:
            self.settings = with_rule_of(path, self.settings)
        self._role = self._role_for(np.arange(first, first + self.own["count"]))
        self._checkpointer = Checkpointer(path, self.settings) if self.own["checkpoints"] else None
        self._reported, self._postponed = "", 0
        self._joined = False
        if resuming:
            self._role.world.restore(load_checkpoint(path, self.settings))
            self.warn(
                f"resuming from {path}, iteration {self._role.side.learner.iteration}, "
                f"with its adoption rule {self.settings.adoption}"
            )
            if note := release_note_of(path, self.settings):
                self.warn(note)

    def _role_for(self, robots: Ints) -> Agent:
        topics = standard_topics.score_topics(self.settings)
        scores = FloatTopics(self, {n: topics[n] for n in topics.keys() & {*robots.tolist()}})
        return Agent(
            self,
            robots,
            make_learner=with_liars,
            show_scores=scores.publish if scores else None,
            fleet=(lambda: FleetTopics(self)) if self.settings.fleet else None,
            observers=self.awaited("none"),
        )

    def whereabouts(self) -> str:
        return f"at tick {self._role.world.stamp.tick}"

    def idle_time(self) -> float:
        return max(self._role.world.until_due(), 0.0)

    def poll(self) -> None:
        self._postponed += 1
        if self.busy and self._role.world.yields_to_messages and self._postponed < _MOST_POSTPONED:
            return
        self._postponed = 0
        self._role.poll()
        if not self._joined and self._role.world.run():
            self._joined = True
            mark_joined()
        if self._checkpointer:
            self._checkpointer.offer(self._role.side.snapshot, self.now)
        self.done = self._role.finished

    def health(self) -> Health:
        unsaved = self._checkpointer.trouble if self._checkpointer else ""
        if unsaved and unsaved != self._reported:
            self.warn(unsaved)
        self._reported, (trouble, values) = unsaved, self._role.health()
        # Diagnostics are recorded, and a bag that is passed on should name no folder of this host.
        return "cannot save its checkpoint" if unsaved else trouble, values

    def close(self) -> None:
        if self._checkpointer:
            self._checkpointer.close(self._role.side.snapshot, finished=self._role.finished)
        super().close()


NODE = AgentNode
