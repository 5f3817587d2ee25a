"""Fit a drawing to the grid. One that is too large is scaled down by one factor."""

import math
from itertools import pairwise

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.picture import Picture
from netmfg_ros.settings.drawings.raster import STRIP, Raster, log

Size = tuple[int, int]
"""The grid's width and height."""
_OVERSHOOT = 1 / 8
"""By this part of a cell, a block that is drawn by hand may overlap the next cell."""


def scale_factor(shape: tuple[int, ...], grid: Size, name: str) -> float:
    """Return how many pixels or characters go to the side of a cell."""
    factor = max(shape[0] / grid[1], shape[1] / grid[0], 1.0)
    if factor > 1:
        log.info("%s: it is %d x %d, and is scaled down by %.3g", name, *shape[::-1], factor)
    return factor


def fitted_shape(raster: Raster, grid: Size, name: str) -> Picture:
    """A cell's weight is the mean of what lies in it."""
    codes, palette = raster.codes, raster.palette
    if (factor := scale_factor(codes.shape, grid, name)) == 1:
        return Picture.of(palette[codes])
    step = max(STRIP // len(codes), 1)
    strips = (palette[codes[:, left : left + step]] for left in range(0, codes.shape[1], step))
    rows = np.hstack([_averaged(strip, factor) for strip in strips])
    return Picture.of(_averaged(rows.T, factor).T)


def _averaged(weights: Floats, factor: float) -> Floats:
    """Average every `factor` rows, which need not be a whole number."""
    rows = len(weights)
    edges = np.minimum(np.arange(math.ceil(rows / factor - 1e-9) + 1) * factor, rows)
    whole = np.minimum(edges.astype(np.int64), rows - 1)
    above = weights.cumsum(axis=0)[whole] - weights[whole]
    means = np.diff(above + (edges - whole)[:, None] * weights[whole], axis=0) / factor
    return np.where(means > 1e-9 * weights.max(), means, 0.0)


def _edges(pixels: int, factor: float) -> list[int]:
    """Return where each cell starts. A pixel belongs to the cell that holds its centre."""
    starts = np.ceil(np.arange(math.ceil(pixels / factor)) * factor - 0.5).astype(np.int64)
    return [*starts[starts < pixels].tolist(), pixels]


def coverage(marked: Bools, factor: float) -> Floats:
    """Return the part of each cell's pixels that is marked, as [row, column]."""
    down, across = (_edges(pixels, factor) for pixels in marked.shape)
    rows = np.array([marked[top:bottom].sum(axis=0) for top, bottom in pairwise(down)])
    counts: Ints = np.add.reduceat(rows, across[:-1], axis=1)
    return counts / np.outer(np.diff(down), np.diff(across))


def fitted_walls(raster: Raster, grid: Size, name: str) -> Bools:
    """A cell is a wall if any wall lies in it, however thin. The result is [row, column]."""
    factor = scale_factor(raster.codes.shape, grid, name)
    heavy = raster.palette >= raster.palette.max() / 2
    marked = raster.where(heavy)
    touched = coverage(marked, factor)
    solid = touched >= 0.5
    walls = solid | _beyond_overshoot(marked, solid, factor)
    if spared := np.count_nonzero((touched > 0) & ~walls):
        log.warning("%s: %d cells stay open that a wall next to them just overlaps", name, spared)
    light = _beyond_overshoot(raster.where(~heavy & (raster.palette > 0)), solid, factor)
    if ignored := np.count_nonzero(light & ~walls):
        log.warning(
            "%s: %d cells are marked, but are not walls. A wall needs at least half of the "
            "heaviest weight, or of the darkest ink.",
            *(name, ignored),
        )
    return walls


def _beyond_overshoot(marked: Bools, solid: Bools, factor: float) -> Bools:
    """Return the cells with a mark that is not right beside a `solid` cell. Changes `marked`."""
    if reach := int(factor * _OVERSHOOT):
        down, across = (_edges(pixels, factor) for pixels in marked.shape)
        for row, column in np.argwhere(solid).tolist():
            top, left = max(down[row] - reach, 0), max(across[column] - reach, 0)
            marked[top : down[row + 1] + reach, left : across[column + 1] + reach] = False
    return coverage(marked, factor) > 0
