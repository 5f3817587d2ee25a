"""Keeps a command from waiting for ever for a frozen observer, once its run has finished."""

from pathlib import Path

from netmfg_ros.protocol.backpressure import observer_timeout
from netmfg_ros.protocol.timeout_clock import TimeoutClock
from netmfg_ros.settings.schema import Settings

_LEAST_TIMEOUT = 60.0


class ObserverDeadline:
    """It moves on with each row of `metrics`, so a monitor that is only slow gets its time."""

    def __init__(self, settings: Settings, metrics: Path) -> None:
        self.seconds = max(4 * observer_timeout(settings), _LEAST_TIMEOUT)
        self._metrics, self._size = metrics, -1
        self._clock, self._progressed = TimeoutClock(0.0), 0.0

    def has_passed(self, wall: float) -> bool:
        """Call it several times a second, from the run's end on."""
        self._clock.advance(wall)
        size = self._metrics.stat().st_size if self._metrics.exists() else 0
        if size != self._size:
            self._size, self._progressed = size, self._clock.listened
        return self._clock.listened - self._progressed > self.seconds
