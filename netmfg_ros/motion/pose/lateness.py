"""How late poses are. No two clocks are compared, only how each of them advances."""

import math
from collections import deque

from netmfg_ros.motion.pose.commanded import CommandLog

LAGS = [0.1 * step for step in range(11)]
_DRIFT = 0.002
"""Seconds per second by which a delay is forgotten, in case it was a clock's."""
_SLEW = 0.1
"""Seconds per second by which a time daemon may hold a clock back. chrony's limit is 1/12."""
_SUDDEN = 0.1
"""Seconds by which the age of stamps must change at once, for that not to be a slew."""
_JITTER = 0.25
"""Seconds over which only the youngest stamp says how the clock runs."""
_RECENT = 30.0
"""Seconds after which a rise that was excused counts for a third."""
_SHIFT = 0.03
"""Seconds by which the age of stamps must shift, for the lag to be learnt afresh."""
_MEMORY = 6.0
"""Radians of turning after which older evidence counts for a third."""


class StampDelay:
    """How much longer than at best a stamped pose took to arrive. It notices a rise at once.

    A time daemon may step or slew the source's clock. So stamps that go back, or further ahead
    than any delay explains, change nothing. If it `slews`, nor does a slow rise, which a
    growing queue would cause too: only the robot's motion can tell the two apart.
    """

    def __init__(self, *, slews: bool = False) -> None:
        self.seconds = 0.0
        #: The least age of recent stamps, which includes the difference between the clocks.
        self.age = 0.0
        #: The recent rise in age that was put down to a slew.
        self.excused = 0.0
        self._slews = slews
        self._least = math.inf
        self._last = (0.0, 0.0)
        #: Recent arrivals and their ages, without any that a younger one has followed.
        self._youngest: deque[tuple[float, float]] = deque()

    def hear(self, stamp: float, now: float) -> None:
        (last_stamp, then), self._last = self._last, (stamp, now)
        age, passed, youngest = now - stamp, now - then, self._youngest
        if not (stamp and last_stamp):
            self.seconds = 0.0
        if not stamp or stamp < last_stamp or passed < 0 or age < self._least - _SUDDEN:
            self._least, passed = age - self.seconds, 0.0
            youngest.clear()
        before = youngest[0][1] if youngest else age
        while youngest and youngest[-1][1] >= age:
            youngest.pop()
        youngest.append((now, age))
        while youngest[0][0] < now - _JITTER:
            youngest.popleft()
        self.age = youngest[0][1] if stamp else 0.0
        slow = self._slews and 0 < self.age - before <= _SUDDEN + _SLEW * passed
        slewed = self.age - before if slow else _DRIFT * passed
        least = min(self._least + slewed, age)
        if last_stamp and stamp:
            kept = math.exp(-passed / _RECENT)
            self.excused = max(kept * self.excused + least - self._least, 0.0)
        self._least = least
        self.seconds = age - self._least


class Lag:
    """The seconds from a command to its showing in the pose, by which delay best explains turns."""

    def __init__(self, log: CommandLog, seconds: float) -> None:
        self.seconds = seconds
        self._log = log
        self._errors = [0.0] * len(LAGS)
        self._turning = self._age = 0.0

    def follow(self, age: float) -> None:
        """Take the age of stamps. When it shifts, so may the lag, and older evidence fades."""
        if abs(age - self._age) > _SHIFT:
            kept, self._age = math.exp(-abs(age - self._age) / (2 * _SHIFT)), age
            self._errors = [kept * error for error in self._errors]
            self._turning *= kept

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
