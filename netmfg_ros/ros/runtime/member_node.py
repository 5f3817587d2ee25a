"""Nodes that introduce themselves to the world, and end when its run does."""

from netmfg_ros.protocol.messages import Status
from netmfg_ros.protocol.roles.role import Participant
from netmfg_ros.ros.runtime.node import SwarmNode


class MemberNode(SwarmNode):
    def __init__(self, name: str, *own: str) -> None:
        super().__init__(name, *own)
        self._participant = Participant(self, name)

    @property
    def status(self) -> Status | None:
        return self._participant.status

    @property
    def finished(self) -> bool:
        return self._participant.finished

    def run(self) -> int:
        """Return the run that this node is part of, or 0."""
        return self._participant.run()

    def poll(self) -> None:
        self._participant.poll()
