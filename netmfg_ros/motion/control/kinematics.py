"""From a wished velocity on the floor to a command that the base and the safety filter allow."""

import math
from collections.abc import Callable
from typing import NamedTuple

from netmfg_ros.common.arrays import Bools
from netmfg_ros.motion.control.safety_filter import Limit, allowed_speed, allows, nearest_allowed
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import Command, Vector, clamp, shorten
from netmfg_ros.motion.laser.sectors import degree, nearest_turn, widened

_TURN_GAIN = 4.0  # 1/s
# Below this share of the top speed, a wish's direction is mostly noise.
_CREEP = 0.04
# A differential base aims this many radians clear of a limit, so noise does not halt it there.
_AIM_OFF = 0.2
# Within this many radians of its course, a base sweeps the floor that was seen for that course.
_ON_COURSE = 0.15
# A holonomic base turns until its way lies this many degrees inside those that it may take.
_AMPLE = 20


class Sight(NamedTuple):
    """What a laser that does not see all round allows."""

    #: The degrees from the robot's nose in which it may drive.
    ways: Bools
    #: Whether the floor on a bearing in the arena's frame has been seen.
    has_seen: Callable[[float], bool]


def course(body: Body, wish: Vector, limits: list[Limit]) -> float | None:
    """Return the bearing on which `steer` makes for a wish, or None if it would stand."""
    if (target := _target(body, wish, limits)) == (0.0, 0.0):
        return None
    return math.atan2(target[1], target[0]) if body.holonomic else _aim(target, limits)


def steer(
    body: Body,
    heading: float,
    wish: Vector,
    limits: list[Limit],
    last: Command,
    *,
    elapsed: float,
    delay: float,
    sight: Sight | None = None,
) -> Command:
    """Return the command to follow `last`, `elapsed` seconds on. It acts after `delay`.

    With a `sight`, the floor on the `course` must have been seen.
    """
    target = _target(body, wish, limits)
    if not body.holonomic:
        return _roll(body, heading, target, limits, last, elapsed, delay, sight)
    turn = 0.0
    if sight and target != (0.0, 0.0):
        way = degree(math.atan2(target[1], target[0]) - heading - last.turn * delay)
        ample = ~widened(~sight.ways, _AMPLE)
        turn = _turn_rate(
            body, -math.radians(nearest_turn(ample if ample.any() else sight.ways, way))
        )
        target = target if sight.ways[way] else (0.0, 0.0)
    sliding = _slide(body, heading, target, limits, last, elapsed)
    return sliding._replace(turn=_towards(turn, last.turn, body.max_turn_acceleration * elapsed))


def turn_on_the_spot(body: Body, rate: float, last: Command, elapsed: float) -> Command:
    """Brake, and turn at `rate`."""
    speed = math.hypot(last.forward, last.left)
    left_over = max(speed - body.max_acceleration * elapsed, 0.0)
    turn = _towards(rate, last.turn, body.max_turn_acceleration * elapsed)
    return Command(*shorten(last.forward, last.left, left_over), turn)


def _target(body: Body, wish: Vector, limits: list[Limit]) -> Vector:
    x, y = shorten(*nearest_allowed(*wish, limits), body.max_speed)
    return (0.0, 0.0) if math.hypot(x, y) < _CREEP * body.max_speed else (x, y)


def _towards(wanted: float, last: float, change: float) -> float:
    return clamp(wanted, last - change, last + change)


def _turn_rate(body: Body, error: float) -> float:
    rate = min(
        _TURN_GAIN * abs(error),
        math.sqrt(body.max_turn_acceleration * abs(error)),
        body.max_turn_rate,
    )
    return math.copysign(rate, error)


def floor_velocity(command: Command, heading: float) -> Vector:
    """Return a command's linear velocity in the arena frame."""
    cos, sin = math.cos(heading), math.sin(heading)
    return cos * command.forward - sin * command.left, sin * command.forward + cos * command.left


def _slide(
    body: Body, heading: float, target: Vector, limits: list[Limit], last: Command, elapsed: float
) -> Command:
    """Drive a holonomic base, without turning it."""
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
    sight: Sight | None,
) -> Command:
    """Drive a differential base, backwards if it can and that takes less turning.

    Turning a disc on the spot is always safe, so only the speed is limited.
    """
    speed = turn = 0.0
    if target != (0.0, 0.0):
        coming = heading + last.turn * delay
        bearing = _aim(target, limits)
        forwards = not sight or sight.ways[0]
        backwards = body.reverse and (not sight or sight.ways[180])
        period = math.pi if forwards and backwards else math.tau
        error = math.remainder(bearing - coming - (0.0 if forwards else math.pi), period)
        turn = _turn_rate(body, error)
        speed = math.hypot(*target) * math.cos(bearing - coming) ** 3
        if not (forwards if speed > 0 else backwards):
            speed = 0.0
        elif sight and abs(error) > _ON_COURSE:
            speed *= sight.has_seen(coming if speed > 0 else coming + math.pi)
        speed = allowed_speed(speed, coming, limits)
        speed = allowed_speed(speed, coming + turn * delay, limits)
    return Command(
        _towards(speed, last.forward, body.max_acceleration * elapsed),
        0.0,
        _towards(turn, last.turn, body.max_turn_acceleration * elapsed),
    )


def _aim(target: Vector, limits: list[Limit]) -> float:
    """Return the target's bearing, turned a little away from any limit that it runs along."""
    x, y = target
    nudge = _AIM_OFF * math.hypot(x, y)
    for normal_x, normal_y, bound in limits:
        if target[0] * normal_x + target[1] * normal_y > bound - nudge:
            x, y = x - nudge * normal_x, y - nudge * normal_y
    return math.atan2(y, x)
