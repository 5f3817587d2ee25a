"""How readings get from drivers to whoever pays their robots."""

import math
from collections.abc import Iterable

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.sensor_guard import SensorGuard
from netmfg_ros.protocol.messages import Dropped, SensorReport, Stamp
from netmfg_ros.protocol.ports import FleetPort, Port


class SensorReporter:
    """The driver's part. It repeats the latest reading once per beacon period, and logs faults."""

    def __init__(self, port: Port, fleet: FleetPort, robot: int) -> None:
        wires = fleet.file.wiring[robot]
        self.guard = SensorGuard(wires.sensor, wires.sensor_topic)
        self._port, self._robot, self._period = port, robot, fleet.file.fleet.beacon_period
        self._own = None if port.settings.base_station else robot
        self._said: object = None
        self._sent = -math.inf
        port.advertise(SensorReport, robot=self._own)
        fleet.listen_to_sensor(robot, lambda value: self.guard.hear(value, port.robot_time()))

    def step(self, cell: int | None, now: float) -> None:
        guard, before = self.guard, self.guard.fault
        guard.step(-1 if cell is None else cell, now)
        if guard.fault != before:
            self._port.tell(self._robot, "sensor", guard.trouble or "its sensor works again")
        state = guard.cell, math.isnan(guard.reading)
        if not guard.is_waiting and (
            state != self._said or abs(now - self._sent) >= 0.9 * self._period
        ):
            self._said, self._sent = state, now
            report = SensorReport(Stamp(0, 0, 0), self._robot, guard.cell, guard.reading)
            self._port.send(report, robot=self._own)


class SensorReports:
    """The payer's part. Times are the robots'."""

    def __init__(self, fleet: FleetFile) -> None:
        self._timeouts = [wires.sensor.timeout for wires in fleet.wiring]
        self._latest: dict[int, tuple[SensorReport, float]] = {}

    def hear(self, report: SensorReport, now: float) -> None:
        if report.robot >= len(self._timeouts):
            raise Dropped("unknown_sender")
        self._latest[report.robot] = report, now

    def _usable(self, robot: int, now: float) -> SensorReport | None:
        report, heard = self._latest.get(robot, (None, -math.inf))
        fresh = abs(now - heard) <= self._timeouts[robot]
        return report if report and fresh and not math.isnan(report.reading) else None

    def are_awaited(self, robots: Iterable[int], cells: Iterable[int], now: float) -> bool:
        """Say whether a sensor that works has yet to give a reading of its robot's new cell."""
        reports = (self._usable(robot, now) for robot in robots)
        return any(r and 0 <= cell != r.cell for r, cell in zip(reports, cells, strict=True))

    def readings(self, robots: Ints, cells: Ints, now: float) -> Floats:
        """Return NaN for a robot that has no good reading of its cell."""
        pairs = zip((self._usable(r, now) for r in robots.tolist()), cells.tolist(), strict=True)
        return np.array([r.reading if r and r.cell == cell else math.nan for r, cell in pairs])
