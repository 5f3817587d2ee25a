"""Whether a robot's driver is silent, and whether the robot has moved since."""

import math

from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Pose

_MISSED_STEPS = 2.5


class DriverMonitor:
    """Every `now` is on the clock of whoever watches."""

    def __init__(self, fleet: Fleet, robot: int) -> None:
        settings = fleet.settings
        self._timeout = _MISSED_STEPS * settings.period
        self._coasting = settings.base_timeout + 2 * settings.horizon(fleet.bodies[robot])
        self._leeway = max(0.1, 2 * settings.margin)
        self._beat: float | None = None
        self._resting: Pose | None = None

    def hear_driver(self, now: float) -> None:
        self._beat, self._resting = now, None

    def is_silent(self, now: float) -> bool:
        """Say whether the base should be sent zero. A driver that never came counts as silent."""
        return self._beat is None or abs(now - self._beat) > self._timeout

    def silence(self, now: float) -> float:
        """Return the seconds since the driver was last heard, or 0 if it never was."""
        return 0.0 if self._beat is None else abs(now - self._beat)

    def has_lost_driver(self, now: float) -> bool:
        return self.silence(now) > self._coasting

    def strays(self, pose: Pose, now: float) -> bool:
        """Take a pose. Say whether the robot has moved since it should have come to rest."""
        if not (self.has_lost_driver(now) and pose.is_finite()):
            return False
        self._resting = self._resting or pose
        if moved := math.dist(pose[:2], self._resting[:2]) > self._leeway:
            self._resting = pose
        return moved
