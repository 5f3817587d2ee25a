"""Wheel odometry as a pose in the arena frame."""

import math

from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import Pose, wrap_angle

# Odometry is continuous. A step beyond what the base can drive, plus these, is a reset.
_JUMP_DISTANCE = 0.15
_JUMP_ANGLE = 1.0
# A base that gives no poses gets no commands, so it drives for no more seconds of a gap than this.
_LONGEST_COAST = 1.5
# After a longer gap, a reading within these metres of zero is a reset too.
_NEAR_ZERO = 0.01


class OdometryFrame:
    """Ties the odometry frame to the arena: the first reading, whatever it is, means `start`.

    If the base restarts and its odometry jumps, the pose carries on from where it was.
    """

    def __init__(self, start: Pose, body: Body) -> None:
        self._origin: Pose | None = None
        self._body = body
        self._pose = start
        self._last: tuple[Pose, float] | None = None

    def locate(self, reading: Pose, now: float) -> Pose:
        """Return the arena pose. A non-finite reading is passed on, to be stopped on."""
        if not reading.is_finite():
            return reading
        if self._origin is None or self._jumped(reading, now):
            self._origin = self._pose.compose(reading.inverse())
        self._last = reading, now
        self._pose = self._origin.compose(reading)
        return self._pose

    def _jumped(self, reading: Pose, now: float) -> bool:
        if self._last is None:
            return False
        before, then = self._last
        driven = min(abs(now - then), _LONGEST_COAST)
        if driven == _LONGEST_COAST and math.hypot(reading.x, reading.y) < _NEAR_ZERO:
            return True
        distance = math.hypot(reading.x - before.x, reading.y - before.y)
        angle = abs(wrap_angle(reading.heading - before.heading))
        return (
            distance > _JUMP_DISTANCE + self._body.max_speed * driven
            or angle > _JUMP_ANGLE + self._body.max_turn_rate * driven
        )
