"""Where a robot's poses, scans and readings come from, and where its commands go."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.laser_mount import KEYS as LASER_KEYS
from netmfg_ros.motion.fleet.laser_mount import LaserMount
from netmfg_ros.motion.fleet.sensor import KEYS as SENSOR_KEYS
from netmfg_ros.motion.fleet.sensor import Sensor
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.reading import Calibration
from netmfg_ros.settings.values import Reader, choice, flag, number, numbers, ros_name, text

_OWN_TOPICS = {"odometry": "odom", "pose": "pose", "covariance": "amcl_pose"}
_SHARED_TOPICS = {"rigid_bodies": "/rigid_bodies", "named_poses": "/poses", "tf": "/tf"}
"""Kinds of pose source whose messages list bodies by name."""
_TOPICS = (
    "pose_topic",
    "odometry_topic",
    "cmd_vel_topic",
    "scan_topic",
    "initial_pose_topic",
    "sensor_topic",
)
_PLACE = numbers(3, "[x, y, heading]")
KEYS: dict[str, Reader[Any]] = {
    "pose_type": choice(*_OWN_TOPICS, *_SHARED_TOPICS),
    **dict.fromkeys(_TOPICS, ros_name),
    "stamped": flag,
    "body": text,
    "up_axis": choice("z", "y"),
    "pose_scale": number(1e-6, 1e6),
    "pose_offset": _PLACE,
    **LASER_KEYS,
    **SENSOR_KEYS,
}


@dataclass(frozen=True)
class Wiring:
    """A relative name starts from the swarm's namespace. `body` is its name in a shared topic."""

    pose_type: str
    pose_topic: str
    odometry_topic: str
    cmd_vel_topic: str
    stamped: bool
    scan_topic: str = ""
    initial_pose_topic: str = ""
    body: str = ""
    calibration: Calibration = Calibration()
    mount: LaserMount = field(default_factory=LaserMount)
    sensor_topic: str = ""
    sensor: Sensor = field(default_factory=Sensor)

    @property
    def laser(self) -> LaserMount | None:
        return self.mount if self.scan_topic else None

    @property
    def scan_offset(self) -> Pose:
        return self.mount.offset

    @classmethod
    def of(cls, index: int, robot: dict[str, Any], frame: str) -> "Wiring":
        namespace = (robot.get("namespace") or f"robot_{index}").rstrip("/")
        kind = robot.get("pose_type", "pose")
        usual = {"pose_topic": (_OWN_TOPICS | _SHARED_TOPICS)[kind], "cmd_vel_topic": "cmd_vel"}
        names = {key: robot.get(key) or usual.get(key, "") for key in _TOPICS}
        for key in ("pose_offset", "scan_offset"):
            if abs(heading := robot.get(key, (0, 0, 0))[2]) > 6.3:
                raise InputError(f"the heading of {key} is in radians, so {heading:g} is too large")
        calibration = Calibration(
            frame,
            robot.get("up_axis", "z"),
            robot.get("pose_scale", 1.0),
            Pose(*robot.get("pose_offset", (0.0, 0.0))),
        )
        return cls(
            pose_type=kind,
            stamped=robot.get("stamped", False),
            body=robot.get("body", namespace.lstrip("/")) if kind in _SHARED_TOPICS else "",
            calibration=calibration,
            mount=LaserMount.of(robot),
            sensor=Sensor.of(robot),
            **names,
        ).renamed(lambda name: name if name.startswith("/") else f"{namespace}/{name}")

    def renamed(self, full_name: Callable[[str], str]) -> "Wiring":
        given = [key for key in _TOPICS if getattr(self, key)]
        names: dict[str, Any] = {key: full_name(getattr(self, key)) for key in given}
        return replace(self, **names)

    def rehearsed(self, robot: int) -> "Wiring":
        """Return the wiring of a simulation, in which a shared source is a topic per robot."""
        if not self.body:
            return self
        return replace(self, pose_type="pose", pose_topic=f"robot_{robot}/simulated_pose", body="")


def check_topics(wiring: tuple[Wiring, ...]) -> None:
    owners: dict[str, int] = {}
    for robot, wires in enumerate(wiring):
        source = f"'{wires.body}' of {wires.pose_topic}" if wires.body else wires.pose_topic
        for topic in filter(None, (source, *(getattr(wires, key) for key in _TOPICS[1:]))):
            if (name := topic.lstrip("/")) in owners:
                users = f"robot_{owners[name]} and robot_{robot} both use"
                if owners[name] == robot:
                    users = f"two of the topics of robot_{robot} are"
                raise InputError(f"{users} {topic}. Give each its own topic or namespace.")
            owners[name] = robot
