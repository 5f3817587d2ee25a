"""Drawings for one robot to a cell, on floors of three sizes. Each has as many cells as robots.

A drawing is the cells that rank first by some measure. `TUNED` were used to build the rule, and
`UNSEEN` were not.
"""

import numpy as np

FLOORS = {20: (11, 7), 100: (16, 16), 400: (32, 32)}
WHEELED_FLOORS = {12: (8, 6), 50: (16, 10)}


def _blobs(*centres):
    return lambda x, y: np.min([np.hypot(x - a, y - b) for a, b in centres], axis=0)


def _doorway(at, height):
    """Return a wall across the floor, with a gap of one cell."""

    def walls(width, rows):
        column, door = round(at * (width - 1)), round(height * (rows - 1))
        return [row * width + column for row in range(rows) if row != door]

    return walls


TUNED = {
    "disc": (_blobs((0.5, 0.5)), None),
    "ring": (lambda x, y: abs(np.hypot(x - 0.5, y - 0.5) - 0.38), None),
    "pair": (_blobs((0.15, 0.2), (0.85, 0.8)), None),
    "room": (_blobs((1, 0.5)), _doorway(0.45, 0.5)),
}
UNSEEN = {
    "solid": (lambda x, y: x + 0.8 * y, None),
    "thin": (lambda x, y: np.minimum(abs(x - y), abs(x + y - 1)), None),
    "in pieces": (_blobs((0.1, 0.1), (0.9, 0.15), (0.5, 0.55), (0.1, 0.9), (0.9, 0.9)), None),
    "behind a doorway": (lambda x, y: np.maximum(x, 0.5 * abs(y - 0.4)), _doorway(0.55, 0.85)),
}


def drawing(name, robots):
    """Return the settings of a run in which so many robots are to form this drawing."""
    width, height = (FLOORS | WHEELED_FLOORS)[robots]
    measure, wall = (TUNED | UNSEEN)[name]
    y, x = np.divmod(np.arange(width * height), width)
    ranks, walls = measure(x / (width - 1), y / (height - 1)), wall(width, height) if wall else []
    ranks[walls] = np.inf
    wanted = np.isin(np.arange(width * height), ranks.argsort(kind="stable")[:robots])
    rows = np.where(wanted, "#", ".").reshape(height, width)[::-1]
    shape = "\n".join(map("".join, rows))
    size = {"grid_width": width, "grid_height": height}
    return {"robots": robots, "capacity": 1, "shape": shape, "walls": walls, **size}
