"""One scan, laid on the floor where it was taken."""

from collections.abc import Sequence

import numpy as np

from netmfg_ros.common.arrays import Bools, Complexes, Floats
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.geometry import Disc, Pose, wrap_angle
from netmfg_ros.motion.laser.beams import Beams
from netmfg_ros.motion.laser.sectors import degrees


class View:
    """`first` and `last` are the robot's poses at the first and the last beam. Points are x + iy.

    `robots` are the bodies of the others, wherever they were at about that time.
    """

    def __init__(
        self, beams: Beams, first: Pose, last: Pose, offset: Pose, robots: Sequence[Disc]
    ) -> None:
        self.beams, self.last, self._robots = beams, last, robots
        self._first, self._turn = first, wrap_angle(last.heading - first.heading)
        self._start, end = (complex(*pose.compose(offset)[:2]) for pose in (first, last))
        self._travel = end - self._start
        #: The laser's position and the robot's heading, half way through the sweep.
        self.origin, self.heading = (self._start + end) / 2, first.heading + self._turn / 2

    def points(self, beams: Bools) -> Complexes:
        """Return where the chosen beams ended."""
        chosen = np.flatnonzero(beams)
        share = chosen / len(beams)
        angles = self.beams.layout.bearings[chosen] + (self._first.heading + self._turn * share)
        rays: Complexes = self.beams.hits[chosen] * np.exp(1j * angles)
        return self._start + self._travel * share + rays

    def on_robots(self, points: Complexes, blur: float) -> Bools:
        if not self._robots:
            return np.zeros(len(points), np.bool_)
        centres = np.array([[complex(disc.x, disc.y)] for disc in self._robots])
        radii = np.array([[disc.radius + blur] for disc in self._robots])
        return np.asarray((np.abs(points - centres) <= radii).any(axis=0))

    def unknown_points(self, arena: Arena, reach: float, blur: float) -> Complexes:
        """Return every hit within `reach` that is in the arena, and on no wall or robot."""
        if not (near := self.beams.hits < reach).any():
            return np.empty(0, np.complex128)
        points = self.points(near)
        points = points[~self.on_robots(points, blur)]
        return points[_depths(arena, points) > blur / 2] if len(points) else points

    def covers(self, points: Complexes, directions: Bools, reach: float) -> Bools:
        """Say which points lie within `reach`, in `directions` from the robot's nose."""
        offsets = points - self.origin
        return directions[degrees(np.angle(offsets) - self.heading)] & (np.abs(offsets) < reach)


def _depths(arena: Arena, points: Complexes) -> Floats:
    """Return each point's distance from the nearest edge or wall, or at most 0 beyond one."""
    x, y, bounds = points.real, points.imag, arena.bounds
    depths: Floats = np.minimum(
        np.minimum(x - bounds.left, bounds.right - x), np.minimum(y - bounds.bottom, bounds.top - y)
    )
    if arena.walls:
        left, bottom, right, top = np.array(arena.wall_boxes).T[..., None]
        apart = np.hypot(np.clip(x, left, right) - x, np.clip(y, bottom, top) - y)
        depths = np.minimum(depths, apart.min(axis=0))
    return depths
