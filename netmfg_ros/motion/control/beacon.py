"""What a controller tells the other controllers at each control step."""

import array
import math
from typing import NamedTuple

from netmfg_ros.motion.geometry import Vector


class Beacon(NamedTuple):
    """A flat record of floats, in the arena frame. It carries no time: clocks may differ."""

    robot: float
    x: float
    y: float
    heading: float
    velocity_x: float
    velocity_y: float
    #: The body's radius, plus the doubt about (x, y) while poses are missing.
    radius: float
    #: 1 if the robot makes way for others, 0 if it is stopped.
    mobile: float
    #: 1 if it moves or is about to, 0 if it will stay put until a beacon has said otherwise.
    driving: float
    #: The stretch ahead, from (x, y), that robots of lower priority are to clear. A robot that
    #: is not mobile claims no stretch, and gives the way to its `second_place` here.
    claim_x: float
    claim_y: float
    priority: float

    @property
    def second_place(self) -> Vector | None:
        """Where else a robot may be, whose source and last trusted pose differ."""
        if self.mobile or not (self.claim_x or self.claim_y):
            return None
        return self.x + self.claim_x, self.y + self.claim_y

    def also_at(self, place: Vector) -> "Beacon":
        """Return the beacon of this robot standing either here or at `place`."""
        stopped = self._replace(velocity_x=0.0, velocity_y=0.0, mobile=0.0, priority=0.0)
        return stopped._replace(claim_x=place[0] - self.x, claim_y=place[1] - self.y)

    def rounded(self) -> "Beacon":
        """Return it in single precision, as packets carry it, so that its echo is equal to it."""
        return Beacon(*array.array("f", self))

    def is_valid(self) -> bool:
        return math.isfinite(sum(self)) and self.radius > 0 and self.robot % 1 == 0
