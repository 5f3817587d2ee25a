"""Moves on a real floor: the world hands out goals, and drivers say where robots are."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Bools, Ints
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.neighbours import resting_disc
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Vector
from netmfg_ros.motion.stops import UNLOCATED, Stop
from netmfg_ros.protocol.emergency import EmergencyStop
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.messages import Dropped, Goals, Position, Stamp
from netmfg_ros.protocol.roster import Member
from netmfg_ros.protocol.sensor_reports import SensorReports
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.sensors import Sense


def lockstep_pace(settings: Settings, fleet: Fleet) -> float:
    """Return a world's least seconds per step, lest rounds flood the radio once robots stand."""
    return 2 * fleet.crossing_time if settings.rounds_at_every_step else 0.0


@dataclass
class _Driver:
    last: Position
    heard: float
    located: float
    """When it last gave a trustworthy cell."""
    seen_at: Vector | None = None
    """Where its robot's pose has gone since it fell silent."""


class FleetMover(GridMover):
    """A move ends when all have arrived, or at the move timeout, wherever robots then are.

    It lasts at least `pace` seconds, even if nobody has to drive, and until sensors have read the
    new cells.

    `clock` is the robots' time, which in a simulation runs faster than `now`. `tell` gets the
    robot, the kind and the text of each incident. With no base station it moves `only` one robot.
    """

    def __init__(
        self,
        settings: Settings,
        fleet: FleetFile,
        *,
        clock: Callable[[], float],
        send: Callable[[Goals], None],
        tell: Callable[[int, str, str], None] = lambda robot, kind, text: None,
        restarted: bool = False,
        only: int | None = None,
        pace: float = 0.0,
    ) -> None:
        super().__init__(settings, settings.make_grid())
        self.emergency = EmergencyStop(released_together=only is None)
        self.timeouts, self._only, self._pace = 0, only, pace
        self._fleet, self._clock, self._send = fleet, clock, send
        self.moved, self._tell = restarted, tell
        self.reports = SensorReports(fleet)
        self._drivers: dict[int, _Driver] = {}
        self._stamp = Stamp(0, 0, 0)
        self._moving: list[int] = []
        self._goals = np.full(settings.robots, -1)
        self._left, self._stops_sent = 0.0, 0
        self._checked = self._sent = -math.inf

    def on_position(self, position: Position, now: float) -> None:
        robot = int(position.beacon.robot)
        if robot >= self._settings.robots:
            raise Dropped("unknown_sender")
        # Robots are released one by one. That another has been must not look like a missed stop.
        if self._only in (None, robot) or position.emergency % 2:
            self.emergency.hear_driver(position.emergency)
        if self._stamp.run and position.stamp.run not in (0, self._stamp.run):
            raise Dropped("other_run")
        driver = self._drivers.setdefault(robot, _Driver(position, now, -math.inf))
        driver.last, driver.heard, driver.seen_at = position, now, None
        if position.stop not in UNLOCATED:
            driver.located = now

    def on_place(self, robot: int, place: Vector) -> None:
        """Take the place of a robot whose driver is silent. It may have been moved by hand."""
        fleet, driver = self._fleet.fleet, self._drivers.get(robot)
        if driver and math.isfinite(sum(place)):
            last = driver.last.beacon
            # The others allow for a robot that was driving to have gone on until its base stopped.
            coasting = last.driving * fleet.bodies[robot].max_speed * fleet.settings.base_timeout
            moved = math.dist(place, (last.x, last.y)) > coasting + fleet.settings.margin / 2
            near = fleet.arena.bounds.depth(*place) > -fleet.arena.cell_size
            driver.seen_at = place if moved and near else None

    def _cell(self, robot: int, now: float) -> int:
        driver = self._drivers.get(robot)
        return (
            driver.last.cell if driver and now - driver.located <= self._settings.deadline else -1
        )

    def missing(self, now: float) -> list[str]:
        lost = [robot for robot in range(self._settings.robots) if self._cell(robot, now) < 0]
        return [f"the position of robot_{robot}" for robot in lost]

    def silent_drivers(self, now: float) -> list[int]:
        timeout = self._fleet.fleet.settings.radio_timeout
        return [robot for robot, driver in self._drivers.items() if now - driver.heard > timeout]

    def place(self, member: Member, run: int, now: float) -> Ints | None:
        return self.locate(member.robots, now)

    def locate(self, robots: Ints, now: float) -> Ints | None:
        cells = np.array([self._cell(robot, now) for robot in robots.tolist()])
        return cells if cells.min() >= 0 else None

    def sensors(self, robots: Ints) -> Sense:
        return lambda _field, _tick, cells: self.reports.readings(robots, cells, self._clock())

    def held(self, robots: Ints, now: float) -> Bools:
        """A robot that has just begun, and awaits its first goal, is not held."""
        timeout, free = self._fleet.fleet.settings.world_timeout, (None, Stop.NO_GOAL)
        drivers = (self._drivers.get(robot) for robot in robots.tolist())
        held = [not d or now - d.heard > timeout or d.last.stop not in free for d in drivers]
        return np.array(held)

    def absent(self, present: Ints, now: float) -> Ints:
        """A robot that cannot move also takes up each place from which it keeps the others."""
        fleet, everyone = self._fleet.fleet, np.arange(self._settings.robots)
        clearance = max(body.radius for body in fleet.bodies) + fleet.settings.margin
        taken: Counter[int] = Counter()
        for robot in everyone[self.held(everyone, now) | ~np.isin(everyone, present)].tolist():
            own, places = fleet.arena.cell_at(*fleet.starts[robot][:2]), Counter[int]()
            if driver := self._drivers.get(robot):
                silent = now - driver.heard > fleet.settings.radio_timeout
                disc = resting_disc(fleet, driver.last.beacon, clearance, silent=silent)
                own, places = driver.last.cell, fleet.places.within(disc)
            places[own] = max(places[own], 1) - (robot in present)
            taken += places
        return np.array(list(taken.elements()), np.int64)

    def dispatch(self, stamp: Stamp, robots: Ints, goals: Ints) -> None:
        # A robot whose agent is away keeps its last goal, so that it still makes way.
        self._stamp, self._moving, self.moved = stamp, robots.tolist(), True
        self._goals[robots] = goals
        self._left, self._checked = self._fleet.move_timeout, self._clock()
        self._sent = -math.inf
        self.beat()

    def reached(self, now: float) -> Ints | None:
        clock = self._clock()
        passed, self._checked = min(max(clock - self._checked, 0.0), 1.0), clock
        if self.emergency.engaged:
            return None
        self._left -= passed
        if self._fleet.move_timeout - self._left < self._pace:
            return None
        cells = [self._cell(robot, now) for robot in self._moving]
        found = [self._drivers[r].last for r, c in zip(self._moving, cells, strict=True) if c >= 0]
        if late := [last for last in found if not (last.arrived and last.stamp == self._stamp)]:
            if self._left > 0:
                return None
            self.timeouts += 1
            for last in late:
                robot, why = int(last.beacon.robot), f": {last.stop.value}" if last.stop else ""
                goal, seconds = self._goals[robot], self._fleet.move_timeout
                self._tell(robot, "timeout", f"did not reach cell {goal} in {seconds:g} s{why}")
        if self._left > 0 and self.reports.are_awaited(self._moving, cells, clock):
            return None
        return np.array(cells)

    def beat(self) -> None:
        """Repeat the goals once per beacon period. They are the drivers' sign of life."""
        clock, fleet = self._clock(), self._fleet.fleet
        too_soon = abs(clock - self._sent) < fleet.beacon_period - 0.1 * fleet.settings.period
        if not too_soon or self._stops_sent != self.emergency.count:
            self._sent, self._stops_sent = clock, self.emergency.count
            self._send(self.goals(self._drivers))

    def goals(self, robots: Iterable[int]) -> Goals:
        """Return the goals, with the last beacons of these robots."""
        seen = np.zeros((len(self._goals), 1 + len(Beacon._fields)))
        for robot in robots:
            driver = self._drivers[robot]
            beacon, place = driver.last.beacon, driver.seen_at
            seen[robot] = driver.last.session, *(beacon.also_at(place) if place else beacon)
        stops, fleet = self.emergency.count, self._fleet.number
        return Goals(self._stamp, stops, self._goals.copy(), seen, self.moved, fleet)
