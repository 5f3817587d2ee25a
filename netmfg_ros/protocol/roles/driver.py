"""A robot's driver: poses in, safe velocities out. It knows nothing of learning."""

import functools
import math
from collections.abc import Callable
from typing import TypeVar

from netmfg_ros.motion.geometry import STILL
from netmfg_ros.motion.stops import Incident, Stop
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.driver_side import DriverSide
from netmfg_ros.protocol.ports import FleetPort, Port
from netmfg_ros.protocol.roles.role import Health, Participant
from netmfg_ros.protocol.topics import positions_kept

T = TypeVar("T")
_LEASE = 0.5
"""Seconds for which one word from the doctor keeps this driver off `cmd_vel`."""


class Driver(Participant):
    """`about` is added to its hello."""

    def __init__(
        self, port: Port, fleet: FleetPort, robot: int, about: dict[str, object] | None = None
    ) -> None:
        super().__init__(port, "driver")
        self.robot, file = robot, fleet.file
        self.side = side = DriverSide(
            file,
            robot,
            session=port.session,
            send=port.send,
            tell=functools.partial(port.tell, robot),
            base_station=port.settings.base_station,
        )
        self.period = file.fleet.settings.period
        self._about = {"fleet": file.digest, **(about or {})}
        self._stepped = self._lent = -math.inf
        self._agents_run = 0
        self._command, self._beat = fleet.commander(robot), fleet.heartbeat(robot)
        port.advertise(m.Position, Incident)
        port.listen(m.Position, self._timed(side.on_position), depth=positions_kept(port.settings))
        if port.settings.base_station:
            port.listen(m.Goals, self._on_goals)
        else:
            port.listen(m.Hello, self._on_hello)
            port.listen(m.Goals, side.recall)
            port.listen(m.Goals, self._on_goals, robot=robot)
        fleet.listen_for_emergency(self._on_emergency)
        fleet.listen_to_nudges(self._on_nudge)
        fleet.listen_to_poses(robot, self._timed(side.on_pose))
        if file.wiring[robot].odometry_topic:
            fleet.listen_to_odometry(robot, self._timed(side.on_odometry))
        if file.wiring[robot].scan_topic:
            fleet.listen_to_scans(robot, self._timed(side.controller.hear_scan))

    def _timed(self, hear: Callable[[T, float], None]) -> Callable[[T], None]:
        clock = self.port.robot_time
        return lambda message: hear(message, clock())

    def _on_hello(self, hello: m.Hello) -> None:
        if (hello.role, hello.first) == ("agent", self.robot) and hello.live:
            self._agents_run = hello.run

    def run(self) -> int:
        """With no base station, a driver's run is the one that its own agent has joined."""
        return super().run() if self.port.settings.base_station else self._agents_run

    def on_status(self, status: m.Status) -> None:
        if self.port.settings.base_station or self.run() or status.phase != "finished":
            super().on_status(status)

    def _on_goals(self, goals: m.Goals) -> None:
        if self.run() and goals.stamp.run not in (0, self.run()):
            raise m.Dropped("other_run")
        self.side.on_goals(goals, self.port.robot_time())

    def _on_emergency(self) -> None:
        self.side.emergency.engage()
        self._command(STILL)

    def _on_nudge(self, robot: int) -> None:
        """Let the doctor move a robot that has no goal. Should the doctor die, zeros resume."""
        if robot == self.robot and not self.side.controller.has_goal:
            self._lent = self.port.robot_time()

    def hello(self) -> m.Hello:
        session, asks = self.port.session, not self.run()
        return m.Hello(self.name, session, {}, self._about, self.robot, 1, asks=asks)

    def hello_period(self) -> float:
        """The doctor listens for a few seconds only."""
        return min(super().hello_period(), 1.0)

    def until_step(self) -> float:
        return self.period - abs(self.port.robot_time() - self._stepped)

    def step(self) -> None:
        """Run one control step."""
        now = self._stepped = self.port.robot_time()
        command = self.side.step(now)
        self._beat()
        lent = abs(now - self._lent) < _LEASE and not self.side.emergency.engaged
        if not lent or command != STILL:
            self._command(command)

    def poll(self) -> None:
        self.greet()
        if self.until_step() <= 0.1 * self.period:
            self.step()

    def health(self) -> Health:
        trouble, controller = self.side.trouble, self.side.controller
        values: dict[str, object] = {"stop": trouble, "verified": controller.verified}
        values["pose_delay"] = round(controller.guard.lag, 2)
        return "" if trouble == Stop.NO_GOAL.value else trouble, values
