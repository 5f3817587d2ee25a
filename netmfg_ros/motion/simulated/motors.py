"""What a base's wheels make of `cmd_vel`."""

import math
import random
from collections import deque

from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import STILL, Command, clamp, shorten
from netmfg_ros.motion.simulated.scenario import BaseSettings

HALF_TRACK = 0.8
"""A wheel's distance from the centre, in body radii."""
_INSTANT = 1e-9


class Motors:
    """A command acts after a delay and until a timeout, within the body's limits."""

    def __init__(self, body: Body, settings: BaseSettings, seed: str) -> None:
        self.velocity = STILL
        self._body, self._settings, self._arm = body, settings, HALF_TRACK * body.radius
        self._floor = random.Random(f"{seed}/slip")
        self._grip = 1 - self._floor.uniform(0, settings.slip)
        self._pending: deque[tuple[float, Command]] = deque()
        self._target = STILL
        self._expiry = math.inf

    def receive(self, command: Command, now: float, *, reverses: bool) -> None:
        body, band = self._body, self._settings.dead_band
        forward, left, turn = command if math.isfinite(sum(command)) else STILL
        forward, left = shorten(forward, left if body.holonomic else 0.0, body.max_speed)
        turn = clamp(turn, -body.max_turn_rate, body.max_turn_rate)
        if not (body.holonomic or (reverses and body.reverse)):
            forward = max(forward, 0.0)
        if band:
            wheels = (forward + turn * self._arm, forward - turn * self._arm, left)
            right, other, left = (speed if abs(speed) >= band else 0.0 for speed in wheels)
            forward, turn = (right + other) / 2, (right - other) / 2 / self._arm
        self._pending.append((now + self._settings.command_delay, Command(forward, left, turn)))

    def run(self, now: float, seconds: float) -> Command:
        """Return the wheels' mean velocity over a short time."""
        while self._pending and self._pending[0][0] <= now + _INSTANT:
            due, self._target = self._pending.popleft()
            self._expiry = due + (self._settings.command_timeout or math.inf)
        if self._expiry <= now + _INSTANT:
            self._target, self._expiry = STILL, math.inf
        body, before, target = self._body, self.velocity, self._target
        if before == target:
            return target
        change = target.forward - before.forward, target.left - before.left
        step = shorten(*change, body.max_acceleration * seconds)
        turn_step = body.max_turn_acceleration * seconds
        self.velocity = Command(
            target.forward if step == change else before.forward + step[0],
            target.left if step == change else before.left + step[1],
            clamp(target.turn, before.turn - turn_step, before.turn + turn_step),
        )
        return Command(*[(a + b) / 2 for a, b in zip(before, self.velocity, strict=True)])

    def slipping(self, velocity: Command, seconds: float) -> Command:
        """Return what is left of the wheels' `velocity` on the floor."""
        spread = self._settings.slip * math.sqrt(0.1 / max(seconds, 0.001))
        one, other = self._floor.gauss(self._grip, spread), self._floor.gauss(self._grip, spread)
        mean, skew, (forward, left, turn) = (one + other) / 2, (one - other) / 2, velocity
        return Command(
            forward * mean + turn * self._arm * skew,
            left * mean,
            turn * mean + (forward + left) * skew / self._arm,
        )
