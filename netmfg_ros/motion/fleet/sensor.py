"""Where a robot's readings come from, and what they mean."""

import re
from dataclasses import dataclass
from typing import Any

from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.values import Reader, number, text, whole

_FIELD = re.compile(r"[a-z]\w*(\[[0-9]{1,6}\])?(\.[a-z]\w*(\[[0-9]{1,6}\])?)*", re.ASCII)
_TYPE = re.compile(r"([a-z]\w*)/(?:msg/)?([A-Z]\w*)", re.ASCII)


@dataclass(frozen=True)
class Sensor:
    """`range` is the values that read as 0 and as 1. With no `type`, the topic's own is used."""

    field: str = "data"
    type: str = ""
    range: tuple[float, float] = (0.0, 1.0)
    timeout: float = 2.0
    stuck_after: int = 8

    @classmethod
    def of(cls, robot: dict[str, Any]) -> "Sensor":
        return cls(
            **{key.removeprefix("sensor_"): robot[key] for key in KEYS.keys() & robot.keys()}
        )

    def reading(self, value: float) -> float:
        return (value - self.range[0]) / (self.range[1] - self.range[0])

    def value(self, reading: float) -> float:
        return self.range[0] + reading * (self.range[1] - self.range[0])


def type_parts(name: str) -> tuple[str, str] | None:
    """Return the package and the class of a message type."""
    return (found[1], found[2]) if (found := _TYPE.fullmatch(name)) else None


def _field(key: str, entry: Entry) -> str:
    if not _FIELD.fullmatch(path := text(key, entry)):
        raise entry.error(f"{key}: '{path}' is no field. Write it as data, vector.x or data[2].")
    return path


def _type(key: str, entry: Entry) -> str:
    if not (parts := type_parts(name := text(key, entry))):
        raise entry.error(f"{key}: '{name}' is no message type. Write it as std_msgs/msg/Float32.")
    return "/msg/".join(parts)


def _range(key: str, entry: Entry) -> tuple[float, ...]:
    if len(entry.items()) != 2:
        raise entry.error(
            f"{key} must be [what counts as 0, what counts as 1], with a point in decimals"
        )
    ends = tuple(number(-1e18, 1e18)(key, item) for item in entry.items())
    if ends[0] == ends[1]:
        raise entry.error(f"the two ends of {key} must differ")
    return ends


KEYS: dict[str, Reader[Any]] = {
    "sensor_field": _field,
    "sensor_type": _type,
    "sensor_range": _range,
    "sensor_timeout": number(0.1, 600),
    "sensor_stuck_after": whole(0, 10**6),
}
