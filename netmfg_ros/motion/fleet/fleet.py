"""All that a controller knows before the first message arrives."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.motion.fleet.places import Places
from netmfg_ros.motion.geometry import Pose

_SMALL_FLEET = 12
"""Robots whose beacons, from each to each at every control step, take about 3 Mbit/s."""


class Fleet:
    """An arena and its robots, checked to fit. Robot i has `bodies[i]` and `starts[i]`."""

    def __init__(
        self,
        arena: Arena,
        bodies: Sequence[Body],
        starts: Sequence[Pose],
        settings: DrivingSettings | None = None,
    ) -> None:
        self.arena = arena
        self.bodies = tuple(bodies)
        self.starts = tuple(starts)
        self.settings = settings or DrivingSettings()
        self.places = Places(arena, bodies, self.settings)
        self._check_starts()

    @classmethod
    def in_cells(
        cls,
        arena: Arena,
        bodies: Sequence[Body],
        cells: Sequence[int],
        settings: DrivingSettings | None = None,
    ) -> "Fleet":
        """Start robot i at its place in `cells[i]`."""
        if len(cells) != len(bodies):
            raise InputError(f"fleet: {len(bodies)} robots need as many cells, not {len(cells)}.")
        return cls(arena, bodies, Places(arena, bodies, settings).poses(cells), settings)

    def __len__(self) -> int:
        return len(self.bodies)

    @property
    def crossing_time(self) -> float:
        """The seconds in which the slowest robot crosses a cell at top speed."""
        return self.arena.cell_size / min(body.max_speed for body in self.bodies)

    @property
    def beacon_period(self) -> float:
        """The seconds between a driver's beacons, which is a whole number of control periods."""
        s = self.settings
        usual = min(2 * s.period, s.radio_timeout / 2) if len(self) > _SMALL_FLEET else 0.0
        return s.period * max(1, math.floor((s.beacon_period or usual) / s.period + 1e-9))

    def _check_starts(self) -> None:
        if len(self.starts) != len(self):
            raise InputError(
                f"fleet: {len(self)} robots need as many starting poses, not {len(self.starts)}."
            )
        for robot, start in enumerate(self.starts):
            if start.is_finite() and self.arena.cell_at(start.x, start.y) in self.arena.walls:
                raise InputError(f"fleet: robot_{robot} starts at {tuple(start)}, in a wall.")
            if not (start.is_finite() and self.arena.contains(start.x, start.y)):
                box = self.arena.bounds
                raise InputError(
                    f"fleet: robot_{robot} starts at {tuple(start)}, which is not a pose in the "
                    f"arena. Keep x from {box.left:g} to {box.right:g} "
                    f"and y from {box.bottom:g} to {box.top:g}."
                )
        for one, other in combinations(range(len(self)), 2):
            distance = math.dist(self.starts[one][:2], self.starts[other][:2])
            needed = self.bodies[one].radius + self.bodies[other].radius
            if distance < needed:
                raise InputError(
                    f"fleet: robot_{one} and robot_{other} start {distance:.3f} m apart, so "
                    f"their bodies overlap. Put them at least {needed:g} m apart."
                )
        cells = Counter(self.arena.cell_at(x, y) for x, y, _ in self.starts)
        cell, count = cells.most_common(1)[0]
        if 0 < self.arena.capacity < count:
            raise InputError(
                f"fleet: {count} robots start in cell {cell}, and the capacity is "
                f"{self.arena.capacity}."
            )
