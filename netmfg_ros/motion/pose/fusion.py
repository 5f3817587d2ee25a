"""Carries a localiser's pose forward on odometry. AMCL speaks only after the robot has moved."""

import math
from collections import deque
from itertools import pairwise

from netmfg_ros.motion.geometry import Pose, wrap_angle

_MOST_DOUBT = 0.07
"""Metres of drift, beyond which there is no pose until the next fix. That is 0.35 m of straight
driving. Keeping further from things is not enough, since the heading is in doubt too."""
_SLIP, _VEER = 0.1, 0.6
"""The share of a move or a turn that odometry may get wrong, and the radians per metre."""
_SAME_TIME = 0.2
"""Seconds by which the stamps of a fix and of the odometry that it is paired with may differ."""
_IN_TRANSIT = 1.0
"""Seconds after the clock was set back, in which a fix may still bear a stamp from before."""


class FusedPose:
    """Stamps are compared only with each other, so both sources must share the robot's clock."""

    def __init__(self) -> None:
        #: Whether the localiser has ever spoken, and so believes that it knows its place.
        self.heard_fix = False
        #: How far, in metres, odometry may have drifted since the last fix.
        self.doubt = 0.0
        self._readings: deque[tuple[float, Pose]] = deque(maxlen=200)
        self._fix: tuple[float, Pose] | None = None
        self._origin: Pose | None = None
        self._since_fix = self._turned = 0.0
        self._settled = -math.inf

    @property
    def needs_fix(self) -> bool:
        return self._origin is None or self.doubt > _MOST_DOUBT

    def hear_fix(self, pose: Pose, stamp: float) -> None:
        self._fix, self.heard_fix = (stamp, pose), True

    def locate(self, reading: Pose, stamp: float) -> Pose | None:
        """Return the arena pose for an odometry reading, or None if there is no usable fix."""
        if not reading.is_finite():
            return reading
        if self._readings:
            last_stamp, last = self._readings[-1]
            self._drift(last, reading)
            if stamp < last_stamp:
                self._readings.clear()
                self._settled = stamp + _IN_TRANSIT
        self._readings.append((stamp, reading))
        if self._fix and not self._fix[1].is_finite():
            return self._fix[1]  # for the controller to stop on, until a better one comes
        if stamp < self._settled:
            self._fix = None
        if self._fix and self._fix[0] <= stamp + _SAME_TIME:
            (when, fix), self._fix = self._fix, None
            read, then = min(reversed(self._readings), key=lambda past: abs(past[0] - when))
            # A latched fix may be from before the robot last moved. Unstamped ones cannot be told.
            if not (when and stamp) or abs(read - when) <= _SAME_TIME:
                self._origin = fix.compose((then if when else reading).inverse())
                self._since_fix = self._turned = self.doubt = 0.0
                since = [pose for past, pose in self._readings if past >= read > 0] if when else []
                for before, after in pairwise(since):  # a late fix says nothing of these
                    self._drift(before, after)
        if self._origin is None or self.needs_fix:
            return None
        return self._origin.compose(reading)

    def _drift(self, before: Pose, after: Pose) -> None:
        self._since_fix += (step := math.dist(after[:2], before[:2]))
        self._turned += wrap_angle(after.heading - before.heading)
        self.doubt += step * (_SLIP + _SLIP * abs(self._turned) + _VEER * self._since_fix)
