"""What each beam of a scan says, by REP 117 and by the habits of lasers' drivers."""

import functools
import math
from typing import NamedTuple

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.motion.fleet.laser_mount import LaserMount
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.laser.sectors import DEGREES

OWN_REACH = 0.1
"""Metres beyond the rim within which a return in a declared shadow is the robot's own part."""


class Layout(NamedTuple):
    """Where a scan's beams point on the robot. It seldom changes from scan to scan."""

    #: Per beam: its bearing, whether it lies in a declared shadow, and the range up to which a
    #: return is from the robot itself.
    bearings: Floats
    shadowed: Bools
    own: Floats
    #: Per degree from the robot's nose: the nearest beam, whether there is one, and whether it
    #: is clear of the declared shadows too.
    nearest: Ints
    in_view: Bools
    unshadowed: Bools


@functools.lru_cache(maxsize=64)
def _layout(first: float, step: float, count: int, mount: LaserMount, radius: float) -> Layout:
    angles = first + step * np.arange(count)
    bearings, shadowed = mount.bearings(angles), mount.shadowed(angles)
    own = mount.rim(bearings, radius) + OWN_REACH * shadowed
    way = math.copysign(1, step) * (-1 if mount.upside_down else 1)
    along = (way * (np.radians(np.arange(DEGREES)) - bearings[0]) + abs(step) / 2) % math.tau
    nearest = np.minimum(along / abs(step), count).astype(np.int64)
    in_view = nearest < count
    nearest[~in_view] = 0
    return Layout(bearings, shadowed, own, nearest, in_view, in_view & ~shadowed[nearest])


class Beams(NamedTuple):
    layout: Layout
    #: Per beam, the metres to something that is not the robot itself, or infinity.
    hits: Floats
    #: Per degree: a range was measured; nothing came back. A degree with neither says nothing.
    echo: Bools
    no_echo: Bools


def read_beams(scan: Scan, mount: LaserMount, radius: float, *, zero_is_far: bool) -> Beams:
    """Sort out a scan's ranges. One with no beams, or senseless angles or limits, says nothing.

    +inf, and a range from `range_max` up, is no echo. So is 0, from drivers that never send +inf.
    -inf, and a range under `range_min`, is a hit that is too near to measure. NaN says nothing.
    """
    ranges, first, step = scan.ranges, scan.angle_min, scan.angle_increment
    sensible = math.isfinite(first) and 1e-9 < abs(step) < math.pi / 4
    if not (len(ranges) and sensible and scan.range_min < scan.range_max):
        ranges, first, step = np.full(DEGREES, np.nan), 0.0, math.tau / DEGREES
    layout = _layout(first, step, len(ranges), mount, radius)
    far = ranges >= scan.range_max
    hit = (ranges > layout.own) & ~far
    echo = hit & (ranges >= scan.range_min)
    hits = np.where(hit, ranges, np.inf)
    if (too_near := ranges == -np.inf).any():
        hits[too_near & ~layout.shadowed & (scan.range_min > layout.own)] = scan.range_min
    if zero_is_far:
        far |= ranges == 0
    nearest = layout.nearest
    return Beams(layout, hits, echo[nearest] & layout.in_view, far[nearest] & layout.unshadowed)
