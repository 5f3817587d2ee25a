"""Simulated wheeled bases, with the faults that a driver has to live with."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.extras import require
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.checks import require_not_negative
from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.geometry import STILL, Box, Command, Pose
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.reading import Calibration, Reading
from netmfg_ros.motion.simulated.engine import Engine, KinematicEngine, moved
from netmfg_ros.motion.simulated.handling import Handling
from netmfg_ros.motion.simulated.laser import SimulatedLaser
from netmfg_ros.motion.simulated.motors import Motors
from netmfg_ros.motion.simulated.pose_source import SimulatedSource
from netmfg_ros.motion.simulated.scenario import BaseSettings, StagedFault
from netmfg_ros.motion.stops import Incident

_LONGEST_STEP = 0.05
_SAME_CONTACT = 1.0
"""Seconds apart after which two things that touch again have a new contact."""


def engine_named(name: str) -> type[Engine]:
    if name == "kinematic":
        return KinematicEngine
    require("engine: mujoco", "mujoco")
    from netmfg_ros.motion.simulated.mujoco_engine import MujocoEngine

    return MujocoEngine


class Bases:
    """A batch of bases on one clock. `contacts` grows as they touch each other or a box."""

    def __init__(
        self,
        bodies: Sequence[Body],
        starts: Sequence[Pose],
        settings: BaseSettings | None = None,
        *,
        seed: int = 0,
        arena: Arena | None = None,
    ) -> None:
        self.time = 0.0
        self.settings = settings = settings or BaseSettings()
        self.contacts: list[Incident] = []
        self._staged = [fault for fault in settings.faults if fault.kind == "box"]
        boxes = [
            Box(*fault.place, *fault.place).shrunk(-fault.amount / 2) for fault in self._staged
        ]
        walls = arena.wall_boxes if arena else []
        self._engine = engine_named(settings.engine)(bodies, starts, boxes + walls)
        self._names = [f"robot_{robot}" for robot in range(len(bodies))]
        self._names += ["a box"] * len(boxes) + ["a wall"] * len(walls)
        middle = (arena.bounds.bottom + arena.bounds.top) / 2 if arena else 0.0
        self._motors = [Motors(body, settings, f"{seed}/{n}") for n, body in enumerate(bodies)]
        self._sources = [
            SimulatedSource(n, start, settings, f"{seed}/{n}", middle)
            for n, start in enumerate(starts)
        ]
        self._odometry = [Pose(0.0, 0.0, 0.0)] * len(bodies)
        self._arena, self._seed = arena, seed
        self._lasers: dict[int, SimulatedLaser] = {}
        self._trail = deque([(0.0, tuple(starts))], maxlen=64)
        self._touched: dict[tuple[int, int], float] = {}
        self._handling = Handling(self._engine, arena)
        for fault in settings.faults:
            self._handling.stage(fault)

    def stage(self, fault: StagedFault) -> None:
        """Add a fault while running. Its `at` and `until` are on the clock of `time`."""
        if fault.kind == "box":
            raise InputError("bases: a box is part of the scene, so list it in the settings.")
        self.settings = replace(self.settings, faults=(*self.settings.faults, fault))
        self._handling.stage(fault)
        for source in self._sources:
            source.settings = self.settings

    def command(self, robot: int, command: Command) -> None:
        """Send `cmd_vel` now. It acts after the delay. A non-finite one stops the base."""
        reverses = not self.settings.staged("no_reverse", self.time, robot)
        self._motors[robot].receive(command, self.time, reverses=reverses)

    def advance(self, seconds: float) -> None:
        require_not_negative("bases", seconds=seconds)
        steps = math.ceil(seconds / _LONGEST_STEP - 1e-6)
        self._engine.present[: len(self._staged)] = [box.holds(self.time) for box in self._staged]
        for step in range(steps):
            self._roll(self.time + step * seconds / steps, seconds / steps)
        self.time += seconds
        self._trail.append((self.time, tuple(self._engine.poses)))
        for pair in sorted(self._engine.touching()):
            if self.time - self._touched.get(pair, -math.inf) > _SAME_CONTACT:
                text = f"touched {self._names[pair[1]]}"
                self.contacts.append(Incident(self.time, pair[0], "contact", text))
            self._touched[pair] = self.time

    def _roll(self, now: float, seconds: float) -> None:
        velocities = [motors.run(now, seconds) for motors in self._motors]
        for robot, (motors, velocity) in enumerate(zip(self._motors, velocities, strict=True)):
            if velocity != STILL:
                self._odometry[robot] = moved(self._odometry[robot], velocity, seconds)
                stuck = self.settings.staged("stuck", now, robot)
                velocities[robot] = STILL if stuck else motors.slipping(velocity, seconds)
        self._engine.roll(velocities, seconds)
        self._handling.advance(now, seconds)

    @property
    def lifted(self) -> set[int]:
        """The robots that are being carried, and so touch nothing."""
        return self._engine.lifted

    def true_pose(self, robot: int) -> Pose:
        return self._engine.poses[robot]

    def reading(self, robot: int, source: Calibration, stamp: float) -> Reading | None:
        """Return what the robot's pose source delivers now, if anything."""
        stamp = self.stamp(robot, stamp)
        return self._sources[robot].read(self._engine.poses, self.time, stamp, source)

    def stamp(self, robot: int, stamp: float) -> float:
        """Return a true `stamp` by a robot's sensors' clock. `reading` and `scan` apply this."""
        return stamp + self.settings.clock_error(robot, self.time)

    def odometry(self, robot: int) -> Pose:
        """Return the pose that the wheels add up to, from zero. It drifts as they slip."""
        return self._odometry[robot]

    def velocity(self, robot: int) -> Command:
        """Return the body-frame velocity that the wheels report."""
        return self._motors[robot].velocity

    def scan(self, robot: int, wiring: Wiring, stamp: float) -> Scan | None:
        """Return the scan that the robot's laser publishes now, if it has one and one is due.

        `stamp` is the present time on the laser's clock, before any staged fault.
        """
        if not wiring.laser:
            return None
        if robot not in self._lasers:
            self._lasers[robot] = SimulatedLaser(
                robot, wiring.laser, self._engine, self.settings, arena=self._arena, seed=self._seed
            )
        return self._lasers[robot].publish(
            self._trail, self.stamp(robot, stamp), self.settings.faults
        )
