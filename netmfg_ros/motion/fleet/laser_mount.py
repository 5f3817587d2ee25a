"""What a fleet file says of a robot's laser."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.values import Reader, flag, number, numbers

Sector = tuple[float, float]
"""From the first angle anticlockwise to the second, in radians."""


@dataclass(frozen=True)
class LaserMount:
    """`shadows` are the sectors, in the scan's own angles, in which the robot's parts stand.

    On an `open_floor` nothing need be in range. Only a simulated laser uses `field_of_view`.
    """

    offset: Pose = Pose(0.0, 0.0, 0.0)
    upside_down: bool = False
    shadows: tuple[Sector, ...] = ()
    open_floor: bool = False
    field_of_view: float = math.tau

    @classmethod
    def of(cls, robot: dict[str, Any]) -> "LaserMount":
        given = {key.removeprefix("scan_"): robot[key] for key in KEYS if key in robot}
        return cls(Pose(*given.pop("offset", (0.0, 0.0))), **given)

    def bearings(self, angles: Floats) -> Floats:
        """Turn a scan's angles into bearings from the robot's nose."""
        return self.offset.heading + (-angles if self.upside_down else angles)

    def shadowed(self, angles: Floats) -> Bools:
        inside = np.zeros(len(angles), np.bool_)
        for first, last in self.shadows:
            inside |= (angles - first) % math.tau <= (last - first) % math.tau
        return inside

    def rim(self, bearings: Floats, radius: float) -> Floats:
        """Return how far each beam runs until it leaves the robot's body, or 0 if it misses it."""
        centre = -complex(self.offset.x, self.offset.y) * np.exp(-1j * bearings)
        half_chord = np.sqrt(np.maximum(radius**2 - centre.imag**2, 0.0))
        return np.where(half_chord > 0, np.maximum(centre.real + half_chord, 0.0), 0.0)


def _sectors(key: str, entry: Entry) -> tuple[Sector, ...]:
    sectors = []
    for item in entry.items() if entry.value else ():
        first, last = numbers(2, "a list of [from, to]")(key, item)
        if (largest := max(abs(first), abs(last))) > 6.3:
            raise item.error(f"the angles of {key} are in radians, so {largest:g} is too large")
        if not 0 < (last - first) % math.tau <= math.pi:
            raise item.error(
                f"{key}: a sector runs from its first angle up to its second, and covers half a "
                f"turn at most. [{first:g}, {last:g}] does not"
            )
        sectors.append((first, last))
    return tuple(sectors)


KEYS: dict[str, Reader[Any]] = {
    "scan_offset": numbers(3, "[x, y, heading]"),
    "scan_upside_down": flag,
    "scan_shadows": _sectors,
    "scan_open_floor": flag,
    "scan_field_of_view": number(0.5, 6.3),
}
