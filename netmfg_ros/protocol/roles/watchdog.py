"""A robot's watchdog: it sends zero while the driver is dead or frozen."""

import math

from netmfg_ros.motion.geometry import STILL
from netmfg_ros.motion.stops import SILENT_DRIVER, Incident
from netmfg_ros.protocol.ports import FleetPort, Port
from netmfg_ros.protocol.roles.role import Health, Role
from netmfg_ros.protocol.runaway_monitor import RunawayMonitor

_WORTH_TELLING = 1.0
"""Seconds. A driver that is merely late on a busy computer is no incident."""


class Watchdog(Role):
    def __init__(self, port: Port, fleet: FleetPort, robot: int) -> None:
        self.period = fleet.file.fleet.settings.period
        self._port, self._robot, self._command = port, robot, fleet.commander(robot)
        self._runaway = RunawayMonitor(port, fleet, robot, port.robot_time, fleet.emergency_alarm())
        self._driver = self._runaway.driver
        self._sent, self._told = -math.inf, False
        port.advertise(Incident)
        fleet.listen_to_heartbeat(robot, self._on_heartbeat)

    @property
    def misses_driver(self) -> bool:
        return self._driver.is_silent(self._port.robot_time())

    def _on_heartbeat(self) -> None:
        self._driver.hear_driver(self._port.robot_time())
        self._told = False

    def poll(self) -> None:
        now = self._port.robot_time()
        if self._driver.is_silent(now) and abs(now - self._sent) >= 0.9 * self.period:
            self._sent = now
            self._command(STILL)
            self._runaway.poll()
            if not self._told and self._driver.silence(now) >= _WORTH_TELLING:
                self._told = True
                self._port.tell(self._robot, "stop", SILENT_DRIVER)

    def health(self) -> Health:
        return SILENT_DRIVER * self.misses_driver, {}
