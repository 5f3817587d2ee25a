"""Nodes that introduce themselves to the world, and end when its run does."""

import math

from netmfg_ros.common.errors import RunError
from netmfg_ros.protocol.messages import Dropped, Hello, Status
from netmfg_ros.protocol.topics import TOPICS
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.settings.schema import shared_values

_HELLO_PERIOD = 0.25


class MemberNode(SwarmNode):
    def __init__(self, name: str, *own: str) -> None:
        super().__init__(name, *own)
        self.status: Status | None = None
        self._role = name
        self._greeted = -math.inf
        self.advertise(Hello)
        self.listen(Status, self.on_status, depth=1 if self.settings.base_station else 100)

    @property
    def finished(self) -> bool:
        return self.status is not None and self.status.phase == "finished"

    def on_status(self, status: Status) -> None:
        if reason := status.refused.get(str(self.session)):
            raise RunError(f"refused by the world: {reason}")
        if not self.settings.base_station:  # every agent tells of the run, as far as it knows
            stale = self.finished or (self.status and self.status.run and not status.run)
            self.status = self.status if stale else status
            return
        # A restarted world waits with no run, and then takes up ours.
        if status.run and self.run() and status.run != self.run():
            raise Dropped("other_run")
        self.status = status

    def run(self) -> int:
        """Return the run that this node is part of, or 0."""
        return self.status.run if self.status else 0

    def links(self) -> dict[str, int]:
        """Count the peers that this node has discovered on each topic.

        These come from the graph. An endpoint's own count of matches stays short for good
        when rmw_fastrtps is told of two at once.
        """
        names = {kind: TOPICS[kind].name.rpartition("/")[2] for kind in TOPICS}
        return {
            f"{names[kind]} publishers": self.count_publishers(reader.topic_name)
            for kind, reader in self.readers.items()
        } | {
            f"{names[kind]} subscribers": self.count_subscribers(writer.topic_name)
            for kind, writer in self.writers.items()
        }

    def hello(self) -> Hello | None:
        """Return the hello to send now, if any."""
        return Hello(self._role, self.session, self.links(), shared_values(self.settings))

    def poll(self) -> None:
        if self.now - self._greeted < _HELLO_PERIOD:
            return
        self._greeted = self.now
        if hello := self.hello():
            self.send(hello)
        limit = self.settings.start_timeout
        if not self.status and 0 < limit < self.now:
            awaited = "the world" if self.settings.base_station else "any agent"
            raise RunError(
                f"waited {limit:g} s for {awaited}. "
                "Is it running, with the same ROS_DOMAIN_ID and namespace?"
            )
