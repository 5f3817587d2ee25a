"""The robot's own pose between measurements."""

import cmath
import math

from netmfg_ros.motion.geometry import Command, Pose
from netmfg_ros.motion.pose.commanded import Motion

# The share of a distance driven without a pose that counts as error.
_DOUBT = 0.5
_LATE_DOUBT = 0.2


class PoseEstimate:
    """Carries the last measured pose on by the commands since. Poses are never smoothed."""

    def __init__(self, *, horizon: float) -> None:
        self.measured: Pose | None = None
        self.measured_at = -math.inf
        self.estimate: Pose | None = None
        #: How far, in metres, the robot may be from `estimate`.
        self.doubt = 0.0
        self._horizon = horizon
        self._is_new = False
        self._unseen = 0.0

    def measure(self, pose: Pose, now: float, doubt: float = 0.0) -> None:
        self.measured = self.estimate = pose
        self.doubt = doubt
        self.measured_at, self._is_new = now, True

    def repeat(self, now: float) -> None:
        """Take word that the source is alive, with nothing new to say."""
        self.measured_at = now

    def advance(self, command: Command, seconds: float, unseen: Motion) -> None:
        """Account for one control step, during which `command` was the last one sent.

        `unseen` is what the robot has done that a late pose cannot show yet.
        """
        speed = math.hypot(command.forward, command.left)
        if self._is_new:
            # Commands that are still on their way show neither in this pose nor in the estimate.
            self._is_new, self._unseen = False, speed * self._horizon / 2
            if self.estimate and (unseen.path or unseen.turn):
                ahead = unseen.travel * cmath.rect(1, unseen.turn / 2)
                self.estimate = self.estimate.compose(Pose(ahead.real, ahead.imag, unseen.turn))
                self.doubt += _LATE_DOUBT * unseen.path
        elif self.estimate is not None:
            self.estimate = self.estimate.compose(Pose(*(rate * seconds for rate in command)))
            self.doubt += _DOUBT * speed * seconds + self._unseen
            self._unseen = 0.0
