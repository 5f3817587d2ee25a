"""Safety barrier certificates: the velocities from which a robot can stop in time.

Each gap h, to a robot or a wall, gives one linear limit on the velocity v:
v · n <= share * h / horizon, where n points across the gap. Two robots take half of
their gap each, so neither counts on the other to move away. No limit is negative,
so standing still is always allowed and the quadratic programme always has a solution.
A robot also keeps slow enough for its base to stop by itself, should its computer die.
"""

import functools
import math

from netmfg_ros.motion.control.neighbours import Surroundings
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Box, Disc, Vector, clamp, shorten

#: (n_x, n_y, bound), for v · n <= bound with n of unit length.
Limit = tuple[float, float, float]

_TOLERANCE = 1e-9
# How hard a robot backs out of an overlap, per horizon.
_RECOVERY = 3.0


class SafetyFilter:
    """Builds one robot's limits."""

    def __init__(self, fleet: Fleet, robot: int) -> None:
        body, settings = fleet.bodies[robot], fleet.settings
        #: Where the centre may be, with the body inside the arena.
        self.floor = fleet.arena.bounds.shrunk(body.radius + settings.margin / 2)
        self._wall_clearance = body.radius + settings.margin / 2
        self._robot = robot
        self._fleet = fleet
        self._clearance = body.radius + settings.margin
        self._horizons = [settings.horizon(each) for each in fleet.bodies]
        self._horizon = self._horizons[robot]
        self._coasting_share = self._horizon / (
            self._horizon + max(settings.base_timeout - settings.period, 0.0)
        )
        self._top_speed = body.max_speed
        self._reach = 1.5 * body.max_speed * self._horizon

    def limits(
        self, x: float, y: float, doubt: float, around: Surroundings, wish: Vector
    ) -> tuple[list[Limit], Vector]:
        """Return the limits that can bind, for a robot within `doubt` metres of (x, y).

        Also return the `wish`, bent out of any margins that the robot overlaps. Without that, noise
        would carry one that slides along a limit ever further in.
        """
        settings = self._fleet.settings
        rooms = []
        for other, age in around.mobile:
            towards_x, towards_y, distance = self._direction(other.x - x, other.y - y)
            closing = max(0.0, -other.velocity_x * towards_x - other.velocity_y * towards_y)
            gap = distance - other.radius - self._clearance - doubt
            gap -= closing * (age + settings.message_delay)
            if age > 1.5 * settings.period:
                # Beacons were lost, so it may have set off in any direction.
                gap -= self._fleet.bodies[int(other.robot)].max_speed * (age - settings.period)
            room = min(gap / 2, gap - closing * self._horizons[int(other.robot)])
            rooms.append((towards_x, towards_y, min(room, self._coasting(gap, settings.margin))))
        for disc in around.fixed:
            towards_x, towards_y, distance = self._direction(disc.x - x, disc.y - y)
            gap = distance - disc.radius - doubt
            room = min(gap / 2, self._coasting(gap, settings.margin))
            if disc.doubt and 0 < distance < disc.radius:
                flanks = _flanks(towards_x, towards_y, distance, disc)
                rooms += [(*side, room / 2) for side in flanks] + [(towards_x, towards_y, 0.0)]
            else:
                rooms.append((towards_x, towards_y, room))
        walls = _wall_rooms(x, y, doubt, self.floor)
        for box in self._fleet.arena.wall_boxes:
            towards_x, towards_y, distance = self._direction(*box.towards(x, y))
            walls.append((towards_x, towards_y, distance - doubt - self._wall_clearance))
        walls = [(a, b, min(gap, self._coasting(gap, settings.margin / 2))) for a, b, gap in walls]
        limits = self._to_limits(rooms + walls)
        if wish == (0.0, 0.0):
            return limits, wish
        wish = self._backing_out(wish, rooms)
        if any(room < 0 for _, _, room in walls):  # no wish or neighbour may press it further in
            wish = self._backing_out(nearest_allowed(*wish, limits), walls)
        return limits, wish

    def _coasting(self, gap: float, margin: float) -> float:
        """Return the room in which a base with no driver stops within half of `margin`."""
        return (max(gap, 0.0) + margin / 2) * self._coasting_share

    def _backing_out(self, wish: Vector, rooms: list[tuple[float, float, float]]) -> Vector:
        out_x = out_y = 0.0
        for towards_x, towards_y, room in rooms:
            if room < 0:
                out_x, out_y = out_x + room * towards_x, out_y + room * towards_y
        rate = _RECOVERY / self._horizon
        out_x, out_y = shorten(rate * out_x, rate * out_y, self._top_speed)
        return wish[0] + out_x, wish[1] + out_y

    def floor_of(self, *cells: int) -> Box:
        """Return where the centre may be, with the body inside a row or column of cells."""
        boxes = map(self._fleet.arena.box, cells)
        return functools.reduce(Box.joined, boxes).shrunk(self._wall_clearance)

    def walls(self, x: float, y: float, box: Box) -> list[Limit]:
        """Return the limits that keep the centre inside `box`."""
        return self._to_limits(_wall_rooms(x, y, 0.0, box))

    def _to_limits(self, rooms: list[tuple[float, float, float]]) -> list[Limit]:
        return [
            (x, y, room / self._horizon if room > 0 else 0.0)
            for x, y, room in rooms
            if room < self._reach
        ]

    def _direction(self, x: float, y: float) -> tuple[float, float, float]:
        distance = math.hypot(x, y)
        if distance < _TOLERANCE:
            # Two poses coincide only if one is wrong. The robots pick different ways out.
            return math.cos(self._robot), math.sin(self._robot), 0.0
        return x / distance, y / distance, distance


