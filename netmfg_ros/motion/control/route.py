"""Shortest routes round robots that cannot make way, on a visibility graph."""

import math
from collections.abc import Sequence

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.motion.geometry import Box, Disc, Vector, offset_from_segment

_CORNERS = 12
# Corners stand this many metres clear of their disc, where the safety filter allows some speed.
_BERTH = 0.02
# The cost grows with the cube of this. Farther discs are met by a later plan.
_MOST_DISCS = 12


def is_clear(start: Vector, end: Vector, discs: Sequence[Disc]) -> bool:
    """Tell whether a straight drive stays out of every disc, or at least gets no deeper in."""
    along = end[0] - start[0], end[1] - start[1]
    for disc in discs:
        x, y = disc.x - start[0], disc.y - start[1]
        if math.hypot(*offset_from_segment(x, y, *along)) < min(disc.radius, math.hypot(x, y)):
            return False
    return True


def find_route(
    start: Vector, targets: Sequence[Vector], discs: Sequence[Disc], floor: Box
) -> list[Vector]:
    """Return waypoints to the first of `targets` that can be reached, or none."""
    ends = [target for target in targets if is_free(target, discs)]
    if len(discs) > _MOST_DISCS:
        discs = sorted(discs, key=lambda disc: math.dist(disc[:2], start))[:_MOST_DISCS]
    corners = [
        corner for disc in discs for corner in _corners(disc, floor) if is_free(corner, discs)
    ]
    nodes = [start, *ends, *corners]
    points = np.array(nodes, dtype=np.float64)
    steps = points[None] - points[:, None]
    lengths = np.hypot(steps[..., 0], steps[..., 1]) + 1e-6  # Points may coincide.
    previous = _shortest_tree(np.where(_visible(points, steps, lengths, discs), lengths, np.inf))
    node = next((end for end in range(1, len(ends) + 1) if previous[end] >= 0), 0)
    route = []
    while node != 0:
        route.append(nodes[node])
        node = int(previous[node])
    return route[::-1]


def is_free(point: Vector, discs: Sequence[Disc]) -> bool:
    return all(math.hypot(point[0] - x, point[1] - y) >= radius for x, y, radius, _ in discs)


def _shortest_tree(edges: Floats) -> Ints:
    """Return the node before each one on its shortest path from node 0, or -1 (Bellman-Ford)."""
    distances = np.full(len(edges), np.inf)
    distances[0] = 0.0
    previous = np.full(len(edges), -1, dtype=np.int64)
    while True:
        through = distances[:, None] + edges
        shorter = through.min(axis=0) < distances
        if not shorter.any():
            return previous
        previous[shorter] = through.argmin(axis=0)[shorter]
        distances[shorter] = through.min(axis=0)[shorter]


def _corners(disc: Disc, floor: Box) -> list[Vector]:
    """Return a polygon round the disc, pressed flat where it meets a wall."""
    radius = disc.radius / math.cos(math.pi / _CORNERS) + _BERTH
    angles = (math.tau * corner / _CORNERS for corner in range(_CORNERS))
    return [
        (
            min(max(disc.x + radius * math.cos(angle), floor.left), floor.right),
            min(max(disc.y + radius * math.sin(angle), floor.bottom), floor.top),
        )
        for angle in angles
    ]


def _visible(points: Floats, steps: Floats, lengths: Floats, discs: Sequence[Disc]) -> Bools:
    """Apply `is_clear` to every pair. `steps` is [from, to, axis], the result [from, to]."""
    visible = np.ones(lengths.shape, dtype=np.bool_)
    for disc in discs:
        centre = (np.array([disc.x, disc.y]) - points)[:, None]
        share = np.clip((centre * steps).sum(axis=-1) / lengths**2, 0.0, 1.0)
        passing = np.linalg.norm(centre - share[..., None] * steps, axis=-1)
        visible &= passing >= np.minimum(disc.radius, np.linalg.norm(centre, axis=-1)) - 1e-9
    return visible
