"""A count of control periods that drivers keep in step, by which they know a late beacon."""

import math

from netmfg_ros.motion.fleet.driving import DrivingSettings

TICKS = 127
"""Readings run from 1 to this and start again, since a position has seven bits for them."""
_FAR = 8
_SETTLING = 1.0


class FleetClock:
    """Each driver sends its reading, and jumps ahead to any later one that it hears.

    Whatever their hosts' clocks do, the lags that two drivers see of each other add up to the
    round trip between them. So at least one of them notices a slow link.

    Readings that are spread round the circle would chase each other for ever. So a driver that has
    jumped right round follows only the lowest robot that it hears, for a second.
    """

    def __init__(self, settings: DrivingSettings, robot: int) -> None:
        self._period, self._round_trip = settings.period, 2 * settings.message_delay
        self._origin: float | None = None
        self._robot = self._leader = robot
        self._jumped, self._jumped_at, self._settled_at = 0, -math.inf, -math.inf

    def read(self, now: float) -> int:
        """The count begins at the first call, so drivers that start together are in step."""
        if self._origin is None:
            self._origin = now
        return int((now - self._origin) / self._period + 1e-6) % TICKS + 1

    def lateness(self, reading: int, sender: int, now: float) -> float | None:
        """Return the seconds by which a beacon is later than the fleet file allows for.

        It is None if the beacon is too late to drive by, or if its age is unknown.
        """
        lag = (self.read(now) - reading + TICKS // 2) % TICKS - TICKS // 2
        if self._follows(sender, lag, now):
            self._origin = now - (reading - 1) * self._period
        excess = abs(lag) * self._period - self._round_trip
        if excess > 2 * self._period + 1e-6:
            return None
        return max(excess, 0.0) if lag > 0 else 0.0

    def _follows(self, sender: int, lag: int, now: float) -> bool:
        if now < self._settled_at:
            self._leader = min(self._leader, sender)
            return sender == self._leader and not 0 <= lag <= _FAR
        if lag < 0:
            self._jumped = self._jumped * (now - self._jumped_at < _SETTLING) - lag
            self._jumped_at = now
            if self._jumped > TICKS:
                self._jumped, self._leader, self._settled_at = 0, self._robot, now + _SETTLING
        return lag < 0
