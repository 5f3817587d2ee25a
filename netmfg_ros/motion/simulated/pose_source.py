"""A simulated capture system or localiser, with its noise and the faults that are staged."""

import cmath
import math
import random
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from netmfg_ros.motion.geometry import Pose, wrap_angle
from netmfg_ros.motion.pose.reading import Calibration, Reading
from netmfg_ros.motion.simulated.scenario import BaseSettings

_DRIFT = 0.1
"""Metres that a localiser goes wrong per metre driven, until it corrects itself."""


class SimulatedSource:
    """One robot's poses. `mirror` is the y about which a mirrored axis turns."""

    def __init__(
        self, robot: int, start: Pose, settings: BaseSettings, seed: str, mirror: float
    ) -> None:
        self._robot, self._start, self.settings, self._mirror = robot, start, settings, mirror
        self._random = random.Random(f"{seed}/pose")
        self._drift, self._bearing, self._last = 0.0, 0.0, start
        self._delayed: deque[tuple[float, Reading]] = deque()
        self._held: Pose | None = None

    def noisy(self, pose: Pose) -> Pose:
        gauss, settings = self._random.gauss, self.settings
        self._drift += _DRIFT * math.dist(pose[:2], self._last[:2])
        self._last = pose
        if self._drift >= settings.corrections:
            self._drift, self._bearing = 0.0, self._random.uniform(0, math.tau)
        error = cmath.rect(self._drift, self._bearing)
        return Pose(
            gauss(pose.x + error.real, settings.position_noise),
            gauss(pose.y + error.imag, settings.position_noise),
            wrap_angle(gauss(pose.heading, settings.heading_noise)),
        )

    def read(
        self, poses: Sequence[Pose], time: float, stamp: float, source: Calibration
    ) -> Reading | None:
        """Return what arrives at `time` from a source that is as the fleet file says."""
        faults = [fault for fault in self.settings.faults if fault.holds(time)]
        seen = self._robot
        for fault in faults:
            if fault.kind == "swapped" and self._robot in (fault.robot, fault.other):
                seen = fault.robot + fault.other - self._robot
        x, y, heading = pose = self.noisy(poses[seen])
        sizes = {fault.kind: fault.amount for fault in faults if fault.robot == self._robot}
        if "jump" in sizes:  # towards the middle, so that it stays in the arena
            pose = Pose(x, y + math.copysign(sizes["jump"], self._mirror - self._start.y), heading)
        if "heading" in sizes:
            pose = Pose(x, y, wrap_angle(heading + sizes["heading"]))
        if "mirrored" in sizes:
            pose = Pose(x, 2 * self._mirror - y, -heading)
        if "scale" in sizes:
            source = replace(source, scale=source.scale / sizes["scale"])
        if "y_up" in sizes:
            source = replace(source, up_axis="y" if source.up_axis == "z" else "z")
        if "own_frame" in sizes:
            pose = self._start.inverse().compose(pose)
            source = replace(source, frame=f"robot_{self._robot}/odom")
        self._held = (self._held or pose) if "frozen" in sizes else None
        self._delayed.append(
            (time + sizes.get("late", 0.0), source.reading(self._held or pose, stamp))
        )
        arrived = None
        while self._delayed and self._delayed[0][0] <= time + 1e-9:
            arrived = self._delayed.popleft()[1]
        return arrived