def _wall_rooms(x: float, y: float, doubt: float, box: Box) -> list[tuple[float, float, float]]:
    return [
        (-1.0, 0.0, x - box.left - doubt),
        (1.0, 0.0, box.right - x - doubt),
        (0.0, -1.0, y - box.bottom - doubt),
        (0.0, 1.0, box.top - y - doubt),
    ]


def _flanks(towards_x: float, towards_y: float, distance: float, disc: Disc) -> list[Vector]:
    """Return the outermost directions in which the disc's robot may be within the safe distance.

    From inside the disc it is not enough to keep off the middle: the robot may be to one side.
    """
    safe = disc.radius - disc.doubt
    cos = clamp((distance**2 + safe**2 - disc.doubt**2) / (2 * distance * safe), 0.0, 1.0)
    sin = math.sqrt(1 - cos * cos)
    return [
        (cos * towards_x - side * towards_y, cos * towards_y + side * towards_x)
        for side in (sin, -sin)
    ]


def nearest_allowed(wish_x: float, wish_y: float, limits: list[Limit]) -> Vector:
    """Return the velocity nearest to the wish within `limits`, which must leave some room.

    Limits are added one at a time. If the best velocity so far breaks the next
    one, the new best lies on that limit's edge, which leaves one unknown.
    """
    x, y = wish_x, wish_y
    for index, (normal_x, normal_y, bound) in enumerate(limits):
        if x * normal_x + y * normal_y <= bound:
            continue
        low, high = -math.inf, math.inf
        for other_x, other_y, other_bound in limits[:index]:
            slope = normal_x * other_y - normal_y * other_x
            slack = other_bound - bound * (normal_x * other_x + normal_y * other_y)
            if slope > _TOLERANCE:
                high = min(high, slack / slope)
            elif slope < -_TOLERANCE:
                low = max(low, slack / slope)
        along = min(max(normal_x * wish_y - normal_y * wish_x, low), high)
        x, y = bound * normal_x - along * normal_y, bound * normal_y + along * normal_x
    return x, y


def allowed_speed(speed: float, heading: float, limits: list[Limit]) -> float:
    """Cut a signed speed along `heading` down to what `limits` allow."""
    cos, sin = math.cos(heading), math.sin(heading)
    for normal_x, normal_y, bound in limits:
        share = cos * normal_x + sin * normal_y
        if speed * share > bound:
            speed = bound / share
    return speed


def allows(x: float, y: float, limits: list[Limit]) -> bool:
    return all(x * n_x + y * n_y <= bound + _TOLERANCE for n_x, n_y, bound in limits)
