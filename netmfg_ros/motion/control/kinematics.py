"""From a wished velocity on the floor to a command that the base and the safety filter allow."""

import math

from netmfg_ros.motion.control.safety_filter import Limit, allowed_speed, allows, nearest_allowed
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import Command, Vector, clamp, shorten

_TURN_GAIN = 4.0  # 1/s
# Below this share of the top speed, a wish's direction is mostly noise.
_CREEP = 0.04
# A differential base aims this many radians clear of a limit, so noise does not halt it there.
_AIM_OFF = 0.2


def steer(
    body: Body,
    heading: float,
    wish: Vector,
    limits: list[Limit],
    last: Command,
    *,
    elapsed: float,
    delay: float,
) -> Command:
    """Return the command to follow `last`, `elapsed` seconds on. It acts after `delay`."""
    x, y = shorten(*nearest_allowed(*wish, limits), body.max_speed)
    if math.hypot(x, y) < _CREEP * body.max_speed:
        x = y = 0.0
    if body.holonomic:
        return _slide(body, heading, (x, y), limits, last, elapsed)
    return _roll(body, heading, (x, y), limits, last, elapsed, delay)


def floor_velocity(command: Command, heading: float) -> Vector:
    """Return a command's linear velocity in the arena frame."""
    cos, sin = math.cos(heading), math.sin(heading)
    return cos * command.forward - sin * command.left, sin * command.forward + cos * command.left


def _slide(
    body: Body, heading: float, target: Vector, limits: list[Limit], last: Command, elapsed: float
) -> Command:
    """Drive a holonomic base, which never needs to turn."""
    last_x, last_y = floor_velocity(last, heading)
    change = body.max_acceleration * elapsed
    step_x, step_y = shorten(target[0] - last_x, target[1] - last_y, change)
    if not allows(last_x + step_x, last_y + step_y, limits):
        # Spend all the acceleration on becoming safe.
        safe_x, safe_y = nearest_allowed(last_x + step_x, last_y + step_y, limits)
        step_x, step_y = shorten(safe_x - last_x, safe_y - last_y, change)
    if target == (0.0, 0.0) and math.hypot(last_x, last_y) <= change:
        return Command()
    x, y = last_x + step_x, last_y + step_y
    cos, sin = math.cos(heading), math.sin(heading)
    return Command(*shorten(cos * x + sin * y, cos * y - sin * x, body.max_speed))


def _roll(
    body: Body,
    heading: float,
    target: Vector,
    limits: list[Limit],
    last: Command,
    elapsed: float,
    delay: float,
) -> Command:
    """Drive a differential base, backwards if it can and that takes less turning.

    Turning a disc on the spot is always safe, so only the speed is limited.
    """
    speed = turn = 0.0
    if target != (0.0, 0.0):
        coming = heading + last.turn * delay
        bearing = _aim(target, limits)
        error = math.remainder(bearing - coming, math.pi if body.reverse else math.tau)
        rate = min(
            _TURN_GAIN * abs(error),
            math.sqrt(body.max_turn_acceleration * abs(error)),
            body.max_turn_rate,
        )
        turn = math.copysign(rate, error)
        speed = math.hypot(*target) * math.cos(bearing - coming) ** 3
        speed = allowed_speed(speed if body.reverse else max(speed, 0.0), coming, limits)
        speed = allowed_speed(speed, coming + turn * delay, limits)
    change, turn_change = body.max_acceleration * elapsed, body.max_turn_acceleration * elapsed
    return Command(
        clamp(speed, last.forward - change, last.forward + change),
        0.0,
        clamp(turn, last.turn - turn_change, last.turn + turn_change),
    )


def _aim(target: Vector, limits: list[Limit]) -> float:
    """Return the target's bearing, turned a little away from any limit that it runs along."""
    x, y = target
    nudge = _AIM_OFF * math.hypot(x, y)
    for normal_x, normal_y, bound in limits:
        if target[0] * normal_x + target[1] * normal_y > bound - nudge:
            x, y = x - nudge * normal_x, y - nudge * normal_y
    return math.atan2(y, x)
