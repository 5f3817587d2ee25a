"""Poses, velocity commands and the plane shapes that motion planning uses. Units are SI."""

import math
from typing import NamedTuple

Vector = tuple[float, float]


class Pose(NamedTuple):
    """A position, and a heading anticlockwise from +x."""

    x: float
    y: float
    heading: float = 0.0

    def is_finite(self) -> bool:
        return math.isfinite(self.x + self.y + self.heading)

    def compose(self, local: "Pose") -> "Pose":
        """Express `local`, given relative to this pose, in this pose's own frame of reference."""
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        return Pose(
            self.x + cos * local.x - sin * local.y,
            self.y + sin * local.x + cos * local.y,
            wrap_angle(self.heading + local.heading),
        )

    def inverse(self) -> "Pose":
        """Return the pose that composes with this one to give zero."""
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        return Pose(-cos * self.x - sin * self.y, sin * self.x - cos * self.y, -self.heading)


class Command(NamedTuple):
    """A body-frame velocity: a Twist's `linear.x`, `linear.y` and `angular.z`."""

    forward: float = 0.0
    left: float = 0.0
    turn: float = 0.0


STILL = Command()


class Disc(NamedTuple):
    """A round region that a robot's centre must stay out of."""

    x: float
    y: float
    radius: float
    #: The part of `radius` that stands for not knowing where the other robot's centre is.
    doubt: float = 0.0


class Box(NamedTuple):
    """A rectangle along the axes."""

    left: float
    bottom: float
    right: float
    top: float

    def depth(self, x: float, y: float) -> float:
        """Return how far a point is inside the nearest side; negative outside."""
        return min(x - self.left, self.right - x, y - self.bottom, self.top - y)

    def towards(self, x: float, y: float) -> Vector:
        """Return the vector from a point to the nearest point of the box."""
        return clamp(x, self.left, self.right) - x, clamp(y, self.bottom, self.top) - y

    def joined(self, other: "Box") -> "Box":
        left, bottom = min(self.left, other.left), min(self.bottom, other.bottom)
        return Box(left, bottom, max(self.right, other.right), max(self.top, other.top))

    def shrunk(self, by: float) -> "Box":
        return Box(self.left + by, self.bottom + by, self.right - by, self.top - by)


def wrap_angle(angle: float) -> float:
    """Return the same direction in [-π, π]."""
    return math.remainder(angle, math.tau)


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def shorten(x: float, y: float, limit: float) -> Vector:
    """Scale a vector down, if need be, to a length of `limit`."""
    length = math.hypot(x, y)
    if length <= limit:
        return x, y
    return x * limit / length, y * limit / length


def offset_from_segment(x: float, y: float, along_x: float, along_y: float) -> Vector:
    """Return the vector to (x, y) from the nearest point between zero and (along_x, along_y)."""
    squared = along_x * along_x + along_y * along_y
    if squared == 0:
        return x, y
    share = clamp((x * along_x + y * along_y) / squared, 0.0, 1.0)
    return x - share * along_x, y - share * along_y
