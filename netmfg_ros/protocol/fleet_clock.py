"""A count of control periods that drivers keep in step, by which they know a late beacon."""

from netmfg_ros.motion.fleet.driving import DrivingSettings

TICKS = 127
"""Readings run from 1 to this and start again, since a position has seven bits for them."""


class FleetClock:
    """Each driver sends its reading, and jumps ahead to any later one that it hears.

    Whatever their hosts' clocks do, the lags that two drivers see of each other add up to the
    round trip between them. So at least one of them notices a slow link.
    """

    def __init__(self, settings: DrivingSettings) -> None:
        self._period, self._offset = settings.period, 0.0
        self._round_trip = 2 * settings.message_delay

    def read(self, now: float) -> int:
        return int(now / self._period + self._offset + 1e-6) % TICKS + 1

    def lateness(self, reading: int, now: float) -> float | None:
        """Return the seconds by which a beacon is later than the fleet file allows for.

        It is None if the beacon is too late to drive by, or if its age is unknown.
        """
        lag = (self.read(now) - reading + TICKS // 2) % TICKS - TICKS // 2
        if lag < 0:
            self._offset = (reading - 1 - now / self._period) % TICKS
        excess = abs(lag) * self._period - self._round_trip
        if excess > 2 * self._period + 1e-6:
            return None
        return max(excess, 0.0) if lag > 0 else 0.0
