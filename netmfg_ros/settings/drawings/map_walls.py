"""Turn an occupancy map into walls: placed on an arena, or else scaled to the grid."""

import math

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats
from netmfg_ros.common.errors import InputError
from netmfg_ros.settings.drawings.nav2 import OCCUPIED, UNKNOWN, OccupancyMap
from netmfg_ros.settings.drawings.raster import log
from netmfg_ros.settings.drawings.scaling import Size, coverage, scale_factor
from netmfg_ros.settings.fleet_outline import Placement

_SPECKS = 0.1
"""SLAM leaves unknown pixels between its rays. They may make up this part of an open cell."""
_TOUCH = 1e-3
"""A pixel that overlaps a cell by less than this part of the smaller only touches it."""


def scaled_map(plan: OccupancyMap, grid: Size, name: str) -> Bools:
    """Return walls as [row, column]. SLAM's wide margin of unknown space is cut off first."""
    states = plan.states
    log.info("%s: with no arena, its resolution and origin are not used", name)
    if len(states) > grid[1] or states.shape[1] > grid[0]:
        rows, columns = (np.flatnonzero((states != UNKNOWN).any(axis=axis)) for axis in (1, 0))
        known = (
            states[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if len(rows) else states
        )
        if 2 * known.size < states.size:
            log.info("%s: the unknown space round it is cut off", name)
            states = known
    factor = scale_factor(states.shape, grid, name)
    occupied = coverage(states == OCCUPIED, factor) > 0
    return _walls(occupied, coverage(states == UNKNOWN, factor), name)


def placed_map(plan: OccupancyMap, grid: Size, arena: Placement, name: str) -> Bools:
    """Return walls as [row, column], top row first. A cell that leaves the map is unknown."""
    states = plan.states[::-1]  # so that rows run along the map's y
    cos, sin = math.cos(plan.origin[2]), math.sin(plan.origin[2])
    rows, columns = np.indices(grid[::-1])
    x = arena.origin[0] + (columns + 0.5) * arena.cell_size - plan.origin[0]
    y = arena.origin[1] + (rows[::-1] + 0.5) * arena.cell_size - plan.origin[1]
    across, up = (x * cos + y * sin) / plan.resolution, (y * cos - x * sin) / plan.resolution
    half = arena.cell_size / plan.resolution / 2
    slack = _TOUCH * min(2 * half, 1)
    reach = half * (abs(cos) + abs(sin)) - slack
    on_map = (np.minimum(across, up) >= reach) & (across + reach <= states.shape[1])
    on_map &= up + reach <= len(states)
    if not on_map.any():
        raise InputError(
            f"{name}: no cell of the arena lies wholly on this map, which is "
            f"{states.shape[1] * plan.resolution:g} x {len(states) * plan.resolution:g} m from "
            f"({plan.origin[0]:g}, {plan.origin[1]:g}). Check the arena's origin and cell_size."
        )
    occupied, unknown = np.zeros(on_map.shape, bool), np.ones(on_map.shape)
    limit = half + (abs(cos) + abs(sin)) / 2 - slack
    for cell in map(tuple, np.argwhere(on_map)):
        (left, right), (bottom, top) = (
            (math.floor(centre - reach), math.ceil(centre + reach))
            for centre in (across[cell], up[cell])
        )
        pixels = states[bottom:top, left:right]
        if sin:  # two squares overlap unless a side of one parts them
            u = np.arange(left, right) + 0.5 - across[cell]
            v = np.arange(bottom, top) + 0.5 - up[cell]
            pixels = pixels[_near(u * cos, -v * sin, limit) & _near(u * sin, v * cos, limit)]
        occupied[cell] = pixels.max() == OCCUPIED
        unknown[cell] = np.count_nonzero(pixels == UNKNOWN) / pixels.size
    log.info("%s: it is placed on the arena by its resolution and origin", name)
    if arena.frame.rpartition("/")[2] != "map":
        log.warning("%s: its origin is taken to be in the arena's frame, %s", name, arena.frame)
    return _walls(occupied, unknown, name)


def _near(of_column: Floats, of_row: Floats, limit: float) -> Bools:
    """Return |of_column + of_row| < limit as [row, column], with no array of floats that large."""
    return (of_column < (limit - of_row)[:, None]) & (of_column > (-limit - of_row)[:, None])


def _walls(occupied: Bools, unknown: Floats, name: str) -> Bools:
    walls = occupied | (unknown > _SPECKS)
    if walls.all():
        raise InputError(
            f"{name}: every cell holds a wall or unknown space. Use more and smaller cells, or "
            "check negate and the thresholds."
        )
    if count := np.count_nonzero(walls & ~occupied):
        log.warning("%s: %d cells are walls because the map does not know them", name, count)
    if count := np.count_nonzero(~walls & (unknown > 0)):
        log.warning("%s: %d cells stay open that have specks of unknown space", name, count)
    return walls
