"""How late poses are. No two clocks are compared, only how each of them advances."""

import math

from netmfg_ros.motion.pose.commanded import CommandLog

LAGS = [0.1 * step for step in range(11)]
_DRIFT = 0.002
"""Seconds per second by which a source's clock may fall behind."""
_MEMORY = 6.0
"""Radians of turning after which older evidence counts for a third."""


class StampDelay:
    """How much longer than at best a stamped pose took to arrive. It notices a change at once."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._least = math.inf
        self._last = (0.0, 0.0)

    def hear(self, stamp: float, now: float) -> None:
        (last_stamp, then), self._last = self._last, (stamp, now)
        if not stamp or stamp < last_stamp or now < then:  # a clock was set back
            self._least = math.inf
        self._least = min(self._least + _DRIFT * abs(now - then), now - stamp)
        self.seconds = now - stamp - self._least


class Lag:
    """The seconds from a command to its showing in the pose, by which delay best explains turns."""

    def __init__(self, log: CommandLog, seconds: float) -> None:
        self.seconds = seconds
        self._log = log
        self._errors = [0.0] * len(LAGS)
        self._turning = 0.0

    def learn(self, before: float, after: float, turned: float) -> None:
        """Take the angle by which the pose turned between two times."""
        if self._log.turned < before - LAGS[-1]:
            return
        until, kept = self._log.turn_until, math.exp(-abs(turned) / _MEMORY)
        self._turning = kept * self._turning + turned**2
        self._errors = errors = [
            kept * error + (turned - until(after - lag) + until(before - lag)) ** 2
            for lag, error in zip(LAGS, self._errors, strict=True)
        ]
        best = errors.index(least := min(errors))
        told_apart = max(errors) > 4 * least and self._turning > 0.1
        if told_apart and least < 0.25 * self._turning:
            self.seconds = LAGS[best]
            if 0 < best < len(LAGS) - 1:  # the lowest point of a parabola through three
                early, late = errors[best - 1] - least, errors[best + 1] - least
                self.seconds += LAGS[1] * (early - late) / (2 * (early + late) or 1.0)
