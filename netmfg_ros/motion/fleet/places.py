"""Each robot's own place, the same in every cell, so that one cell holds the whole fleet."""

import math
from collections.abc import Sequence
from functools import cache

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.motion.geometry import Pose, Vector

# The least distance between places, in safe distances. The slack is what parked robots step
# aside into. Lanes that need nobody to move would take 2.
_PITCH = 1.4


def least_cell_size(bodies: Sequence[Body], settings: DrivingSettings | None = None) -> float:
    """Return the smallest cell, rounded up to a centimetre, that holds all of `bodies`."""
    if not bodies:
        raise InputError("fleet: there are no robots. Add at least one.")
    settings = settings or DrivingSettings()
    safe_distance = 2 * max(body.radius for body in bodies) + settings.margin
    # Places are half a pitch from the border, which must be deep enough to count as arrived.
    pitch = max(_PITCH * safe_distance, 4 * settings.arrival_depth)
    spacing, _ = _pattern(len(bodies))
    return math.ceil(round(100 * pitch * (1 + 1 / spacing), 6)) / 100


class Places:
    """Spreads the fleet over a cell, as far from each other as from the next cell's places."""

    def __init__(
        self, arena: Arena, bodies: Sequence[Body], settings: DrivingSettings | None = None
    ) -> None:
        needed = least_cell_size(bodies, settings)
        if arena.cell_size < needed:
            raise InputError(
                f"arena: cells of {arena.cell_size:g} m cannot hold a fleet of {len(bodies)} with "
                f"radius up to {max(body.radius for body in bodies):g} m. "
                f"Use a cell size of at least {needed:.2f} m."
            )
        spacing, points = _pattern(len(bodies))
        pitch = arena.cell_size / (1 + 1 / spacing)
        span = arena.cell_size - pitch
        self._arena = arena
        self._offsets = [((x - 0.5) * span, (y - 0.5) * span) for x, y in points]

    def place(self, robot: int, cell: int) -> Vector:
        x, y = self._arena.centre(cell)
        return x + self._offsets[robot][0], y + self._offsets[robot][1]

    def poses(self, cells: Sequence[int]) -> list[Pose]:
        """Return starting poses: robot i at its place in `cells[i]`, facing +x."""
        return [Pose(*self.place(robot, int(cell))) for robot, cell in enumerate(cells)]


@cache
def _pattern(count: int) -> tuple[float, tuple[Vector, ...]]:
    """Spread points over the unit square, on the best full or chequered lattice.

    Returns the least distance between them, and the points.
    """
    if count == 1:
        return math.inf, ((0.5, 0.5),)
    lattices = []
    for columns in range(2, count + 1):
        rows = max(2, math.ceil(count / columns))
        lattices.append((1 / (max(columns, rows) - 1), columns, rows, 1))
        rows = max(2, math.ceil((2 * count - 1) / columns))
        across, up = 1 / (columns - 1), 1 / (rows - 1)
        lattices.append((min(math.hypot(across, up), 2 * across, 2 * up), columns, rows, 2))
    spacing, columns, rows, stride = max(lattices, key=lambda lattice: lattice[0])
    points = [
        (column / (columns - 1), row / (rows - 1))
        for row in range(rows)
        for column in range(columns)
        if (row + column) % stride == 0
    ]
    return spacing, tuple(points[:count])
