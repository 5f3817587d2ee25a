"""The world node: keeps the tick, moves or locates the robots, and pays them."""

import math
from typing import Any

from rcl_interfaces.msg import SetParametersResult

from netmfg_ros.common.errors import InputError
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.topics import SETTINGS, TOPICS
from netmfg_ros.protocol.world_side import WorldSide
from netmfg_ros.ros.base.fleet_link import FleetLink
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.transport import profile_of, ros_type, to_ros
from netmfg_ros.settings.document import plain_entry
from netmfg_ros.settings.schema import FIELDS

_LISTEN_FIRST = 0.5
"""Seconds in which a new world looks for an older one, and for agents with a run under way."""
_UNHURRIED = 64
"""A writer's depth. Fast DDS asks for a receipt with every message while its history is full."""


class World(SwarmNode):
    def __init__(self) -> None:
        super().__init__(
            "world",
            "wait_for",
            "measured_iterations",
            "restarted",
            "rehearsal",
            changeable=("tick_rate",),
        )
        measured = self.own["measured_iterations"]
        self._link = self._mover = None
        if self.settings.fleet:
            self._link = FleetLink(
                self, send=self.send, under_way=lambda: self._core.stamp.run, services="~"
            )
            self._mover = self._link.mover
            self._mover.moved = self.own["restarted"]
        self._core: WorldSide = WorldSide(
            self.settings,
            session=self.session,
            send=self.send,
            warn=self.warn,
            now=self.now,
            observers=self.awaited("recorder" if self.settings.record else "none"),
            mover=self._mover,
            measured_iterations=measured if measured >= 0 else None,
            restarted=self.own["restarted"],
        )
        core = self._core
        self._observations: dict[int, Any] = {}
        self._phase, self._reminded = "", 10.0
        self.advertise(m.Status, m.State, m.IterationSummary, m.TaskSummary)
        self.latch(SETTINGS, self.settings.as_yaml())
        self.listen(m.Hello, self._on_hello)
        self.listen(m.Answer, lambda answer: core.on_answer(answer, self.now))
        self.listen(m.Status, core.on_status)
        if not self.settings.fleet:  # real robots wait for nobody, and simulated bases keep /clock
            self.listen(m.Receipt, lambda receipt: core.backpressure.on_receipt(receipt, self.now))
        self.serve("~/pause", core.pause)
        self.serve("~/resume", core.resume)
        self.serve("~/step", core.step_once)
        self.add_on_set_parameters_callback(self._on_parameters)

    def whereabouts(self) -> str:
        return f"at tick {self._core.stamp.tick}"

    def _on_parameters(self, parameters: list[Any]) -> Any:
        try:
            for parameter in parameters:
                if parameter.name == "tick_rate":
                    entry = plain_entry(parameter.value, "parameter tick_rate")
                    self._core.tick_rate = FIELDS["tick_rate"].metadata["read"]("tick_rate", entry)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _on_hello(self, hello: m.Hello) -> None:
        self._core.on_hello(hello, self.now)
        if hello.first in self._core.roster.members and hello.first not in self._observations:
            topic = TOPICS[m.Observation]
            self._observations[hello.first] = self.create_publisher(
                ros_type(m.Observation),
                f"robot_{hello.first}/{topic.name}",
                profile_of(topic, _UNHURRIED),
            )

    def send(self, message: object) -> None:
        if isinstance(message, m.Observation):
            self._observations[message.first].publish(to_ros(message))
        else:
            super().send(message)

    def idle_time(self) -> float:
        return min(0.05, self._core.idle_time(self.now) if self._core.tick_rate else math.inf)

    def poll(self) -> None:
        if self.now < _LISTEN_FIRST:
            return
        self._core.poll(self.now)
        if self._link:
            self._link.poll()
        if self._core.phase == "waiting" and self.now - self._reminded >= 10:
            self._reminded = self.now
            awaited = self._core.missing(self.now) or self._core.roster.unmatched()
            self.warn(f"still waiting: {', '.join(list(awaited)[:12])}")
        if self._phase != self._core.phase:
            self._phase = self._core.phase
            self.get_logger().info(f"{self._phase} at tick {self._core.stamp.tick}")
        self.done = self._core.finished

    def health(self) -> tuple[str, dict[str, object]]:
        core = self._core
        missing = ", ".join(core.missing(self.now))
        values: dict[str, object] = {"phase": core.phase, "tick": core.stamp.tick}
        if self._mover:
            values["move_timeouts"] = self._mover.timeouts
        stopped = self._mover and self._mover.emergency.engaged
        trouble = "emergency stop" if stopped else missing and f"missing: {missing}"
        return trouble, values | {"robots": len(core.robots)}


NODE = World
