"""A robot's gentle start: it turns on the spot, creeps a few centimetres, and watches its pose."""

import cmath
import math

from netmfg_ros.motion.control.looking import Looking
from netmfg_ros.motion.control.probe import CREEP, MotionProbe, Move
from netmfg_ros.motion.control.route import is_clear
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import STILL, Command, Disc, Pose, clamp
from netmfg_ros.motion.pose.agreement import travel_fault
from netmfg_ros.motion.pose.commanded import CommandLog
from netmfg_ros.motion.pose.plausibility import is_near, whose_start
from netmfg_ros.motion.stops import Fault, Stop

_GLANCE = 0.8
"""Radians to turn, if the laser has not seen any of the ways that are free."""
_BEARINGS = sorted((math.tau * step / 24 for step in range(-12, 12)), key=abs)


class SelfTest:
    """`step` gives a command per control step until `done`. Then `fault` and `lag` are known."""

    def __init__(
        self, fleet: Fleet, robot: int, expected: Pose, log: CommandLog, *, longest_lag: float
    ) -> None:
        self.done = self.blocked = False
        self.fault: Fault | None = None
        self.lag = 0.0
        self._fleet, self._robot, self._body = fleet, robot, fleet.bodies[robot]
        self._expected, self._longest_lag = expected, longest_lag
        self._largest_correction = fleet.settings.largest_correction
        self._probe = MotionProbe(fleet, robot, log, averaging=0.25)
        self._bodies: list[Disc] = []
        self._looking: Looking | None = None
        self._script = self._run()

    def step(
        self,
        now: float,
        seen_at: float,
        pose: Pose,
        bodies: list[Disc],
        looking: Looking | None = None,
    ) -> Command:
        """`bodies` are the other robots, grown by this one's radius and the margin.

        A robot with a laser creeps only over floor that it has seen, `looking` round if need be.
        """
        self._probe.now, self._bodies, self._looking = now, bodies, looking
        self._probe.hear(seen_at, pose)
        try:
            return next(self._script)
        except StopIteration as end:
            self.done, self.fault = True, end.value
            return STILL

    def _run(self) -> Move[Fault | None]:
        """A pose that leaves the spot has shown nothing about the one that follows it."""
        while True:
            if fault := (yield from self._spin()) or self._on_another():
                return fault
            spot = self._probe.trace[0][1]
            before, side = yield from self._face_free_floor()
            if math.dist(spot[:2], before[:2]) <= self._largest_correction:
                break
        moved, told = yield from self._probe.creep(before, side)
        agrees = 0.6 < abs(moved) / told < 1.5 and abs(cmath.phase(moved)) < 0.5
        return None if agrees else travel_fault(moved, told)

    def _spin(self) -> Move[Fault | None]:
        match = yield from self._probe.spin()
        if not match:
            return self._unmoved()
        if match.robot != self._robot:
            return Fault(Stop.WRONG_ROBOT, f"it turned as robot_{match.robot} was told to")
        if match.gain < 0:
            return Fault(Stop.WRONG_AXES, "it turns the other way, so an axis is mirrored")
        self.lag = self._probe.lag
        if self.lag > self._longest_lag:
            return Fault(Stop.LATE, f"a command shows in it after {self.lag:.2f} s")
        return None

    def _unmoved(self) -> Fault:
        poses = [pose for _, pose in self._probe.trace]
        owner = whose_start(poses[0], self._fleet.starts, self._robot)
        if len(set(poses)) == 1:
            return Fault(Stop.FROZEN, "it did not change at all as the robot was told to turn")
        if owner is not None and not is_near(poses[0], self._expected):
            return Fault(Stop.WRONG_ROBOT, f"it did not turn, and is on the start of robot_{owner}")
        return Fault(
            Stop.STUCK, "it did not turn as told. Are its motors on, and its topics right?"
        )

    def _on_another(self) -> Fault | None:
        pose = self._probe.trace[-1][1]
        shared = any(math.dist(d[:2], pose[:2]) < 0.05 for d in self._bodies if not d.doubt)
        if shared and not is_near(pose, self._expected):
            return Fault(Stop.WRONG_FRAME, "it lies on top of another robot's")
        return None

    def _face_free_floor(self) -> Move[tuple[Pose, float]]:
        """Return the pose from which to creep, and the bearing."""
        while True:
            before = yield from self._probe.settle()
            side = (self._looking and self._looking.easiest_way()) or 0.0
            facing = before._replace(heading=before.heading + side)
            if self._is_free(facing, 0.0) and self._is_seen(facing, 0.0):
                break
            free = [way for way in _BEARINGS if self._is_free(facing, way)]
            ways = [way for way in free if self._is_seen(facing, way)]
            wide = [
                way for way in ways if all(self._is_free(facing, way + by) for by in (-0.3, 0.3))
            ]
            self.blocked = not free
            for way in (wide or ways or [_GLANCE] * bool(free))[:1]:
                yield from self._probe.turn(way)
        self.blocked = False
        return before, side

    def _is_seen(self, pose: Pose, way: float) -> bool:
        return not self._looking or self._looking.has_seen(pose, pose.heading + way)

    def _is_free(self, pose: Pose, way: float) -> bool:
        """Say whether there is room to creep, while another creeps to meet this one."""
        ahead = Pose(pose.x, pose.y, pose.heading + way)
        near, far = (ahead.compose(Pose(length, 0.0)) for length in (CREEP, 2 * CREEP))
        depth, radius = self._fleet.arena.depth, self._body.radius
        if depth(near.x, near.y) < min(radius + 0.01, depth(pose.x, pose.y) - 0.01):
            return False
        discs = [
            disc._replace(radius=clamp(math.dist(disc[:2], pose[:2]) - 0.01, 0.0, disc.radius))
            for disc in self._bodies
        ]
        return is_clear(pose[:2], far[:2], discs)
