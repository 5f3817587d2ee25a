"""Whether the radio is good enough to drive on, when there is no base station to vouch for it.

A robot drives only in two-way contact with a majority, and while it hears whoever those hear.
Any two majorities share a robot, so any two robots that drive hear each other.
"""

import math

from netmfg_ros.motion.fleet.fleet import Fleet

RECENT = 0.6
"""The part of `radio_timeout` for which a robot tells others that it hears one."""


class Quorum:
    def __init__(self, fleet: Fleet, robot: int) -> None:
        self._robot, self._timeout = robot, fleet.settings.radio_timeout
        # Robot 0 breaks a tie.
        self._votes = [1.5] + [1.0] * (len(fleet) - 1)
        self._heard: dict[int, tuple[float, int]] = {}
        self._answered: dict[int, float] = {}

    def hear(self, other: int, hears: int, now: float) -> None:
        """Take a beacon's word on whom its sender `hears`, as a bit per robot."""
        if other != self._robot and 0 <= other < len(self._votes):
            self._heard[other] = now, hears
            if hears >> self._robot & 1:
                self._answered[other] = now

    def hears(self, now: float, part: float = RECENT) -> int:
        fresh = part * self._timeout + 1e-9
        return sum(1 << n for n, (when, _) in self._heard.items() if abs(now - when) <= fresh)

    def last_contact(self) -> float:
        """Return the latest time since which a majority has answered."""
        needed, time = sum(self._votes) / 2 - self._votes[self._robot], math.inf
        for other, when in sorted(self._answered.items(), key=lambda item: -item[1]):
            if needed >= 0:
                needed, time = needed - self._votes[other], when
        return time if needed < 0 else -math.inf

    def misses_someone(self, now: float) -> bool:
        """Say whether a robot that this one hears can hear another that this one cannot."""
        known, recent = self.hears(now, 1.0) | 1 << self._robot, self.hears(now)
        return any(recent >> n & 1 and hears & ~known for n, (_, hears) in self._heard.items())
