"""The world node: keeps the tick, moves or locates the robots, and pays them."""

import math
from collections.abc import Callable
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from std_srvs.srv import Trigger

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.fleet_mover import FleetMover
from netmfg_ros.protocol.roster import OBSERVERS
from netmfg_ros.protocol.topics import FLEET, SETTINGS, TOPICS
from netmfg_ros.protocol.world_side import WorldSide
from netmfg_ros.ros.shared.emergency_topic import listen_for_emergency
from netmfg_ros.ros.shared.lookout import Lookout
from netmfg_ros.ros.shared.node import SwarmNode
from netmfg_ros.ros.shared.transport import profile_of, ros_type, to_ros
from netmfg_ros.settings.document import Entry, plain_entry
from netmfg_ros.settings.schema import FIELDS
from netmfg_ros.settings.values import choice

_LISTEN_FIRST = 0.5
"""Seconds in which a new world looks for an older one, and for agents with a run under way."""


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
        self._mover = self._fleet_mover() if self.settings.fleet else None
        self._core = core = WorldSide(
            self.settings,
            session=self.session,
            send=self.send,
            warn=self.warn,
            now=self.now,
            observers=self._observers(),
            mover=self._mover,
            measured_iterations=measured if measured >= 0 else None,
            restarted=self.own["restarted"],
        )
        self._observations: dict[int, Any] = {}
        self._phase, self._reminded = "", 10.0
        self.advertise(m.Status, m.State, m.IterationSummary, m.TaskSummary)
        self.latch(SETTINGS, self.settings.as_yaml())
        self.listen(m.Hello, self._on_hello)
        self.listen(m.Answer, lambda answer: core.on_answer(answer, self.now))
        self.listen(m.Status, core.on_status)
        self._serve("pause", core.pause)
        self._serve("resume", core.resume)
        self._serve("step", core.step_once)
        self.add_on_set_parameters_callback(self._on_parameters)

    def _fleet_mover(self) -> FleetMover:
        fleet = load_fleet(self.settings)
        mover = FleetMover(
            self.settings,
            fleet,
            clock=self.robot_time,
            send=self.send,
            tell=self.tell,
            restarted=self.own["restarted"],
        )
        self.latch(FLEET, fleet.text)
        self.advertise(m.Goals, Incident)
        self._lookouts = [
            Lookout(self, fleet, robot, lambda: self.now, mover.emergency.engage)
            for robot in range(self.settings.robots)
        ]

        def on_position(position: m.Position) -> None:
            mover.on_position(position, self.now)
            if self._core.stamp.run:  # before that, people are putting robots down
                self._lookouts[int(position.beacon.robot)].watchdog.hear_driver(self.now)

        self.listen(m.Position, on_position)
        listen_for_emergency(self, mover.emergency.engage)
        self._serve("stop", mover.emergency.engage)
        self._serve("release", mover.emergency.release)
        return mover

    def _observers(self) -> tuple[str, ...]:
        default = "recorder" if self.settings.record else "none"
        entry = Entry(self.own["wait_for"] or default, "parameter wait_for")
        wanted = choice(*OBSERVERS, "both", "none")("wait_for", entry)
        return tuple(role for role in OBSERVERS if wanted in (role, "both"))

    def _serve(self, name: str, act: Callable[[], None]) -> None:
        def handle(_: Any, response: Any) -> Any:
            act()
            response.success, response.message = True, f"at tick {self._core.stamp.tick}"
            return response

        self.create_service(Trigger, f"~/{name}", handle)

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
                profile_of(topic, topic.depth),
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
        if self._mover:
            self._mover.beat()
            for lookout in self._lookouts:
                lookout.poll()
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
