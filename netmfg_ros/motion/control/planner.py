"""One robot's way to its place: travel, arrive, park, and get free when stuck."""

import math
import random

from netmfg_ros.motion.control.gaps import choose_swerve
from netmfg_ros.motion.control.neighbours import Surroundings
from netmfg_ros.motion.control.right_of_way import CLAIM_LENGTH, FOLLOWING, Intent, own_priority
from netmfg_ros.motion.control.route import find_route, is_clear, is_free
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Box, Disc, Vector

_APPROACH_GAIN = 2.5  # 1/s
_REPLAN_SECONDS = 1.0
# In margins: how near its place a robot parks, and how far it must be moved to set off again.
_PARK_MARGINS = 0.75
_UNPARK_MARGINS = 1.5
_REST_MARGINS = 0.9
# A parking robot has right of way for the time it takes to drive this many cells.
_PARKING_CELLS = 3.0
_SPARE_PLACES_PER_SIDE = 7
_STALLS_UNTIL_BLOCKED = 3


class Planner:
    """Says where a robot wishes to go, before it makes way for others."""

    def __init__(self, fleet: Fleet, robot: int, cell: int, floor: Box) -> None:
        self.cell = cell
        self.box = fleet.arena.box(cell)
        #: Well inside the cell. The robot may still be driving to its place there.
        self.arrived = False
        #: Robots that cannot move leave no route into the cell, or none that works.
        self.blocked = False
        self._fleet = fleet
        self._robot = robot
        self.floor = floor
        self._body = body = fleet.bodies[robot]
        self._places, self._place = fleet.places.in_cell(cell), fleet.places.place(robot, cell)
        self._safe_distance = 2 * body.radius + fleet.settings.margin
        self._gain = min(_APPROACH_GAIN, 1 / fleet.settings.horizon(body))
        self._stall_timeout = 2 * (
            self._safe_distance / body.max_speed + math.pi / body.max_turn_rate
        )
        self._random = random.Random(robot * fleet.arena.cells + cell)
        self._route: list[Vector] = []
        self._elsewhere: list[Vector] = []
        self._stalls = 0
        self._parked_at: Vector | None = None
        self._clock = 0.0
        self._replan_at = self._parking_until = self._detour_until = self._progress_at = 0.0
        self._detour_angle = self._swerve = 0.0
        self._best = math.inf

    def locate(self, x: float, y: float) -> None:
        """Update `arrived`, which holds until the robot is back at the cell's border."""
        depth = self.box.depth(x, y)
        if self.arrived and depth < 0:
            self.arrived = False
            self._set_off()
        elif not self.arrived and depth >= self._fleet.settings.arrival_depth:
            self.arrived, self.blocked = True, False
            self._stalls, self._elsewhere = 0, []
            crossing = self._fleet.arena.cell_size / self._body.max_speed
            self._parking_until = self._clock + _PARKING_CELLS * crossing

    def intent(self, x: float, y: float, around: Surroundings, elapsed: float) -> Intent:
        """Return the wish and the claim. Only time spent driving counts in `elapsed`."""
        self._clock += elapsed
        margin = self._fleet.settings.margin
        if self._parked_at is not None:
            if math.dist((x, y), self._parked_at) < _UNPARK_MARGINS * margin:
                return Intent()
            self._set_off()
        if self._fleet.places.shared and len(self._places) > 1:
            self._choose_place((x, y), around)
        route = self._update_route((x, y), around.fixed)
        hemmed_in = self._stalls >= _STALLS_UNTIL_BLOCKED and bool(around.fixed)
        self.blocked = not self.arrived and (not route or hemmed_in)
        if not route and not self.arrived:
            return Intent()
        remaining = sum(map(math.dist, [(x, y), *route], route))
        stalled = self._is_stalled(remaining)
        entitled = not self.arrived or self._clock < self._parking_until
        if self.arrived and (remaining < _PARK_MARGINS * margin or (stalled and not entitled)):
            self._parked_at = x, y
            return Intent()
        if stalled:
            self._start_detour()
            if around.fixed and not self.arrived:
                self._try_elsewhere(around.fixed)
        length = min(remaining, CLAIM_LENGTH * self._safe_distance)
        bearing = math.atan2(route[0][1] - y, route[0][0] - x)
        if self._clock < self._detour_until:
            self._swerve = self._detour_angle
        elif remaining > self._safe_distance or not self.arrived:
            self._swerve = choose_swerve(
                x,
                y,
                bearing,
                around.mobile,
                length=length,
                clearance=self._body.radius + margin,
                floor=self.floor,
                previous=self._swerve,
            )
        else:
            self._swerve = 0.0
        bearing += self._swerve
        cos, sin = math.cos(bearing), math.sin(bearing)
        speed = min(self._body.max_speed, self._gain * remaining)
        wish = speed * cos, speed * sin
        if not entitled:
            return Intent(wish)
        claim = length * cos, length * sin
        if self._follows((x, y), around):
            return Intent(wish, claim, FOLLOWING)
        priority = own_priority(self._robot, len(self._fleet), arrived=self.arrived)
        return Intent(wish, claim, priority)

    def _follows(self, here: Vector, around: Surroundings) -> bool:
        """Say whether another robot has yet to leave this one's place. It must be let out first."""
        reach = min(math.dist(here, self._place), self._safe_distance)
        near = (math.dist(beacon[1:3], self._place) < reach for beacon, _ in around.mobile)
        return self._fleet.places.shared and any(near)

    def _choose_place(self, here: Vector, around: Surroundings) -> None:
        """Leave a shared place to a robot that stands on it, and take the nearest other."""
        others = [beacon[1:3] for beacon, _ in around.mobile] + [disc[:2] for disc in around.fixed]

        def is_taken(place: Vector) -> bool:
            reach = min(math.dist(here, place), self._safe_distance / 2)
            return any(math.dist(other, place) < reach for other in others)

        if is_taken(self._place):
            self._place = min(self._places, key=lambda to: (is_taken(to), math.dist(here, to)))

    def come_to_rest(self, x: float, y: float) -> None:
        """Go back now from so far off that noise alone would make the robot set off later."""
        leeway = _REST_MARGINS * self._fleet.settings.margin
        if self._parked_at is not None and math.dist((x, y), self._parked_at) > leeway:
            self._set_off()

    def excuse(self) -> None:
        """Note that the robot is making way, so that lack of progress is not being stuck."""
        self._best = math.inf

    def _set_off(self) -> None:
        self._parked_at = None
        self._best = math.inf
        self._replan_at = self._clock

    def _is_stalled(self, remaining: float) -> bool:
        if remaining < self._best - self._fleet.settings.margin:
            self._best, self._progress_at = remaining, self._clock
        return self._clock - self._progress_at > self._stall_timeout

    def _start_detour(self) -> None:
        """Veer off at random for a moment, which breaks any balance that holds robots fast."""
        self._detour_angle = self._random.choice((-1, 1)) * self._random.uniform(1.0, 2.2)
        self._detour_until = self._clock + self._random.uniform(0.15, 0.4) * self._stall_timeout
        self._best = math.inf

    def _try_elsewhere(self, fixed: list[Disc]) -> None:
        """Head for another part of the cell: the way to this one may be packed tight."""
        self._stalls += 1
        self._elsewhere = self._spare_places(fixed)
        self._random.shuffle(self._elsewhere)
        self._replan_at = self._clock

    def _update_route(self, here: Vector, fixed: list[Disc]) -> list[Vector]:
        if not fixed:
            self._route, self._replan_at = [self._place], self._clock
        elif self._clock >= self._replan_at:
            self._replan_at = self._clock + _REPLAN_SECONDS
            if self._elsewhere:
                self._route = find_route(here, self._elsewhere, fixed, self.floor)
            elif is_free(self._place, fixed) and is_clear(here, self._place, fixed):
                self._route = [self._place]
            else:
                self._route = find_route(here, [self._place], fixed, self.floor) or find_route(
                    here, self._spare_places(fixed), fixed, self.floor
                )
        while len(self._route) > 1 and is_clear(here, self._route[1], fixed):
            del self._route[0]
        return self._route

    def _spare_places(self, fixed: list[Disc]) -> list[Vector]:
        """List other points of the cell: first those clear of others' places, then the nearest."""
        fleet = self._fleet
        taken = [place for place in self._places if place != self._place and is_free(place, fixed)]
        inset = max(self._body.radius, fleet.settings.arrival_depth) + fleet.settings.margin
        box = self.box.shrunk(inset)
        step = (box.right - box.left) / (_SPARE_PLACES_PER_SIDE - 1)

        def drawback(point: Vector) -> tuple[float, float]:
            room = min([self._safe_distance, *(math.dist(point, place) for place in taken)])
            return -room, math.dist(point, self._place)

        sides = range(_SPARE_PLACES_PER_SIDE)
        points = [(box.left + i * step, box.bottom + j * step) for i in sides for j in sides]
        return sorted(points, key=drawback)
