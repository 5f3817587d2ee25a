"""What moves simulated bodies, and the simple engine, in which they pass through each other."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import STILL, Box, Command, Pose, wrap_angle


class Engine(ABC):
    """`boxes` are walls and other things on the floor. Each is there only while `present`."""

    def __init__(self, bodies: Sequence[Body], starts: Sequence[Pose], boxes: list[Box]) -> None:
        self.bodies, self.boxes = bodies, boxes
        self.poses = list(starts)
        self.present = [True] * len(boxes)
        #: Robots in the air, which touch nothing and are above every laser.
        self.lifted: set[int] = set()

    def put(self, robot: int, pose: Pose, *, lifted: bool) -> None:
        """Move a robot by hand. One that is `lifted` must be put again after every `roll`."""
        self.poses[robot] = pose
        self.lifted = self.lifted | {robot} if lifted else self.lifted - {robot}

    @abstractmethod
    def roll(self, velocities: list[Command], seconds: float) -> None:
        """Drive each body's wheels at a velocity, and update `poses`."""

    @abstractmethod
    def touching(self) -> set[tuple[int, int]]:
        """Return the pairs that touched since the last call. Boxes are numbered after robots."""

    @abstractmethod
    def ranges(self, robot: int, origin: Pose, angles: Floats) -> Floats:
        """Return the distance to the first thing along each of a robot's rays, or infinity."""


def moved(pose: Pose, velocity: Command, seconds: float) -> Pose:
    forward, left, turn = (rate * seconds for rate in velocity)
    cos, sin = math.cos(pose.heading + turn / 2), math.sin(pose.heading + turn / 2)
    return Pose(
        pose.x + cos * forward - sin * left,
        pose.y + sin * forward + cos * left,
        wrap_angle(pose.heading + turn),
    )


class KinematicEngine(Engine):
    """Contacts are noticed, and change nothing."""

    def roll(self, velocities: list[Command], seconds: float) -> None:
        self.poses = [
            pose if velocity == STILL else moved(pose, velocity, seconds)
            for pose, velocity in zip(self.poses, velocities, strict=True)
        ]

    def touching(self) -> set[tuple[int, int]]:
        discs = [(x, y, b.radius) for (x, y, _), b in zip(self.poses, self.bodies, strict=True)]
        pairs = {
            (one, other)
            for (one, a), (other, b) in combinations(enumerate(discs), 2)
            if math.hypot(a[0] - b[0], a[1] - b[1]) < a[2] + b[2]
        }
        pairs |= {
            (robot, len(discs) + number)
            for number, box in enumerate(self.boxes)
            for robot, (x, y, radius) in enumerate(discs)
            if self.present[number] and math.hypot(*box.towards(x, y)) < radius
        }
        return {pair for pair in pairs if self.lifted.isdisjoint(pair)}

    def ranges(self, robot: int, origin: Pose, angles: Floats) -> Floats:
        rays, found = np.exp(1j * (angles + origin.heading + 1e-9)), np.full(len(angles), np.inf)
        for other, (pose, body) in enumerate(zip(self.poses, self.bodies, strict=True)):
            if other in self.lifted:
                continue
            centre = complex(pose.x - origin.x, pose.y - origin.y) / rays
            hit = (np.abs(centre.imag) < body.radius) & (centre.real > 0) & (other != robot)
            entry = centre.real[hit] - np.sqrt(body.radius**2 - centre.imag[hit] ** 2)
            found[hit] = np.minimum(found[hit], entry)
        for box in (box for box, there in zip(self.boxes, self.present, strict=True) if there):
            across = np.array([[box.left], [box.right]]) - origin.x
            along = np.array([[box.bottom], [box.top]]) - origin.y
            spans = np.sort([across / rays.real, along / rays.imag], axis=1)
            entry, leave = spans[:, 0].max(axis=0), spans[:, 1].min(axis=0)
            found = np.where((entry > 0) & (entry <= leave), np.minimum(found, entry), found)
        return found
