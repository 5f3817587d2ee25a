"""Simulated bases on the bus, each under the driver and the watchdog that a real one has."""

from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Command, Pose
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.sensors import sense
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.bus_fleet import BusFleet


class Floor(BusFleet):
    """`silent` holds pairs of a sensor and a robot, for sensors that publish nothing."""

    def __init__(self, settings: Settings, file: FleetFile, *, encodes: bool = True) -> None:
        fleet = file.fleet
        self.bases = Bases(
            fleet.bodies, fleet.starts, file.bases, seed=settings.seed, arena=fleet.arena
        )
        self.silent: set[tuple[str, int]] = set()
        super().__init__(settings, file, encodes=encodes)

    def true_pose(self, robot: int) -> Pose:
        return self.bases.true_pose(robot)

    def _obey(self, robot: int, command: Command) -> None:
        self.bases.command(robot, command)

    def _advance(self) -> None:
        bus, bases = self.bus, self.bases
        for fault in bases.settings.staged("dead_driver", bases.time):
            bus.kill(f"robot_{fault.robot}/driver")
        for robot, wires in enumerate(self.file.wiring):
            for sensor, message in sense(bases, robot, wires, self.stamp):
                if not self.silent or (sensor, robot) not in self.silent:
                    bus.publish(robot, (sensor, robot), message)
        bus.turn()
        bases.advance(self.period)
        bus.advance_to(bases.time)
        bus.incidents += bases.contacts
        bases.contacts.clear()
