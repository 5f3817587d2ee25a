"""What a robot has been told to do lately, for comparing with what its pose did."""

from bisect import bisect_right
from typing import NamedTuple

from netmfg_ros.motion.geometry import STILL, Command

SLOW_SPEED, SLOW_TURN = 0.06, 0.75
"""Commands below these may lie in the motors' dead band, and move nothing."""
_KEPT, _LEAST_KEPT = 6.0, 600
"""Seconds, and commands. The second covers the self-test of a robot that turns slowly."""


class Motion(NamedTuple):
    """Sums over some time. `travel` is forward + i left. The `slow` parts may not have happened."""

    travel: complex = 0j
    turn: float = 0.0
    path: float = 0.0
    swing: float = 0.0
    slow_path: float = 0.0
    slow_swing: float = 0.0


class CommandLog:
    def __init__(self) -> None:
        self._times: list[float] = []
        self._sums: list[tuple[Motion, Motion]] = []
        self.last = STILL
        #: When the robot was last told to move, and to turn.
        self.moved = self.turned = -1e18

    def add(self, now: float, command: Command) -> None:
        if self._times and now < self._times[-1]:  # the clock jumped back
            self._times, self._sums = [], []
            self.moved = self.turned = now
        if self.last != STILL or command != STILL:
            self.moved = now
            self.turned = now if self.last.turn or command.turn else self.turned
        elif self._times:
            return
        travel, swing = complex(command.forward, command.left), abs(command.turn)
        speed, sums = abs(travel), self._until(now)
        rates = speed, swing, speed * (speed < SLOW_SPEED), swing * (swing < SLOW_TURN)
        self._sums.append((sums, Motion(travel, command.turn, *rates)))
        self._times.append(now)
        self.last = command
        while len(self._times) > _LEAST_KEPT and self._times[1] < now - _KEPT:
            del self._times[0], self._sums[0]

    def between(self, start: float, end: float) -> Motion:
        if start >= self.moved and self.last == STILL:
            return Motion()
        return Motion(*[b - a for a, b in zip(self._until(start), self._until(end), strict=True)])  # type: ignore[arg-type]

    def turn_until(self, time: float) -> float:
        sums, rates, seconds = self._at(time)
        return sums.turn + rates.turn * seconds

    def _until(self, time: float) -> Motion:
        sums, rates, seconds = self._at(time)
        return Motion(*[done + rate * seconds for done, rate in zip(sums, rates, strict=True)])  # type: ignore[arg-type]

    def _at(self, time: float) -> tuple[Motion, Motion, float]:
        if not self._times:
            return Motion(), Motion(), 0.0
        index = max(bisect_right(self._times, time) - 1, 0)
        return *self._sums[index], max(time - self._times[index], 0.0)
