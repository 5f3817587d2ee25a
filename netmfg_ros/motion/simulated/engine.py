"""What moves simulated bodies, and the simple engine, in which they pass through each other."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import combinations, compress

import numpy as np

from netmfg_ros.common.arrays import Complexes, Floats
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

    def ranges(
        self, robot: int, origin: Pose, angles: Floats, drift: Complexes | complex = 0j
    ) -> Floats:
        """Return the distance to the first thing along each of a robot's rays, or infinity.

        A ray starts at `origin` plus its `drift`, which is x + iy.
        """
        starts = complex(origin.x, origin.y) + drift
        rays = np.exp(1j * (angles + (origin.heading + 1e-9)))  # never quite along an axis
        found = np.full(len(angles), np.inf)
        if others := [n for n in range(len(self.poses)) if n != robot and n not in self.lifted]:
            centres = np.array([[complex(*self.poses[n][:2])] for n in others])
            local = (centres - starts) * rays.conj()
            inside = np.array([[self.bodies[n].radius ** 2] for n in others]) - local.imag**2
            hit = (inside > 0) & (local.real > 0)
            found = np.where(hit, local.real - np.sqrt(np.abs(inside)), np.inf).min(axis=0)
        if boxes := list(compress(self.boxes, self.present)):
            entry, leave = slab_crossings(boxes, starts, rays)
            entry[(entry <= 0) | (entry > leave)] = np.inf
            found = np.minimum(found, entry.min(axis=0))
        return found


def slab_crossings(
    boxes: Sequence[Box], starts: Complexes | complex, rays: Complexes
) -> tuple[Floats, Floats]:
    """Return where rays enter and leave boxes, as [box, ray]. One that misses leaves first."""
    left, bottom, right, top = np.array(boxes).T[..., None]
    across = (left - starts.real) / rays.real, (right - starts.real) / rays.real
    along = (bottom - starts.imag) / rays.imag, (top - starts.imag) / rays.imag
    return (
        np.maximum(np.minimum(*across), np.minimum(*along)),
        np.minimum(np.maximum(*across), np.maximum(*along)),
    )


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
