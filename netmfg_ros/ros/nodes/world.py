"""The world node: keeps the tick, moves or locates the robots, and pays them."""

import math
from typing import Any

from rcl_interfaces.msg import SetParametersResult

from netmfg_ros.common.errors import InputError
from netmfg_ros.protocol.roles.role import Health
from netmfg_ros.protocol.roles.world import World
from netmfg_ros.ros.base.fleet_topics import FleetTopics
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.settings.document import plain_entry
from netmfg_ros.settings.schema import FIELDS


class WorldNode(SwarmNode):
    def __init__(self) -> None:
        own = ("wait_for", "measured_iterations", "restarted", "rehearsal")
        super().__init__("world", *own, changeable=("tick_rate",))
        measured = self.own["measured_iterations"]
        self._role = World(
            self,
            FleetTopics(self) if self.settings.fleet else None,
            observers=self.awaited("recorder" if self.settings.record else "none"),
            measured_iterations=measured if measured >= 0 else None,
            restarted=self.own["restarted"],
        )
        self._side = self._role.side
        self.add_on_set_parameters_callback(self._on_parameters)

    def whereabouts(self) -> str:
        return f"at tick {self._side.stamp.tick}"

    def _on_parameters(self, parameters: list[Any]) -> Any:
        try:
            for parameter in parameters:
                if parameter.name == "tick_rate":
                    entry = plain_entry(parameter.value, "parameter tick_rate")
                    self._side.tick_rate = FIELDS["tick_rate"].metadata["read"]("tick_rate", entry)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def idle_time(self) -> float:
        return min(0.05, self._side.idle_time(self.now) if self._side.tick_rate else math.inf)

    def poll(self) -> None:
        self._role.poll()
        self.done = self._role.finished

    def health(self) -> Health:
        return self._role.health()


NODE = WorldNode
