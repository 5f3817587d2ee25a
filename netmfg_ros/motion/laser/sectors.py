"""Sets of directions, as one flag per degree of a full turn."""

import math

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints

DEGREES = 360


def degree(angle: float) -> int:
    return round(math.degrees(angle)) % DEGREES


def degrees(angles: Floats) -> Ints:
    return np.rint(np.degrees(angles)).astype(np.int64) % DEGREES


def sectors_holding(flags: Bools, marks: Bools, least: int) -> Bools:
    """Keep each unbroken run of `flags` in which at least `least` degrees are marked."""
    marked = flags & marks
    if np.count_nonzero(marked) < least:
        return np.zeros(DEGREES, np.bool_)
    runs = (~flags).cumsum()
    runs[runs == runs[-1]] = 0  # the last run goes on into the first
    kept: Bools = flags & (np.bincount(runs[marked], minlength=DEGREES + 1)[runs] >= least)
    return kept


def wide(flags: Bools, least: int) -> Bools:
    """Keep the runs of at least `least` degrees."""
    return sectors_holding(flags, flags, least)


def widened(flags: Bools, by: int) -> Bools:
    """Add `by` degrees on each side of every run."""
    if not flags.any():
        return flags
    sums = np.concatenate((flags[-by - 1 :], flags, flags[:by])).cumsum()
    return sums[2 * by + 1 :] > sums[:DEGREES]


def nearest_turn(flags: Bools, start: int) -> int:
    """Return the signed degrees from `start` to the nearest flag. There must be one."""
    turns = (np.flatnonzero(flags) - start + 180) % DEGREES - 180
    return int(turns[np.abs(turns).argmin()])
