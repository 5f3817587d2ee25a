"""Stops the whole fleet if a robot moves while its driver is silent."""

from collections.abc import Callable

from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.control.watchdog import Watchdog
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.pose.reading import Sighting
from netmfg_ros.motion.stops import STRAYED
from netmfg_ros.ros.base.base_topics import wiring_of
from netmfg_ros.ros.base.pose_source import listen_to_motion
from netmfg_ros.ros.runtime.node import SwarmNode


class RunawayMonitor:
    """A robot's watchdog has one. So has the world, in case the robot's whole computer dies."""

    def __init__(
        self,
        node: SwarmNode,
        fleet: FleetFile,
        robot: int,
        clock: Callable[[], float],
        stop: Callable[[], None],
    ) -> None:
        self.watchdog = Watchdog(fleet.fleet, robot)
        self._node, self._robot, self._clock, self._stop = node, robot, clock, stop
        self._wiring = wiring_of(node, fleet, robot)
        self._listening = False

    def poll(self) -> None:
        """Poses are many, so begin to listen only once the driver has been missed."""
        if not self._listening and self.watchdog.has_lost_driver(self._clock()):
            self._listening = True
            try:
                listen_to_motion(self._node, self._wiring, self._on_pose)
            except RunError as error:
                self._node.warn(f"cannot watch robot_{self._robot} from here: {error}")

    def _on_pose(self, seen: Sighting) -> None:
        if self.watchdog.strays(seen.pose, self._clock()):
            self._stop()
            self._node.tell(self._robot, "fleet stop", STRAYED)
