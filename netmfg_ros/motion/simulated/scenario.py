"""The `simulation` section of a fleet file: what the bases are like, and what goes wrong."""

import math
from dataclasses import dataclass, fields
from typing import Any

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.checks import require_not_negative
from netmfg_ros.motion.geometry import Vector
from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.values import Reader, choice, number, numbers, section, whole

SIZES = {
    "frozen": 0.0,
    "jump": 0.4,
    "swapped": 0.0,
    "heading": math.pi / 2,
    "mirrored": 0.0,
    "y_up": 0.0,
    "scale": 2.0,
    "own_frame": 0.0,
    "late": 0.5,
    "stuck": 0.0,
    "no_reverse": 0.0,
    "dead_driver": 0.0,
    "scan_silent": 0.0,
    "scan_empty": 0.0,
    "scan_stuck": 0.0,
    "scan_frozen": 0.0,
    "scan_late": 1.5,
    "scan_nan": math.tau,
    "scan_zero": math.tau,
    "scan_inf": math.tau,
    "scan_too_near": math.tau,
    "box": 0.2,
    "carried": 0.5,
    "pushed": 0.1,
    "clock_step": -1.0,
    "clock_slew": -0.08,
    "sensor_silent": 0.0,
    "sensor_nan": 0.0,
    "sensor_stuck": 1.0,
}
"""Each kind of fault, and its usual size. docs/motion.md says what they are."""


@dataclass(frozen=True)
class StagedFault:
    """It holds from `at` to `until`, in simulated seconds. A pose is swapped with `other`."""

    kind: str
    robot: int = 0
    at: float = 0.0
    until: float = math.inf
    size: float | None = None
    other: int = 1
    place: Vector = (0.0, 0.0)
    #: The middle of a laser's failed sector, in radians from the robot's nose.
    bearing: float = 0.0

    @property
    def amount(self) -> float:
        return SIZES[self.kind] if self.size is None else self.size

    def holds(self, time: float) -> bool:
        return self.at <= time + 1e-9 < self.until


@dataclass(frozen=True, kw_only=True)
class BaseSettings:
    """The noises are standard deviations, in metres per axis and in radians.

    Each robot loses a fixed share of its motion, between 0 and `slip`, and each wheel's
    grip also varies with a standard deviation of `slip` over any 0.1 s. A wheel that is asked for
    less than `dead_band` m/s stands still. With `corrections`, poses drift as a localiser's do,
    and snap back once they are that many metres out. A `command_timeout` of 0 means none.

    Lasers see walls `room` metres outside the arena, if those are within `scan_range`. They drop
    a share `scan_dropout` of their beams, and publish `scan_delay` after a sweep has ended.
    """

    position_noise: float = 0.005
    heading_noise: float = 0.01
    slip: float = 0.05
    command_delay: float = 0.1
    command_timeout: float = 0.5
    dead_band: float = 0.0
    corrections: float = 0.0
    room: float = 0.5
    scan_range: float = 8.0
    scan_dropout: float = 0.02
    scan_delay: float = 0.0
    speed: float = 30.0
    engine: str = "kinematic"
    faults: tuple[StagedFault, ...] = ()

    def __post_init__(self) -> None:
        require_not_negative("bases", **{name: getattr(self, name) for name in _NUMBERS})
        for name in ("slip", "scan_dropout"):
            if (share := getattr(self, name)) >= 1:
                raise InputError(f"bases: {name} is a share and must be below 1, not {share}.")

    def clock_error(self, robot: int, time: float) -> float:
        """Return the seconds by which a robot's sensors stamp ahead. A slew is never undone."""
        error = 0.0
        for fault in self.faults:
            if fault.kind == "clock_step" and fault.robot == robot and fault.holds(time):
                error += fault.amount
            elif fault.kind == "clock_slew" and fault.robot == robot:
                error += fault.amount * max(min(time, fault.until) - fault.at, 0.0)
        return error

    def staged(self, kind: str, time: float, robot: int | None = None) -> list[StagedFault]:
        return [
            f for f in self.faults if f.kind == kind and f.holds(time) and robot in (None, f.robot)
        ]


_NUMBERS = [each.name for each in fields(BaseSettings) if each.type is float]


def read_simulation(entry: Entry | None, robots: int) -> BaseSettings:
    def faults(_: str, listed: Entry) -> tuple[StagedFault, ...]:
        return tuple(_fault(item, robots) for item in listed.items() if item.value)

    readers: dict[str, Reader[Any]] = dict.fromkeys(_NUMBERS, number(0, 10))
    readers |= {
        "speed": number(0.001, 100),
        "engine": choice("kinematic", "mujoco"),
        "faults": faults,
    }
    values = section(entry, "simulation", readers)
    try:
        return BaseSettings(**values)
    except InputError as error:
        raise entry.error(str(error)) if entry else error from None


def _fault(entry: Entry, robots: int) -> StagedFault:
    robot, time = whole(0, robots - 1), number(0, 10**6)
    readers: dict[str, Reader[Any]] = {"kind": choice(*SIZES), "robot": robot, "other": robot}
    readers |= {
        "at": time,
        "until": time,
        "size": number(-1000, 1000),
        "bearing": number(-6.3, 6.3),
        "place": numbers(2, "[x, y]"),
    }
    values = section(entry, "a fault", readers)
    needs = {"box": ["place"], "swapped": ["robot", "other"]}
    needs |= {kind: ["robot", "place"] for kind in ("carried", "pushed")}
    needed = needs.get(values.get("kind", ""), ["robot"])
    if missing := [key for key in ("kind", *needed) if key not in values]:
        raise entry.error(f"this fault needs a {missing[0]}")
    fault = StagedFault(**values)
    if fault.until <= fault.at:
        raise entry.error("until must be later than at")
    if fault.kind not in ("jump", "heading") and SIZES[fault.kind] and fault.amount <= 0:
        raise entry.error(f"the size of {fault.kind} must be above 0")
    return fault
