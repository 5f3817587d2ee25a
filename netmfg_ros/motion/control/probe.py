"""Small moves that show whether a pose follows a base. The self-test and the doctor make them."""

import cmath
import math
from collections.abc import Generator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import STILL, Command, Pose, wrap_angle
from netmfg_ros.motion.pose.commanded import CommandLog
from netmfg_ros.motion.pose.signature import TURN_RATE, Match, best_match, signature

CREEP = 0.05
_CREEP_SPEED = 0.1
_LONGEST_TRACE = 200
T = TypeVar("T")
Move = Generator[Command, None, T]
"""Yields a command per control step, and returns what it measured."""


class Creep(NamedTuple):
    """How the pose `moved`, as along + i left of the way that it was `told` to go so far."""

    moved: complex
    told: float


class MotionProbe:
    """Before each command is drawn from a move, set `now` and pass any new poses to `hear`.

    On a busy computer steps come late and each command holds for longer. So the moves keep to the
    clock, and the pose is compared with `log`, which has what the robot was really told.
    Poses at rest are averaged over `averaging` seconds.
    """

    def __init__(self, fleet: Fleet, robot: int, log: CommandLog, *, averaging: float) -> None:
        self.now = 0.0
        #: The seconds after which a command shows in the pose, once `spin` has found them.
        self.lag = 0.0
        #: Times and poses, from the start of the last `spin`.
        self.trace: list[tuple[float, Pose]] = []
        self._fleet, self._robot, self._body = fleet, robot, fleet.bodies[robot]
        self._log, self._period, self._averaging = log, fleet.settings.period, averaging

    def hear(self, seen_at: float, pose: Pose) -> None:
        if not self.trace or seen_at > self.trace[-1][0]:
            self.trace = [*self.trace[-_LONGEST_TRACE:], (seen_at, pose)]

    def spin(self) -> Move[Match | None]:
        """Turn in this robot's own pattern. Return whose turns the pose showed, if any."""
        while self.now - self._log.turned < TURN_RATE / self._body.max_turn_acceleration:
            yield STILL  # a move that was broken off has left it turning
        began, self.trace = self.now, self.trace[-1:]
        yield from self._play([Command(turn=rate) for rate in signature(self._fleet, self._robot)])
        for wait in (0.3, 0.8):  # only a late pose needs the second
            yield from self._rest(wait)
            times, headings = np.array([(time, pose.heading) for time, pose in self.trace]).T
            match = best_match(self._fleet, self._robot, self._log, began, times, headings)
            if match and match.robot == self._robot and match.gain > 0 and match.lag < 0.3:
                break
        self.lag = max(match.lag, 0.0) if match else 0.0
        return match

    def turn(self, angle: float) -> Move[None]:
        rate = min(TURN_RATE, self._body.max_turn_rate)
        turns = self._ramp(abs(angle), rate, self._body.max_turn_acceleration)
        yield from self._play([Command(turn=math.copysign(each, angle)) for each in turns])

    def settle(self) -> Move[Pose]:
        """Stand until the pose has caught up, and return its mean."""
        yield from self._rest(self.lag + self._averaging - 0.05)
        return self._mean_pose()

    def creep(self, before: Pose, bearing: float = 0.0) -> Move[Creep]:
        """Drive `CREEP` metres from a settled pose, at a `bearing` from its heading."""
        body, began = self._body, self.now
        speeds = self._ramp(CREEP, min(_CREEP_SPEED, body.max_speed), body.max_acceleration)
        cos, sin = math.cos(bearing), math.sin(bearing) * body.holonomic
        yield from self._play([Command(speed * cos, speed * sin) for speed in speeds])
        told = self._log.between(began, self.now).path
        yield from self._rest(self.lag + self._averaging + 0.05)
        after = self._mean_pose()
        moved = complex(after.x - before.x, after.y - before.y)
        return Creep(moved * cmath.rect(1, -before.heading - bearing), told)

    def _play(self, commands: Sequence[Command]) -> Move[None]:
        """Give a command per period, and pass over those whose time has gone by."""
        began, index = self.now, 0
        while index < len(commands):
            yield commands[index]
            index = max(index + 1, round((self.now - began) / self._period))

    def _rest(self, seconds: float) -> Move[None]:
        return self._play([STILL] * math.ceil(seconds / self._period - 1e-6))

    def _ramp(self, distance: float, top: float, acceleration: float) -> list[float]:
        """Return rates that add up to `distance`, from rest to rest."""
        steps, change = 1, acceleration * self._period
        while True:
            rates = [min(top, change * (n + 1), change * (steps - n)) for n in range(steps)]
            if (covered := sum(rates) * self._period) >= distance - 1e-9:
                return [rate * distance / covered for rate in rates]
            steps += 1

    def _mean_pose(self) -> Pose:
        poses = [pose for when, pose in self.trace if when > self.trace[-1][0] - self._averaging]
        last = poses[-1].heading
        x, y, turn = np.mean([(p.x, p.y, wrap_angle(p.heading - last)) for p in poses], axis=0)
        return Pose(float(x), float(y), last + float(turn))
