"""A bounded sample of the paths that wheeled robots drove."""

import math
from pathlib import Path

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.files import load_arrays, save_arrays
from netmfg_ros.motion.fleet.arena import Arena

_MOST_POINTS = 8000


class Paths:
    """Keeps a point each time a robot has gone `spacing` further, which grows as needed."""

    def __init__(self, arena: Arena) -> None:
        self.arena = arena
        self._spacing = arena.cell_size / 30
        self._points: dict[int, list[tuple[float, float, float]]] = {}

    def add(self, robot: int, time: float, x: float, y: float) -> None:
        points = self._points.setdefault(robot, [])
        if not math.isfinite(time + x + y):
            return
        if not points or math.hypot(x - points[-1][1], y - points[-1][2]) >= self._spacing:
            points.append((time, x, y))
        if len(points) > _MOST_POINTS:
            self._spacing *= 1.5
            self._points = {robot: kept[::2] for robot, kept in self._points.items()}

    def tracks(self) -> dict[int, Floats]:
        """Return each robot's points as [point, (time, x, y)]."""
        return {robot: np.array(kept) for robot, kept in sorted(self._points.items()) if kept}

    def save(self, path: Path) -> None:
        rows = [(robot, *point) for robot, points in self._points.items() for point in points]
        arena = (self.arena.width, self.arena.height, self.arena.cell_size, *self.arena.origin)
        save_arrays(path, {"points": np.reshape(rows, (-1, 4)), "arena": np.array(arena)})

    @classmethod
    def load(cls, path: Path) -> "Paths":
        stored = load_arrays(path, "points", "arena")
        width, height, size, x, y = stored["arena"].tolist()
        paths = cls(Arena(width=int(width), height=int(height), cell_size=size, origin=(x, y)))
        for robot, time, x, y in stored["points"].tolist():
            paths._points.setdefault(int(robot), []).append((time, x, y))
        return paths
