"""Keeps a robot to floor that its laser has seen, and turns it to look at the rest."""

import cmath
import math
from functools import partial

import numpy as np

from netmfg_ros.common.arrays import Bools, Complexes
from netmfg_ros.motion.control.kinematics import Sight
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.laser.laser import TIMEOUT, Laser
from netmfg_ros.motion.laser.sectors import degrees, nearest_turn

_TURN_RATE = 1.2
_MOST_TURNS = 2.5
_PAUSE = 8.0
"""Seconds between two attempts to see the way."""
_OVERHANG = 0.02
"""Metres beyond the body's edge that must have been seen too."""


class Looking:
    """Each method holds for the `laser`'s last `update`. Bearings are in the arena's frame."""

    def __init__(self, laser: Laser, body: Body) -> None:
        self._laser, self._body = laser, body
        self._rate = min(_TURN_RATE, body.max_turn_rate)
        self._patience = _MOST_TURNS * math.tau / self._rate
        edge = (body.radius + _OVERHANG) * np.exp(1j * np.radians(np.arange(-75, 76, 15)))
        #: Points of the floor that the body sweeps until it can stop, driving along +x from zero.
        self._swept = np.add.outer(np.linspace(1 / 3, 1, 3) * laser.braking, edge).ravel()
        self._began = self._last = -math.inf
        self._side = 1.0

    def sight(self, pose: Pose) -> Sight | None:
        """Return what limits the steering, or None if the laser sees all round."""
        coverage = self._laser.coverage
        return None if coverage.all_round else Sight(coverage.ways, partial(self.has_seen, pose))

    def easiest_way(self) -> float | None:
        """Return the angle from its nose in which the base both can and may drive, if any."""
        coverage, body = self._laser.coverage, self._body
        if coverage.all_round or (ways := coverage.ways)[0]:
            return 0.0
        if body.holonomic:
            return math.radians(nearest_turn(ways, 0)) if ways.any() else None
        return math.pi if body.reverse and ways[180] else None

    def has_seen(self, pose: Pose, bearing: float) -> bool:
        return self._laser.is_current and not len(self._to_look_at(pose, bearing))

    def turn(self, pose: Pose, bearing: float | None, now: float) -> float | None:
        """Return the rate at which to turn on the spot, before the robot may drive on `bearing`.

        It is 0 if there is no need, and None if looking does not help. With no `bearing`, any
        way will do.
        """
        coverage = self._laser.coverage
        if self.easiest_way() is None:
            if not coverage.may_improve:
                return None
        elif bearing is None:
            return 0.0
        elif self._laser.is_current:
            if not len(points := self._to_look_at(pose, bearing)):
                return 0.0
            self._choose_side(pose, points, coverage.in_sight)
        return self._side * self._rate if self._keeps_trying(now) else None

    def _to_look_at(self, pose: Pose, bearing: float) -> Complexes:
        """Return the unseen points of the way, and things in it that may have gone since."""
        laser = self._laser
        if laser.coverage.all_round:
            return laser.remembered
        unseen = laser.unseen(complex(pose.x, pose.y) + self._swept * cmath.rect(1, bearing))
        return np.concatenate((unseen, laser.in_the_way(laser.remembered, bearing)))

    def _choose_side(self, pose: Pose, points: Complexes, in_sight: Bools) -> None:
        """Turn the shorter way, but never back while a point is just coming into sight."""
        wanted = degrees(np.angle(points - complex(pose.x, pose.y)) - pose.heading)
        if not in_sight[wanted].any():
            turns = [nearest_turn(in_sight, each) for each in set(wanted.tolist())]
            self._side = -math.copysign(1.0, min(turns, key=abs))

    def _keeps_trying(self, now: float) -> bool:
        if abs(now - self._last) > TIMEOUT or abs(now - self._began) > self._patience + _PAUSE:
            self._began = now
        self._last = now
        return abs(now - self._began) <= self._patience
