"""What a role needs of the middleware. ROS nodes provide it, and so does the in-memory bus."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Command
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.reading import Reading
from netmfg_ros.settings.schema import Settings

T = TypeVar("T")


class Port(Protocol):
    """One process's clocks, log, services and swarm topics.

    A topic is named by its kind of message, and with `robot` it is that robot's own.
    """

    settings: Settings
    #: Names this process. A restart has another.
    session: int
    #: The seconds for which this process has been listening.
    now: float
    #: Whether a simulator sets `robot_time`.
    simulated_time: bool

    def robot_time(self) -> float:
        """Return the seconds that motion goes by."""

    def advertise(self, *kinds: type, robot: int | None = None) -> None: ...

    def send(self, message: object, *, robot: int | None = None) -> None: ...

    def listen(
        self,
        kind: type[T],
        handle: Callable[[T], object],
        *,
        robot: int | None = None,
        depth: int = 0,
    ) -> None:
        """Subscribe. What the decoder or `handle` drops is counted."""

    def latch(self, topic: str, text: str) -> None:
        """Publish a text that never changes."""

    def links(self) -> dict[str, int]:
        """Count the peers that this process has discovered on each of its topics."""

    def speakers(self, kind: type) -> int:
        """Count the publishers of a swarm-wide topic."""

    def listeners(self, kind: type) -> int:
        """Count the subscribers of one that this process has advertised."""

    def serve(self, request: str, act: Callable[[], None], *, robot: int | None = None) -> None:
        """Offer the operator a service of the world, or of the one that `robot` carries."""

    def inform(self, text: str) -> None: ...

    def warn(self, text: str) -> None: ...

    def tell(self, robot: int, kind: str, text: str) -> None:
        """Log an incident and publish it. The process must have advertised `Incident`."""


class FleetPort(Protocol):
    """The topics of a fleet's bases, and those that carry standard messages."""

    file: FleetFile

    def listen_to_poses(self, robot: int, hear: Callable[[Reading], None]) -> None: ...

    def listen_to_odometry(self, robot: int, hear: Callable[[Reading], None]) -> None: ...

    def listen_to_scans(self, robot: int, hear: Callable[[Scan], None]) -> None: ...

    def listen_to_sensor(self, robot: int, hear: Callable[[float], None]) -> None:
        """Hand on the field that the fleet file names, in the sensor's own units."""

    def commander(self, robot: int) -> Callable[[Command], None]:
        """Return what publishes a robot's `cmd_vel`."""

    def heartbeat(self, robot: int) -> Callable[[], None]:
        """Return what tells a robot's watchdog that its driver is alive."""

    def listen_to_heartbeat(self, robot: int, hear: Callable[[], None]) -> None: ...

    def listen_to_nudges(self, hear: Callable[[int], None]) -> None:
        """Hand on the number of the robot that the doctor wants to move."""

    def emergency_alarm(self) -> Callable[[], None]:
        """Return what stops every robot that is listening now."""

    def listen_for_emergency(self, engage: Callable[[], None]) -> None: ...
