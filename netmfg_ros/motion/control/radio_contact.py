"""Whether the radio is good enough to drive on.

A robot drives only in two-way contact with a quorum, and while it hears whoever that quorum hears.
Any two quorums share a member, so any two robots that drive hear each other.
"""

import math
from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.stops import Stop

RECENT = 0.6
"""The part of `radio_timeout` for which a robot tells others that it hears one."""
_CATCH_UP = 1.5
"""Seconds in which agents, having no base station, pass on where silent robots were last seen."""
_INSTANT = 1e-6


def unaware(settings: DrivingSettings) -> float:
    """Return the seconds for which a robot may drive on before it learns that it is not heard."""
    return settings.radio_timeout + RECENT * settings.radio_timeout


class _Answer(NamedTuple):
    """A member has heard a beacon that this robot `sent` then or later, as it `learnt` since."""

    sent: float
    learnt: float


class RadioContact:
    """A quorum is over half of the votes.

    Each robot has one, and robot 0 breaks a tie. A base station has so many that a quorum is it
    and any one robot, or else every robot.
    """

    def __init__(self, fleet: Fleet, robot: int, *, base_station: bool) -> None:
        count, self._timeout = len(fleet), fleet.settings.radio_timeout
        self._robot, self._base, self._base_station = robot, count, base_station
        self._votes = [1.0] * count + [count - 1.0] if base_station else [1.5] + [1.0] * (count - 1)
        self._needed = sum(self._votes) / 2 - self._votes[robot]
        self._recent = RECENT * self._timeout
        self._unaware = unaware(fleet.settings)
        self._heard: dict[int, tuple[float, int]] = {}
        self._answers: dict[int, _Answer] = {}
        self._said: deque[tuple[float, Beacon]] = deque()
        self._seen_by_base: dict[int, tuple[tuple[float, ...], float]] = {}
        self._lapsed = -math.inf

    def say(self, beacon: Beacon, now: float) -> None:
        """Note this robot's own beacon, so as to know it when the base station repeats it."""
        self._said.appendleft((now, beacon))
        while abs(now - self._said[-1][0]) > self._unaware:
            self._said.pop()

    def hear_robot(self, other: int, hears: int, now: float) -> None:
        """Take a robot's word on whom it `hears`, as a bit each.

        Under a base station, a driver that gives none is taken to hear this one.
        """
        if other != self._robot and 0 <= other < self._base:
            self._heard[other] = now, hears
            if hears >> self._robot & 1 or (self._base_station and not hears):
                self._answers[other] = _Answer(now - self._recent, now)

    def hear_world(self, seen: Mapping[int, Beacon], now: float) -> None:
        """Take the last beacons that a base station has `seen`. It hears those that change.

        One that has seen none cannot say whom it hears, and is taken to hear this robot.
        """
        if not self._base_station:
            return
        hears = 0
        for other, beacon in seen.items():
            # Not the claim, in which a world says where a silent robot was moved to.
            motion = beacon.x, beacon.y, beacon.heading, beacon.driving
            before, changed = self._seen_by_base.get(other, (motion, -math.inf))
            changed = changed if motion == before else now
            self._seen_by_base[other] = motion, changed
            hears |= (abs(now - changed) <= self._recent) << other
        self._heard[self._base] = now, hears
        own = seen.get(self._robot)
        echoed = (when for when, said in self._said if said == own)
        sent = next(echoed, None) if seen else now - _INSTANT
        if sent is not None:
            self._answers[self._base] = _Answer(sent, min(now, sent + self._recent))

    def hears(self, now: float) -> int:
        """Return a bit for this robot, and for each that it has heard just now."""
        return self._heard_within(self._recent, now) & ~(1 << self._base)

    def _heard_within(self, seconds: float, now: float) -> int:
        bits = 1 << self._robot
        for member, (when, _) in self._heard.items():
            if abs(now - when) <= seconds + _INSTANT:
                bits |= 1 << member
        return bits

    def _is_quorum(self, members: list[int]) -> bool:
        return sum(self._votes[member] for member in members) > self._needed

    def has_heard(self, sent: float) -> bool:
        """Say whether a quorum has heard a beacon that this robot `sent` then, or a later one."""
        return self._is_quorum([n for n, each in self._answers.items() if each.sent >= sent])

    def misses_someone(self, now: float) -> bool:
        """Say whether a member that this robot hears can hear a robot that this one cannot."""
        known = self._heard_within(self._timeout, now)
        return any(
            hears & ~known and abs(now - when) <= self._recent + _INSTANT
            for when, hears in self._heard.values()
        )

    def objection(self, now: float) -> Stop | None:
        """Say why the robot must stand, if it must. Call it at every control step."""
        answering = [n for n, a in self._answers.items() if abs(now - a.learnt) <= self._timeout]
        known = self._heard_within(self._timeout, now)
        if not self._is_quorum(answering):
            self._lapsed = now
            if not self._base_station:
                return Stop.NO_MAJORITY
            return Stop.CUT_OFF if known == 1 << self._robot else Stop.NO_BASE_STATION
        if self.misses_someone(now):
            self._lapsed = now
            return Stop.UNHEARD
        # A robot that is silent now may have moved while this one was not listening.
        informed = self._base_station or known + 1 == 1 << self._base
        return None if informed or abs(now - self._lapsed) > _CATCH_UP else Stop.UNHEARD
