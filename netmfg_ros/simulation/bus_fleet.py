"""The driver and the watchdog of each robot on the bus, above whatever stands for its base."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable

from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Command, Pose
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.reading import Reading
from netmfg_ros.motion.simulated.field_sensors import FieldSensors
from netmfg_ros.motion.simulated.sensors import ODOMETRY, POSE, SCAN, SENSOR
from netmfg_ros.protocol.messages import Readings
from netmfg_ros.protocol.roles.driver import Driver
from netmfg_ros.protocol.roles.watchdog import Watchdog
from netmfg_ros.protocol.topics import EMERGENCY_STOP, NUDGE
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.bus import BASE_STATION, Bus, Process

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

    def listen_to_sensor(self, robot: int, hear: Callable[[float], None]) -> None:
        self._subscribe((SENSOR, robot), hear)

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


class BusFleet(ABC):
    """Whoever gives goals is started on `bus`. After each step, all `watchers` are called."""

    def __init__(self, settings: Settings, file: FleetFile, *, encodes: bool = True) -> None:
        self.file = file
        self.period, self.robots = file.fleet.settings.period, range(len(file.fleet))
        self.bus = Bus(settings, encodes=encodes)
        #: The latest driver of each robot, dead or alive.
        self.drivers: dict[int, Driver] = {}
        self.watchers: list[Callable[[], None]] = []
        self.sensors = sensors = FieldSensors.of(settings, file)
        if sensors:
            field = self.bus.connect("field", BASE_STATION)
            field.listen(Readings, lambda readings: sensors.follow(readings.stamp.tick))
        for robot in self.robots:
            base = self.bus.connect(f"robot_{robot}/base", robot)
            self.bus.subscribe(base, (COMMAND, robot), functools.partial(self._obey, robot))
            self.start_driver(robot)
            self.start_watchdog(robot)

    @property
    def stamp(self) -> float:
        """The time on the sensors' clock."""
        return _FIRST_STAMP + self.bus.time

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

    def step(self) -> None:
        if self.sensors:
            for robot, value in self.sensors.values(
                list(map(self.true_pose, self.robots)), self.time
            ):
                self.bus.publish(robot, (SENSOR, robot), value)
        self._advance()
        for watch in self.watchers:
            watch()

    @abstractmethod
    def true_pose(self, robot: int) -> Pose: ...

    @abstractmethod
    def _obey(self, robot: int, command: Command) -> None: ...

    @abstractmethod
    def _advance(self) -> None:
        """Publish what is sensed, give the bus a turn, and let up to one control period pass."""
