"""A pose as its source gives it, and on the floor."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from netmfg_ros.motion.geometry import Pose

Triple = tuple[float, float, float]
Quaternion = tuple[float, float, float, float]
"""x, y, z and w."""


class Reading(NamedTuple):
    """`stamp` is in seconds on the source's clock, or 0. `frame` may be empty."""

    position: Triple
    rotation: Quaternion
    stamp: float = 0.0
    frame: str = ""


class Sighting(NamedTuple):
    """A pose in the arena, and what else its reading says about whether to believe it."""

    pose: Pose
    stamp: float = 0.0
    #: The reading's frame, if that is not the arena's.
    foreign_frame: str = ""
    height: float = 0.0
    #: How far, in radians, the body's x axis points up or down.
    tilt: float = 0.0
    #: How far, in metres, the source itself allows that it may be out.
    doubt: float = 0.0


def rotated(q: Quaternion, v: Triple) -> Triple:
    """Turn a vector by a quaternion of any length."""
    x, y, z, w = q
    scale = 2 / (x * x + y * y + z * z + w * w)
    a, b, c = y * v[2] - z * v[1], z * v[0] - x * v[2], x * v[1] - y * v[0]
    return (
        v[0] + scale * (w * a + y * c - z * b),
        v[1] + scale * (w * b + z * a - x * c),
        v[2] + scale * (w * c + x * b - y * a),
    )


@dataclass(frozen=True)
class Calibration:
    """What a fleet file says of a pose source.

    `scale` is metres per unit. `offset` is the tracked frame's pose on the robot, from the point
    that the base turns on.
    """

    frame: str = "map"
    up_axis: str = "z"
    scale: float = 1.0
    offset: Pose = Pose(0.0, 0.0, 0.0)

    def sighting(self, reading: Reading) -> Sighting:
        """A quaternion that is no rotation gives a heading of NaN."""
        x, y, z = (self.scale * each for each in self._upright(reading.position))
        heading = tilt = math.nan
        if 0.5 < sum(part * part for part in reading.rotation) < 2:
            east, north, up = self._upright(rotated(reading.rotation, (1.0, 0.0, 0.0)))
            heading, tilt = math.atan2(north, east), math.atan2(abs(up), math.hypot(east, north))
        pose = Pose(x, y, heading)
        if any(self.offset) and pose.is_finite():
            pose = pose.compose(self.offset.inverse())
        frame = reading.frame.lstrip("/")
        foreign = "" if frame == self.frame.lstrip("/") else frame
        return Sighting(pose, reading.stamp, foreign, z, tilt)

    def reading(self, pose: Pose, stamp: float = 0.0) -> Reading:
        """Return what this source gives for a robot at `pose`."""
        x, y, heading = pose.compose(self.offset) if any(self.offset) else pose
        x, y = x / self.scale, y / self.scale
        sin, cos = math.sin(heading / 2), math.cos(heading / 2)
        if self.up_axis == "y":
            return Reading((x, 0.0, -y), (0.0, sin, 0.0, cos), stamp, self.frame)
        return Reading((x, y, 0.0), (0.0, 0.0, sin, cos), stamp, self.frame)

    def _upright(self, v: Triple) -> Triple:
        return (v[0], -v[2], v[1]) if self.up_axis == "y" else v
