"""Wheel odometry as a pose in the arena frame."""

import math

from netmfg_ros.motion.body import Body
from netmfg_ros.motion.geometry import Pose, wrap_angle

# Odometry is continuous. A step beyond what the base can drive, plus these, is a reset.
_JUMP_DISTANCE = 0.15
_JUMP_ANGLE = 1.0


class OdometryFrame:
    """Ties the odometry frame to the arena: the first reading, whatever it is, means `start`.

    `origin` is then the odometry frame's pose in the arena. A driver that restarts after the
    robot has moved passes the `origin` it had, or passes the robot's last known pose as `start`.
    If the base restarts and its odometry jumps, the pose carries on from where it was.
    """

    def __init__(self, start: Pose, body: Body, *, origin: Pose | None = None) -> None:
        self.origin = origin
        self._body = body
        self._pose = start
        self._last: tuple[Pose, float] | None = None

    def locate(self, reading: Pose, now: float) -> Pose:
        """Return the arena pose. A non-finite reading is passed on, for the pilot to stop on."""
        if not reading.is_finite():
            return reading
        if self.origin is None or self._jumped(reading, now):
            self.origin = self._pose.compose(reading.inverse())
        self._last = reading, now
        self._pose = self.origin.compose(reading)
        return self._pose

    def _jumped(self, reading: Pose, now: float) -> bool:
        if self._last is None:
            return False
        before, then = self._last
        # A base that gives no poses gets no commands, so a long gap is not a long drive.
        driven = min(abs(now - then), 1.5)
        distance = math.hypot(reading.x - before.x, reading.y - before.y)
        angle = abs(wrap_angle(reading.heading - before.heading))
        return (
            distance > _JUMP_DISTANCE + self._body.max_speed * driven
            or angle > _JUMP_ANGLE + self._body.max_turn_rate * driven
        )
