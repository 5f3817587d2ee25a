"""Simulated bases on the bus, each under the driver and the watchdog that a real one has."""

import functools
from collections.abc import Callable

from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Command
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.reading import Reading
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.sensors import ODOMETRY, POSE, SCAN, sense
from netmfg_ros.protocol.roles.driver import Driver
from netmfg_ros.protocol.roles.watchdog import Watchdog
from netmfg_ros.protocol.topics import EMERGENCY_STOP, NUDGE
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.bus import Bus, Process

COMMAND, HEARTBEAT = "cmd_vel", "heartbeat"
_FIRST_STAMP = 1e6
"""A stamp of 0 means none, and a clock that is stepped back must stay above it."""


class BusFleetPort:
    """The `FleetPort` of a process on the bus."""

    def __init__(self, process: Process, file: FleetFile) -> None:
        self.file = file
        self._subscribe = functools.partial(process.bus.subscribe, process)
        self._publish = functools.partial(process.bus.publish, process.host)

    def listen_to_poses(self, robot: int, hear: Callable[[Reading], None]) -> None:
        self._subscribe((POSE, robot), hear)

    def listen_to_odometry(self, robot: int, hear: Callable[[Reading], None]) -> None:
        self._subscribe((ODOMETRY, robot), hear)

    def listen_to_scans(self, robot: int, hear: Callable[[Scan], None]) -> None:
        self._subscribe((SCAN, robot), hear)

    def commander(self, robot: int) -> Callable[[Command], None]:
        return functools.partial(self._publish, (COMMAND, robot))

    def heartbeat(self, robot: int) -> Callable[[], None]:
        return functools.partial(self._publish, (HEARTBEAT, robot), None)

    def listen_to_heartbeat(self, robot: int, hear: Callable[[], None]) -> None:
        self._subscribe((HEARTBEAT, robot), lambda _: hear())

    def listen_to_nudges(self, hear: Callable[[int], None]) -> None:
        self._subscribe((NUDGE, None), hear)

    def emergency_alarm(self) -> Callable[[], None]:
        return functools.partial(self._publish, (EMERGENCY_STOP, None), None)

    def listen_for_emergency(self, engage: Callable[[], None]) -> None:
        self._subscribe((EMERGENCY_STOP, None), lambda _: engage())


class Floor:
    """A fleet's hardware and its safety processes. Whoever gives goals is started on `bus`.

    `silent` holds pairs of a sensor and a robot, for sensors that publish nothing. After each
    step, every one of `watchers` is called.
    """

    def __init__(self, settings: Settings, file: FleetFile, *, encodes: bool = True) -> None:
        self.file, fleet = file, file.fleet
        self.period, self.robots = fleet.settings.period, range(len(fleet))
        self.bus = Bus(settings, encodes=encodes)
        self.bases = Bases(
            fleet.bodies, fleet.starts, file.bases, seed=settings.seed, arena=fleet.arena
        )
        #: The latest driver of each robot, dead or alive.
        self.drivers: dict[int, Driver] = {}
        self.silent: set[tuple[str, int]] = set()
        self.watchers: list[Callable[[], None]] = []
        for robot in self.robots:
            base = self.bus.connect(f"robot_{robot}/base", robot)
            self.bus.subscribe(base, (COMMAND, robot), functools.partial(self._obey, robot))
            self.start_driver(robot)
            self.start_watchdog(robot)

    @property
    def time(self) -> float:
        return self.bus.time

    def fleet_port(self, process: Process) -> BusFleetPort:
        return BusFleetPort(process, self.file)

    def start_driver(self, robot: int) -> None:
        self.drivers[robot] = self.bus.start(
            f"robot_{robot}/driver", robot, lambda port: Driver(port, self.fleet_port(port), robot)
        )

    def start_watchdog(self, robot: int) -> None:
        self.bus.start(
            f"robot_{robot}/watchdog",
            robot,
            lambda port: Watchdog(port, self.fleet_port(port), robot),
        )

    def _obey(self, robot: int, command: Command) -> None:
        self.bases.command(robot, command)

    def step(self) -> None:
        """Run one control period."""
        bus, bases = self.bus, self.bases
        for fault in bases.settings.staged("dead_driver", bases.time):
            bus.kill(f"robot_{fault.robot}/driver")
        for robot, wires in enumerate(self.file.wiring):
            for sensor, message in sense(bases, robot, wires, _FIRST_STAMP + bus.time):
                if not self.silent or (sensor, robot) not in self.silent:
                    bus.publish(robot, (sensor, robot), message)
        bus.turn()
        bases.advance(self.period)
        bus.advance_to(bases.time)
        bus.incidents += bases.contacts
        bases.contacts.clear()
        for watch in self.watchers:
            watch()
