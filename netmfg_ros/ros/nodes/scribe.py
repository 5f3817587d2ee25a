"""The scribe node: with no base station, it publishes for observers what a world would."""

from netmfg_ros.common.errors import InputError
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.peers.scribe_side import ScribeSide
from netmfg_ros.protocol.topics import backlog
from netmfg_ros.ros.runtime.member_node import MemberNode
from netmfg_ros.world.task_schedule import TaskSchedule

_LAST_WORDS = 0.5
"""Seconds after the run's end in which the robots' last reports may still arrive."""


class Scribe(MemberNode):
    def __init__(self) -> None:
        super().__init__("scribe")
        s = self.settings
        if s.base_station:
            raise InputError("a scribe is for a swarm with base_station: false")
        self._side = side = ScribeSide(s, TaskSchedule(s), send=self.send, patience=s.deadline)
        self._running = 0.0
        self.advertise(m.State, m.IterationSummary, m.TaskSummary, m.Report)
        self.listen(m.Step, lambda step: side.on_step(step, self.now), depth=backlog(m.Step, s))
        self.listen(m.Beliefs, lambda beliefs: side.on_beliefs(beliefs, self.now), depth=200)

    def poll(self) -> None:
        super().poll()
        self._running = self._running if self.finished else self.now
        self.done = self.now - self._running > _LAST_WORDS
        self._side.poll(self.now, finished=self.done)


NODE = Scribe
