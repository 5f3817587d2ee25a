"""Where in a cell robots park. If it holds the whole fleet, each has a place of its own."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.motion.geometry import Disc, Pose, Vector

# The least distance between places, in safe distances. The slack is what parked robots step
# aside into. Lanes that need nobody to move would take 2.
_PITCH = 1.4
_FOLLOWING_PITCH = math.sqrt(2)
"""Under a capacity, one robot follows another round a corner."""


def least_cell_size(
    bodies: Sequence[Body], settings: DrivingSettings | None = None, capacity: int = 0
) -> float:
    """Return the smallest cell, rounded up to a centimetre, for `capacity` of `bodies`, or all."""
    if not bodies:
        raise InputError("fleet: there are no robots. Add at least one.")
    settings = settings or DrivingSettings()
    safe_distance = 2 * max(body.radius for body in bodies) + settings.margin
    # Places are half a pitch from the border, which must be deep enough to count as arrived.
    count = min(capacity or len(bodies), len(bodies))
    least = _PITCH if count == len(bodies) else _FOLLOWING_PITCH
    pitch = max(least * safe_distance, 4 * settings.arrival_depth)
    spacing, _ = _pattern(count)
    return math.ceil(round(100 * pitch * (1 + 1 / spacing), 6)) / 100


class Places:
    """Spreads places over a cell, as far from each other as from the next cell's.

    Under a capacity there are fewer than robots, and they are `shared`.
    """

    def __init__(
        self, arena: Arena, bodies: Sequence[Body], settings: DrivingSettings | None = None
    ) -> None:
        needed = least_cell_size(bodies, settings, arena.capacity)
        count = min(arena.capacity or len(bodies), len(bodies))
        self.shared = count < len(bodies)
        if arena.cell_size < needed:
            held = f"{count} robot{'s' * (count > 1)}" if self.shared else f"a fleet of {count}"
            alone = least_cell_size(bodies, settings, 1)
            raise InputError(
                f"arena: cells of {arena.cell_size:g} m cannot hold {held} with "
                f"radius up to {max(body.radius for body in bodies):g} m. "
                f"Use a cell size of at least {needed:.2f} m."
                + f" With the setting capacity: 1, {alone:.2f} m is enough."
                * (count > 1)
            )
        spacing, points = _pattern(count)
        pitch = arena.cell_size / (1 + 1 / spacing)
        span = arena.cell_size - pitch
        self._arena = arena
        self._offsets = [((x - 0.5) * span, (y - 0.5) * span) for x, y in points]

    def in_cell(self, cell: int) -> list[Vector]:
        x, y = self._arena.centre(cell)
        return [(x + across, y + up) for across, up in self._offsets]

    def within(self, disc: Disc) -> Counter[int]:
        """Count the places that a disc covers, by their cells."""
        arena, (x, y, radius, _) = self._arena, disc
        low, high = (arena.cell_at(x + side, y + side) for side in (-radius, radius))
        return Counter(
            cell
            for cell in range(low, high + 1)
            for place in self.in_cell(cell)
            if math.dist(place, (x, y)) < radius
        )

    def place(self, robot: int, cell: int) -> Vector:
        """Return a robot's own place, or the one that it tries first."""
        return self.in_cell(cell)[robot % len(self._offsets)]

    def poses(self, cells: Sequence[int]) -> list[Pose]:
        """Return starting poses: robot i at a place in `cells[i]`, facing +x."""
        cells = list(map(int, cells))
        return [
            Pose(*self.place(cells[:robot].count(cell) if self.shared else robot, cell))
            for robot, cell in enumerate(cells)
        ]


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
