"""Where the other robots are, or may be, from the beacons heard so far."""

import math
from typing import NamedTuple

from netmfg_ros.motion.beacon import Beacon
from netmfg_ros.motion.fleet import Fleet
from netmfg_ros.motion.geometry import Disc


class Surroundings(NamedTuple):
    """The other robots at one control step."""

    #: The beacons of nearby robots that can move, each with its age in seconds.
    mobile: list[tuple[Beacon, float]]
    #: Every stopped, silent or unheard robot, grown by this robot's radius and the margin.
    fixed: list[Disc]


class Neighbours:
    """The last beacon of every other robot, aged by this robot's own clock."""

    def __init__(self, fleet: Fleet, robot: int, *, sight: float) -> None:
        self.last_heard: float | None = None
        self._fleet = fleet
        self._sight = sight
        self._clearance = fleet.bodies[robot].radius + fleet.settings.margin
        self._heard: dict[float, tuple[Beacon, float] | None] = {
            other: None for other in range(len(fleet)) if other != robot
        }

    def hear(self, beacon: Beacon, now: float) -> None:
        """Keep a beacon, unless it is malformed, this robot's own, or from outside the fleet."""
        if beacon.robot in self._heard and beacon.is_valid():
            self._heard[beacon.robot] = beacon, now
            self.last_heard = now

    def around(self, x: float, y: float, now: float) -> Surroundings:
        settings = self._fleet.settings
        mobile, fixed = [], []
        for other, heard in self._heard.items():
            if heard is None:
                start, body = self._fleet.starts[int(other)], self._fleet.bodies[int(other)]
                fixed.append(Disc(start.x, start.y, body.radius + self._clearance))
                continue
            beacon, then = heard
            age = abs(now - then)
            if age > settings.radio_timeout:
                fixed.append(self._disc(beacon, self._drift(beacon)))
            elif not beacon.mobile:
                fixed.append(self._disc(beacon, self._braking_distance(beacon)))
            elif math.hypot(beacon.x - x, beacon.y - y) < self._sight + beacon.radius:
                mobile.append((beacon, age))
        return Surroundings(mobile, fixed)

    def _disc(self, beacon: Beacon, allowance: float) -> Disc:
        radius = beacon.radius + allowance
        doubt = max(0.0, radius - self._fleet.bodies[int(beacon.robot)].radius)
        return Disc(beacon.x, beacon.y, radius + self._clearance, doubt)

    def _braking_distance(self, beacon: Beacon) -> float:
        horizon = self._fleet.settings.horizon(self._fleet.bodies[int(beacon.robot)])
        return math.hypot(beacon.velocity_x, beacon.velocity_y) * horizon

    def _drift(self, beacon: Beacon) -> float:
        """Bound how far a silent robot went on.

        Cut off from the radio, its pilot stops after `radio_timeout`. If the pilot
        died, the base stops after `base_timeout`. A robot at rest has not moved.
        """
        settings = self._fleet.settings
        driving = max(settings.radio_timeout, settings.base_timeout) if beacon.driving else 0.0
        top_speed = self._fleet.bodies[int(beacon.robot)].max_speed
        return top_speed * driving + self._braking_distance(beacon)
