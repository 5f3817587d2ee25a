"""The scribe node: with no base station, it publishes for observers what a world would."""

from netmfg_ros.common.errors import InputError
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.scribe_side import ScribeSide
from netmfg_ros.protocol.topics import backlog
from netmfg_ros.ros.runtime.observer_node import ObserverNode
from netmfg_ros.world.task_schedule import TaskSchedule

_LINGER = 0.5
"""Seconds after the run's end in which steps may still come from robots that sent no counts yet."""


class Scribe(ObserverNode):
    def __init__(self) -> None:
        super().__init__("scribe")
        s = self.settings
        if s.base_station:
            raise InputError("a scribe is for a swarm with base_station: false")
        self._side = ScribeSide(s, TaskSchedule(s), send=self.send, timeout=s.deadline)
        self._last_running = 0.0
        self._ended = False
        self.advertise(m.State, m.IterationSummary, m.TaskSummary, m.Report)
        self.listen(m.Step, self._on_step, depth=backlog(m.Step, s))
        self.listen(m.Beliefs, self._on_beliefs, depth=backlog(m.Beliefs, s))

    def _on_step(self, step: m.Step) -> None:
        self._side.on_step(step, self.now)
        self._side.poll(self.now)

    def _on_beliefs(self, beliefs: m.Beliefs) -> None:
        self._side.on_beliefs(beliefs, self.now)

    def process(self) -> None:
        if not self.finished:
            self._last_running = self.listened
        elif self.all_arrived and self.listened - self._last_running > _LINGER:
            self._side.finish()
            self._ended = True

    def is_complete(self) -> bool:
        return self._ended


NODE = Scribe
