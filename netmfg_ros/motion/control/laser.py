"""What a laser sees that the fleet file does not know of."""

import math
from collections.abc import Sequence

import numpy as np

from netmfg_ros.motion.control.route import is_clear
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Disc, Pose, Vector
from netmfg_ros.motion.laser.scan import Scan

_TIMEOUT = 1.0
_BERTH = 0.1
"""Metres that are kept from an unknown thing, beyond the margin."""
_BLUR = 0.06
"""Metres by which a point may miss the robot or the wall that it is on, beyond the margin."""
_MOST_POINTS = 24


class Laser:
    """`mounting` is the laser's pose on the robot."""

    def __init__(self, fleet: Fleet, robot: int, mounting: Pose) -> None:
        body, settings = fleet.bodies[robot], fleet.settings
        self._arena, self._mounting, self._radius = fleet.arena, mounting, body.radius
        self._blur = settings.margin + _BLUR
        self._clearance = body.radius + settings.margin + _BERTH
        self._lookahead = body.max_speed * (settings.horizon(body) + 0.2)
        self._reach = self._clearance + self._lookahead + body.max_speed * _TIMEOUT
        self._heard = -math.inf
        #: Unknown points, grown by the distance to keep from them.
        self.things: list[Disc] = []

    def hear(self, scan: Scan, pose: Pose, robots: Sequence[Disc], now: float) -> None:
        """`robots` are the bodies of the others."""
        self._heard, origin = now, pose.compose(self._mounting)
        ranges = scan.ranges
        angles = scan.angle_min + scan.angle_increment * np.arange(len(ranges))
        near = (ranges > 0) & (ranges >= scan.range_min) & np.isfinite(angles)
        near &= ranges <= min(scan.range_max, self._reach)
        points = complex(*origin[:2]) + ranges[near] * np.exp(1j * (angles[near] + origin.heading))
        for disc in (*robots, Disc(pose.x, pose.y, self._radius - self._blur)):
            points = points[np.abs(points - complex(disc.x, disc.y)) > disc.radius + self._blur]
        points = points[:: 1 + len(points) // (4 * _MOST_POINTS)]
        unknown = [p for p in points.tolist() if self._arena.depth(p.real, p.imag) > self._blur / 2]
        unknown = unknown[:: 1 + len(unknown) // _MOST_POINTS]
        self.things = [Disc(point.real, point.imag, self._clearance) for point in unknown]

    def is_silent(self, now: float) -> bool:
        return abs(now - self._heard) > _TIMEOUT

    def bars(self, pose: Pose, velocity: Vector) -> bool:
        """Say whether driving this way would come too near to something unknown."""
        if not (self.things and (speed := math.hypot(*velocity))):
            return False
        ahead = self._lookahead / speed
        end = pose.x + velocity[0] * ahead, pose.y + velocity[1] * ahead
        return not is_clear(pose[:2], end, self.things)
