"""A robot's driver: poses in, safe velocities out. It knows nothing of learning."""

import functools
import math
from collections.abc import Callable
from typing import TypeVar

from netmfg_ros.motion.geometry import STILL
from netmfg_ros.motion.stops import Incident, Stop
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.beacon_schedule import BeaconSchedule
from netmfg_ros.protocol.driver_side import DriverSide
from netmfg_ros.protocol.fleet_radio import FleetRadio
from netmfg_ros.protocol.ports import FleetPort, Port
from netmfg_ros.protocol.roles.role import Health, Participant
from netmfg_ros.protocol.sensor_reports import SensorReporter

T = TypeVar("T")
_LEASE = 0.5
"""Seconds for which one word from the doctor keeps this driver off `cmd_vel`."""
_EAGER = 5.0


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
            send=self._send,
            tell=functools.partial(port.tell, robot),
            base_station=port.settings.base_station,
        )
        self.period = file.fleet.settings.period
        self._about = {"fleet": file.digest, **(about or {})}
        self._stepped = self._lent = -math.inf
        self._agents_run = 0
        self._command, self._beat = fleet.commander(robot), fleet.heartbeat(robot)
        self._schedule = BeaconSchedule(file.fleet)
        self._for_agent: dict[float, m.Position] = {}
        self._listeners, self._eager_until = 0, 0.0
        base_station = port.settings.base_station
        obey: Callable[[m.Goals], object] = self._on_goals if base_station else side.recall
        self._radio = FleetRadio(port, m.Position, {m.Position: self._on_position, m.Goals: obey})
        port.advertise(Incident)
        if not base_station:
            port.advertise(m.FleetPacket, robot=robot)
            port.listen(m.Hello, self._on_hello)
            port.listen(m.Goals, self._on_goals, robot=robot)
        fleet.listen_for_emergency(self._on_emergency)
        fleet.listen_to_nudges(self._on_nudge)
        fleet.listen_to_poses(robot, self._timed(side.on_pose))
        if file.wiring[robot].odometry_topic:
            fleet.listen_to_odometry(robot, self._timed(side.on_odometry))
        if file.wiring[robot].scan_topic:
            fleet.listen_to_scans(robot, self._timed(side.controller.hear_scan))
        self._sensor = (
            SensorReporter(port, fleet, robot) if file.wiring[robot].sensor_topic else None
        )

    def _timed(self, hear: Callable[[T, float], None]) -> Callable[[T], None]:
        clock = self.port.robot_time
        return lambda message: hear(message, clock())

    def _on_position(self, position: m.Position) -> None:
        if position.session != self.port.session:
            self.side.on_position(position, self.port.robot_time())
            self._keep_for_agent(position)

    def _send(self, position: m.Position) -> None:
        self._radio.send(position, to_nodes=self._schedule.is_due(position))
        self._keep_for_agent(position)

    def _keep_for_agent(self, position: m.Position) -> None:
        """With no base station the agent needs them too, and a second copy would take the radio."""
        if not self.port.settings.base_station:
            self._for_agent[position.beacon.robot] = position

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
        """Hellos reach every robot, so they are rare unless a doctor may have begun to listen."""
        before, self._listeners = self._listeners, self.port.listeners(m.Hello)
        if self._listeners > before:
            self._eager_until = self.port.now + _EAGER
        usual = super().hello_period()
        eager = not self.run() or self.port.now < self._eager_until
        return min(usual, 1.0) if eager else usual * max(1, self.port.settings.robots / 4)

    def until_step(self) -> float:
        return self.period - abs(self.port.robot_time() - self._stepped)

    def step(self) -> None:
        """Run one control step."""
        now = self._stepped = self.port.robot_time()
        command = self.side.step(now)
        self._beat()
        if self._sensor:
            self._sensor.step(self.side.status.cell, now)
        if self._for_agent:
            heard, self._for_agent = tuple(self._for_agent.values()), {}
            self.port.send(m.FleetPacket(heard), robot=self.robot)
        self._radio.poll()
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
        troubles = [trouble] * (trouble != Stop.NO_GOAL.value)
        if guard := self._sensor and self._sensor.guard:
            values |= {"sensor": guard.trouble, "reading": guard.reading}
            values["sensor_unvaried"] = guard.unvaried
            troubles.append(guard.trouble)
        return "; ".join(filter(None, troubles)), values
