"""Simulated wheeled bases, with the faults that a driver has to live with."""

import math
import random
from collections import deque
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.checks import require_not_negative, require_positive
from netmfg_ros.motion.geometry import STILL, Command, Pose, clamp, shorten, wrap_angle

_LONGEST_STEP = 0.05
_INSTANT = 1e-9
# A wheel's distance from the centre, in body radii.
_HALF_TRACK = 0.8


@dataclass(frozen=True, kw_only=True)
class BaseSettings:
    """The noises are standard deviations, in metres per axis and in radians.

    Each robot loses a fixed share of its motion, between 0 and `slip`, and each wheel's
    grip also varies with a standard deviation of `slip` over any 0.1 s.
    """

    position_noise: float = 0.005
    heading_noise: float = 0.01
    slip: float = 0.05
    command_delay: float = 0.1
    command_timeout: float = 0.5

    def __post_init__(self) -> None:
        require_not_negative("bases", **asdict(self))
        require_positive("bases", command_timeout=self.command_timeout)
        if self.slip >= 1:
            raise InputError(f"bases: slip is a share and must be below 1, not {self.slip}.")


class Bases:
    """A batch of bases on one clock. Bodies pass through each other: there is no contact."""

    def __init__(
        self,
        bodies: Sequence[Body],
        starts: Sequence[Pose],
        settings: BaseSettings | None = None,
        *,
        seed: int = 0,
    ) -> None:
        self.time = 0.0
        self._bases = [
            _Base(body, start, settings or BaseSettings(), f"{seed}/{robot}")
            for robot, (body, start) in enumerate(zip(bodies, starts, strict=True))
        ]

    def command(self, robot: int, command: Command) -> None:
        """Send `cmd_vel` now. It acts after the delay. A non-finite one stops the base."""
        self._bases[robot].receive(command, self.time)

    def advance(self, seconds: float) -> None:
        require_not_negative("bases", seconds=seconds)
        for base in self._bases:
            base.advance(self.time, self.time + seconds)
        self.time += seconds

    def true_pose(self, robot: int) -> Pose:
        return self._bases[robot].pose

    def measured_pose(self, robot: int) -> Pose:
        """Return the true pose with fresh noise, as motion capture gives."""
        return self._bases[robot].measure()

    def odometry(self, robot: int) -> Pose:
        """Return the pose that the wheels add up to, from zero. It drifts as they slip."""
        return self._bases[robot].odometry

    def velocity(self, robot: int) -> Command:
        """Return the body-frame velocity that the wheels report."""
        return self._bases[robot].velocity


class _Base:
    def __init__(self, body: Body, start: Pose, settings: BaseSettings, seed: str) -> None:
        self.pose = start
        self.odometry = Pose(0.0, 0.0, 0.0)
        self.velocity = STILL
        self._body = body
        self._settings = settings
        # Two streams, so that reading the pose more often does not change the slip.
        self._floor = random.Random(f"{seed}/slip")
        self._sensor = random.Random(f"{seed}/pose")
        self._grip = 1 - self._floor.uniform(0, settings.slip)
        self._pending: deque[tuple[float, Command]] = deque()
        self._target = STILL
        self._expiry = math.inf

    def receive(self, command: Command, now: float) -> None:
        body = self._body
        forward, left, turn = command if math.isfinite(sum(command)) else STILL
        forward, left = shorten(forward, left if body.holonomic else 0.0, body.max_speed)
        limited = Command(forward, left, clamp(turn, -body.max_turn_rate, body.max_turn_rate))
        self._pending.append((now + self._settings.command_delay, limited))

    def measure(self) -> Pose:
        gauss, settings = self._sensor.gauss, self._settings
        return Pose(
            gauss(self.pose.x, settings.position_noise),
            gauss(self.pose.y, settings.position_noise),
            wrap_angle(gauss(self.pose.heading, settings.heading_noise)),
        )

    def advance(self, now: float, end: float) -> None:
        pending = self._pending
        while now < end - _INSTANT:
            while pending and pending[0][0] <= now + _INSTANT:
                due, self._target = pending.popleft()
                self._expiry = due + self._settings.command_timeout
            if self._expiry <= now + _INSTANT:
                self._target, self._expiry = STILL, math.inf
            until = min(end, self._expiry, pending[0][0] if pending else end)
            if self.velocity != self._target:
                until = min(until, now + _LONGEST_STEP)
            elif self.velocity != STILL:
                until = min(until, now + 2 * _LONGEST_STEP)
            if self.velocity != STILL or self._target != STILL:
                self._roll(until - now)
            now = until

    def _roll(self, seconds: float) -> None:
        body, before, target = self._body, self.velocity, self._target
        change = target.forward - before.forward, target.left - before.left
        step = shorten(*change, body.max_acceleration * seconds)
        turn_step = body.max_turn_acceleration * seconds
        self.velocity = after = Command(
            target.forward if step == change else before.forward + step[0],
            target.left if step == change else before.left + step[1],
            clamp(target.turn, before.turn - turn_step, before.turn + turn_step),
        )
        forward = (before.forward + after.forward) * seconds / 2
        left = (before.left + after.left) * seconds / 2
        turn = (before.turn + after.turn) * seconds / 2
        self.odometry = _moved(self.odometry, forward, left, turn)

        spread = self._settings.slip * math.sqrt(0.1 / max(seconds, 0.001))
        one, other = self._floor.gauss(self._grip, spread), self._floor.gauss(self._grip, spread)
        mean, skew, arm = (one + other) / 2, (one - other) / 2, _HALF_TRACK * body.radius
        self.pose = _moved(
            self.pose,
            forward * mean + turn * arm * skew,
            left * mean,
            turn * mean + (forward + left) * skew / arm,
        )


def _moved(pose: Pose, forward: float, left: float, turn: float) -> Pose:
    cos, sin = math.cos(pose.heading + turn / 2), math.sin(pose.heading + turn / 2)
    return Pose(
        pose.x + cos * forward - sin * left,
        pose.y + sin * forward + cos * left,
        wrap_angle(pose.heading + turn),
    )
