"""The watchdog node: sends zero while its robot's driver is dead or frozen."""

from netmfg_ros.protocol.roles.role import Health
from netmfg_ros.protocol.roles.watchdog import Watchdog
from netmfg_ros.ros.base.fleet_topics import FleetTopics
from netmfg_ros.ros.runtime.node import SwarmNode


class WatchdogNode(SwarmNode):
    def __init__(self) -> None:
        super().__init__("watchdog", "robot", "stamped", "rehearsal")
        robot, fleet = self.robot_number(), FleetTopics(self)
        self._role = Watchdog(self, fleet, robot)
        self._base = fleet.commanders[robot]

    def idle_time(self) -> float:
        return self._role.period / 4

    def poll(self) -> None:
        self._role.poll()

    def health(self) -> Health:
        return self._role.health()

    def close(self) -> None:
        if self._role.misses_driver:
            self._base.leave_still()
        super().close()


NODE = WatchdogNode
