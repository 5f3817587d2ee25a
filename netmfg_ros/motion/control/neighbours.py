"""Where the other robots are, or may be, from the beacons heard so far."""

import math
from typing import NamedTuple

from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.radio_contact import unaware
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Disc, Pose, Vector

_CREPT = 0.06
"""Metres that a robot may have crept in its self-test."""


class Surroundings(NamedTuple):
    """The other robots at one control step."""

    #: The beacons of nearby robots that can move, each with its age in seconds.
    mobile: list[tuple[Beacon, float]]
    #: Every stopped, silent or unheard robot, grown by this robot's radius and the margin.
    fixed: list[Disc]


def resting_disc(fleet: Fleet, beacon: Beacon, clearance: float, *, silent: bool) -> Disc:
    """Cover where a stopped or silent robot comes to rest, and `clearance` round that.

    It rolls on while its commands are under way and it brakes. One that was driving may also
    go anywhere until its driver notices a dead radio, or its base notices a dead driver.
    One that is heard, and drives without being mobile, only creeps in its self-test.
    """
    settings, body = fleet.settings, fleet.bodies[int(beacon.robot)]
    speed = math.hypot(beacon.velocity_x, beacon.velocity_y)
    rolling = settings.command_delay + speed / (2 * body.max_acceleration)
    reach = body.max_speed * max(unaware(settings), settings.base_timeout) if silent else _CREPT
    radius = beacon.radius + reach * beacon.driving + speed * settings.period
    return Disc(
        beacon.x + beacon.velocity_x * rolling,
        beacon.y + beacon.velocity_y * rolling,
        radius + clearance,
        max(0.0, radius - body.radius),
    )


class Neighbours:
    """The last beacon of every other robot, aged by this robot's own clock."""

    def __init__(self, fleet: Fleet, robot: int, *, sight: float) -> None:
        self._fleet = fleet
        self._sight = sight
        self._radius = fleet.bodies[robot].radius
        self._clearance = fleet.bodies[robot].radius + fleet.settings.margin
        self._heard: dict[float, tuple[Beacon, float] | None] = {
            other: None for other in range(len(fleet)) if other != robot
        }
        self._verified_at: dict[float, Vector] = {
            n: pose[:2] for n, pose in enumerate(fleet.starts)
        }
        self._unverified: set[float] = set()
        self._relayed: dict[float, dict[int, Beacon]] = {}

    def hear(self, beacon: Beacon, now: float, *, verified: bool = True) -> bool:
        """Keep a beacon and say so, unless it is malformed, this robot's, or of no robot here.

        Until a robot's pose is `verified`, it may just as well be where it was before that.
        """
        if beacon.robot in self._heard and beacon.is_valid():
            if verified:
                self._verified_at[beacon.robot] = beacon.x, beacon.y
                self._unverified.discard(beacon.robot)
            else:
                self._unverified.add(beacon.robot)
            self._heard[beacon.robot] = beacon, now
            self._relayed.pop(beacon.robot, None)
            return True
        return False

    def recall(self, beacon: Beacon, source: int = 0) -> None:
        """Take a beacon at second hand. It counts only while its robot is silent.

        Nothing says which is the newest, so each source's last counts beside the one heard.
        """
        if beacon.robot in self._heard and beacon.is_valid():
            heard, relayed = self._heard[beacon.robot], self._relayed.setdefault(beacon.robot, {})
            if heard is None or heard[1] == -math.inf:
                self._heard[beacon.robot] = beacon, -math.inf
            if source in relayed or len(relayed) < 2 * len(self._fleet):
                relayed[source] = beacon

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
            silent = age > settings.radio_timeout
            if silent and other in self._relayed:
                for relayed in sorted({*self._relayed[other].values()} - {beacon}):
                    fixed += self._stopped_discs(relayed, x, y, silent)
            if silent or not beacon.mobile:
                fixed += self._stopped_discs(beacon, x, y, silent)
            elif math.hypot(beacon.x - x, beacon.y - y) < self._sight + beacon.radius:
                mobile.append((beacon, age))
            if (
                other in self._unverified
                and math.dist(self._verified_at[other], beacon[1:3]) > _CREPT
            ):
                radius = self._fleet.bodies[int(other)].radius + self._clearance + _CREPT
                fixed.append(Disc(*self._verified_at[other], radius, _CREPT))
        return Surroundings(mobile, fixed)

    def bodies(self, *, padded: bool = False) -> list[Disc]:
        """Return each other robot where it last said, with no allowance for doubt.

        Only a second place has a `doubt`, which marks it as such.
        """
        discs = []
        for other, heard in self._heard.items():
            radius = self._fleet.bodies[int(other)].radius + self._clearance * padded
            x, y = heard[0][1:3] if heard else self._verified_at[other]
            discs.append(Disc(x, y, radius))
            if heard and (second := heard[0].second_place):
                discs.append(Disc(*second, radius, _CREPT))
        return discs

    def robot_at(self, pose: Pose) -> int | None:
        """Return the robot whose last beacon gave this position and heading, more or less."""
        for beacon, _ in filter(None, self._heard.values()):
            near = math.dist(beacon[1:3], pose[:2]) < beacon.radius
            if near and math.cos(beacon.heading - pose.heading) > 0.7:
                return int(beacon.robot)
        return None

    def _stopped_discs(self, beacon: Beacon, x: float, y: float, silent: bool) -> list[Disc]:
        """Cover both places of a stopped or silent robot, for this one at (x, y).

        No other robot stands under this one. A source that says so is giving this robot's pose.
        """
        disc = resting_disc(self._fleet, beacon, self._clearance, silent=silent)
        second = beacon.second_place
        if second is None or math.dist(second, (x, y)) < self._radius:
            return [disc]
        return [disc, disc._replace(x=second[0], y=second[1])]
