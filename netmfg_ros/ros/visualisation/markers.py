"""The swarm as RViz markers: grid, occupancy, robots, radio links, policy and measured field."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import STEPS
from netmfg_ros.ros.visualisation.scene_layout import SceneLayout
from netmfg_ros.settings.schema import Settings

_MOST_LINKED = 24
"""Robots whose radio links are drawn. The links of hundreds would hide all else."""


class Markers:
    def __init__(self, settings: Settings, layout: SceneLayout) -> None:
        self._settings, self._grid, self._frame = settings, layout.grid, layout.frame
        self._size, self._origin, self._centres = layout.size, layout.origin, layout.centres
        self._radius = layout.radius
        self._grid_lines, self._wall_blocks = self._lines(), self._walls()
        self._policy: tuple[Floats, Any] | None = None

    def draw(
        self, stamp: Any, cells: Ints, places: Floats, policy: Floats, field: Floats | None
    ) -> Any:
        """Return the markers. `places` is [robot, (x, y)], and `policy` is [cell, action]."""
        if not (self._policy and self._policy[0] is policy):
            self._policy = policy, self._arrows(policy)
        markers = [
            self._grid_lines,
            self._occupancy(cells),
            self._marker(
                "robots", Marker.SPHERE_LIST, 2 * self._radius, (0.9, 0.5, 0), places, 0.1
            ),
            self._wall_blocks,
            self._links(cells[: min(_MOST_LINKED, len(places))], places),
            self._policy[1],
            *([] if field is None else [self._field(field)]),
        ]
        for marker in markers:
            marker.header.stamp = stamp
        return MarkerArray(markers=markers)

    def _marker(
        self,
        name: str,
        kind: int,
        scale: float,
        colour: tuple[float, float, float],
        points: Iterable[Any],
        height: float,
    ) -> Any:
        marker = Marker(ns=name, type=kind, scale=Vector3(x=scale, y=scale, z=scale))
        marker.header.frame_id, marker.color = self._frame, _colour(colour)
        marker.points = [Point(x=float(x), y=float(y), z=height) for x, y in points]
        marker.action = Marker.ADD if marker.points else Marker.DELETE
        return marker

    def _lines(self) -> Any:
        width, height = self._grid.width, self._grid.height
        ends = [(x, y) for x in range(width + 1) for y in (0, height)]
        ends += [(x, y) for y in range(height + 1) for x in (0, width)]
        points = self._origin + self._size * np.array(ends)
        return self._marker("grid", Marker.LINE_LIST, self._size / 80, (0.5, 0.5, 0.5), points, 0.0)

    def _walls(self) -> Any:
        centres = self._centres[~self._grid.open]
        marker = self._marker("walls", Marker.CUBE_LIST, self._size, (0.3, 0.3, 0.3), centres, 0.1)
        marker.scale.z = 0.2
        return marker

    def _occupancy(self, cells: Ints) -> Any:
        shares = np.bincount(cells, minlength=self._grid.cells) / max(len(cells), 1)
        marker = self._marker(
            "occupancy", Marker.CUBE_LIST, 0.97 * self._size, (1, 1, 1), self._centres, -0.01
        )
        marker.scale.z = 0.01
        marker.colors = [
            _colour((1 - 0.8 * depth, 1 - 0.5 * depth, 1) if free else (0.2, 0.2, 0.2))
            for depth, free in zip(np.sqrt(shares), self._grid.open, strict=True)
        ]
        return marker

    def _field(self, means: Floats) -> Any:
        """Tiles from black to yellow lie over the occupancy, which still shows round them."""
        known = ~np.isnan(means)
        centres, size = self._centres[known], 0.8 * self._size
        marker = self._marker("field", Marker.CUBE_LIST, size, (1, 1, 1), centres, 0.0)
        marker.scale.z = 0.01
        marker.colors = [_colour((mean**0.5, mean, 0.3 * mean)) for mean in means[known]]
        return marker

    def _links(self, cells: Ints, places: Floats) -> Any:
        near = self._grid.in_range(cells[:, None], cells, self._settings.radius)
        pairs = np.argwhere(np.triu(near, 1) & (self._settings.architecture == "networked"))
        ends = places[pairs.ravel()]
        return self._marker("links", Marker.LINE_LIST, self._size / 150, (0, 0.6, 0.4), ends, 0.05)

    def _arrows(self, policy: Floats) -> Any:
        ends: list[Floats] = []
        for cell, move in np.argwhere(policy[:, 1:] > 0.1):
            ahead = 0.45 * self._size * policy[cell, move + 1] * STEPS[move + 1]
            tip, side = self._centres[cell] + ahead, ahead[::-1] * 0.15
            ends += [
                self._centres[cell],
                tip,
                tip,
                tip - ahead / 4 + side,
                tip,
                tip - ahead / 4 - side,
            ]
        return self._marker(
            "policy", Marker.LINE_LIST, self._size / 50, (0.1, 0.1, 0.1), ends, 0.02
        )


def _colour(parts: Sequence[float]) -> Any:
    return ColorRGBA(r=float(parts[0]), g=float(parts[1]), b=float(parts[2]), a=1.0)
