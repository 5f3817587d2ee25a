"""A robot's gentle start: it turns on the spot, creeps a few centimetres, and watches its pose."""

import cmath
import math
from collections.abc import Generator, Iterable, Sequence

import numpy as np

from netmfg_ros.motion.control.looking import Looking
from netmfg_ros.motion.control.route import is_clear
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import STILL, Command, Disc, Pose, clamp, wrap_angle
from netmfg_ros.motion.pose.agreement import travel_fault
from netmfg_ros.motion.pose.commanded import CommandLog
from netmfg_ros.motion.pose.signature import TURN_RATE, Match, best_match, signature
from netmfg_ros.motion.pose.suspicions import is_near, whose_start
from netmfg_ros.motion.stops import Fault, Stop

CREEP = 0.05
_CREEP_SPEED = 0.1
_GLANCE = 0.8
"""Radians to turn, if the laser has not seen any of the ways that are free."""
_BEARINGS = sorted((math.tau * step / 24 for step in range(-12, 12)), key=abs)
Script = Generator[Command, None, Fault | None]


class SelfTest:
    """`step` gives a command per control step until `done`. Then `fault` and `lag` are known.

    On a busy computer steps come late and each command holds for longer. So the moves keep to the
    clock, and the pose is compared with `log`, which has what the robot was really told.
    """

    def __init__(
        self, fleet: Fleet, robot: int, expected: Pose, log: CommandLog, *, longest_lag: float
    ) -> None:
        self.done = self.blocked = False
        self.fault: Fault | None = None
        self.lag = 0.0
        self._fleet, self._robot, self._body = fleet, robot, fleet.bodies[robot]
        self._expected, self._log, self._longest_lag = expected, log, longest_lag
        self._period = fleet.settings.period
        self._trace: list[tuple[float, Pose]] = []
        self._bodies: list[Disc] = []
        self._looking: Looking | None = None
        self._now = 0.0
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
        self._now, self._bodies, self._looking = now, bodies, looking
        if not self._trace or seen_at > self._trace[-1][0]:
            self._trace = [*self._trace[-200:], (seen_at, pose)]
        try:
            return next(self._script)
        except StopIteration as end:
            self.done, self.fault = True, end.value
            return STILL

    def _run(self) -> Script:
        return (yield from self._spin()) or self._on_another() or (yield from self._creep())

    def _play(self, commands: Sequence[Command]) -> Iterable[Command]:
        """Give a command per period, and pass over those whose time has gone by."""
        began, index = self._now, 0
        while index < len(commands):
            yield commands[index]
            index = max(index + 1, round((self._now - began) / self._period))

    def _rest(self, seconds: float) -> Iterable[Command]:
        return self._play([STILL] * math.ceil(seconds / self._period - 1e-6))

    def _spin(self) -> Script:
        while self._now - self._log.turned < TURN_RATE / self._body.max_turn_acceleration:
            yield STILL  # a test that was broken off has left it turning
        began, self._trace = self._now, self._trace[-1:]

        def matched() -> Match | None:
            times, poses = zip(*self._trace, strict=True)
            headings = np.array([pose.heading for pose in poses])
            return best_match(self._fleet, self._robot, self._log, began, np.array(times), headings)

        yield from self._play([Command(turn=rate) for rate in signature(self._fleet, self._robot)])
        for wait in (0.3, 0.8):  # only a late pose needs the second
            yield from self._rest(wait)
            match = matched()
            if match and match.robot == self._robot and match.gain > 0 and match.lag < 0.3:
                break
        if not match:
            return self._unmoved()
        if match.robot != self._robot:
            return Fault(Stop.WRONG_ROBOT, f"it turned as robot_{match.robot} was told to")
        if match.gain < 0:
            return Fault(Stop.WRONG_AXES, "it turns the other way, so an axis is mirrored")
        self.lag = max(match.lag, 0.0)
        if self.lag > self._longest_lag:
            return Fault(Stop.LATE, f"a command shows in it after {self.lag:.2f} s")
        return None

    def _unmoved(self) -> Fault:
        poses = [pose for _, pose in self._trace]
        owner = whose_start(poses[0], self._fleet.starts, self._robot)
        if len(set(poses)) == 1:
            return Fault(Stop.FROZEN, "it did not change at all as the robot was told to turn")
        if owner is not None and not is_near(poses[0], self._expected):
            return Fault(Stop.WRONG_ROBOT, f"it did not turn, and is on the start of robot_{owner}")
        return Fault(
            Stop.STUCK, "it did not turn as told. Are its motors on, and its topics right?"
        )

    def _on_another(self) -> Fault | None:
        pose = self._trace[-1][1]
        shared = any(math.dist(d[:2], pose[:2]) < 0.05 for d in self._bodies if not d.doubt)
        if shared and not is_near(pose, self._expected):
            return Fault(Stop.WRONG_FRAME, "it lies on top of another robot's")
        return None

    def _creep(self) -> Script:
        body = self._body
        while True:
            yield from self._rest(self.lag + 0.2)
            before = self._mean_pose()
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
                rate = min(TURN_RATE, body.max_turn_rate)
                turns = self._ramp(abs(way), rate, body.max_turn_acceleration)
                yield from self._play([Command(turn=math.copysign(each, way)) for each in turns])
        self.blocked = False
        speeds = self._ramp(CREEP, min(_CREEP_SPEED, body.max_speed), body.max_acceleration)
        began = self._now
        cos, sin = math.cos(side), math.sin(side) * body.holonomic
        yield from self._play([Command(speed * cos, speed * sin) for speed in speeds])
        told = self._log.between(began, self._now).path
        yield from self._rest(self.lag + 0.3)
        after = self._mean_pose()
        moved = complex(after.x - before.x, after.y - before.y) * cmath.rect(1, -facing.heading)
        agrees = 0.6 < abs(moved) / told < 1.5 and abs(cmath.phase(moved)) < 0.5
        return None if agrees else travel_fault(moved, told)

    def _ramp(self, distance: float, top: float, acceleration: float) -> list[float]:
        """Return rates that add up to `distance`, from rest to rest."""
        steps, change = 1, acceleration * self._period
        while True:
            rates = [min(top, change * (n + 1), change * (steps - n)) for n in range(steps)]
            if (covered := sum(rates) * self._period) >= distance - 1e-9:
                return [rate * distance / covered for rate in rates]
            steps += 1

    def _mean_pose(self) -> Pose:
        poses = [pose for when, pose in self._trace if when > self._trace[-1][0] - 0.25]
        last = poses[-1].heading
        x, y, turn = np.mean([(p.x, p.y, wrap_angle(p.heading - last)) for p in poses], axis=0)
        return Pose(float(x), float(y), last + float(turn))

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
