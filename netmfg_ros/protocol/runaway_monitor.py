"""Stops the whole fleet if a robot moves while its driver is silent."""

from collections.abc import Callable

from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.control.driver_monitor import DriverMonitor
from netmfg_ros.motion.geometry import Vector
from netmfg_ros.motion.pose.reading import Calibration, Sighting
from netmfg_ros.motion.stops import STRAYED
from netmfg_ros.protocol.ports import FleetPort, Port


def listen_to_motion(fleet: FleetPort, robot: int, hear: Callable[[Sighting], None]) -> None:
    """Hand on poses from the source that never falls silent. Only their changes mean anything."""
    wires = fleet.file.wiring_of(robot)
    if wires.odometry_topic:
        fleet.listen_to_odometry(robot, lambda reading: hear(Calibration().sighting(reading)))
    else:
        fleet.listen_to_poses(robot, lambda reading: hear(wires.calibration.sighting(reading)))


class RunawayMonitor:
    """A robot's watchdog has one. So has the world, in case the robot's whole computer dies."""

    def __init__(
        self,
        port: Port,
        fleet: FleetPort,
        robot: int,
        clock: Callable[[], float],
        stop: Callable[[], None],
        follow: Callable[[int, Vector], None] = lambda robot, place: None,
    ) -> None:
        """While the driver is silent, `follow` gets the robot's places, if its source has any."""
        self.driver = DriverMonitor(fleet.file.fleet, robot)
        self._port, self._fleet, self._robot = port, fleet, robot
        self._clock, self._stop, self._follow = clock, stop, follow
        wires = fleet.file.wiring_of(robot)
        self._in_arena_frame = not wires.odometry_topic and wires.pose_type != "odometry"
        self._listening = False

    def poll(self) -> None:
        """Poses are many, so begin to listen only once the driver has been missed."""
        if not self._listening and self.driver.has_lost_driver(self._clock()):
            self._listening = True
            try:
                listen_to_motion(self._fleet, self._robot, self._on_pose)
            except RunError as error:
                self._port.warn(f"cannot watch robot_{self._robot} from here: {error}")

    def _on_pose(self, seen: Sighting) -> None:
        if self.driver.strays(seen.pose, self._clock()):
            self._stop()
            self._port.tell(self._robot, "fleet stop", STRAYED)
        if self._in_arena_frame and self.driver.has_lost_driver(self._clock()):
            self._follow(self._robot, seen.pose[:2])
