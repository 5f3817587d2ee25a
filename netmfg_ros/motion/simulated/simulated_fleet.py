"""Controllers and simulated bases joined in one process, with no ROS."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import SupportsInt

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.controller import Controller, Status
from netmfg_ros.motion.control.driver_monitor import DriverMonitor
from netmfg_ros.motion.control.stop_log import StopLog
from netmfg_ros.motion.fleet.checks import require_positive
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.geometry import STILL, Pose, offset_from_segment
from netmfg_ros.motion.pose.reading import Calibration
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.scenario import BaseSettings
from netmfg_ros.motion.stops import ESCAPED, SILENT_DRIVER, STRAYED, Incident

_SOURCE = Calibration()
_Said = tuple[Beacon, bool, int]


class SimulatedFleet:
    """Plays the world and the radio. Beacons arrive `message_steps` control steps late.

    `lasers` gives the pose of each robot's laser, or None. Every driver has a watchdog. Beside the
    faults of `base_settings`, one can add a robot's number to `crashed` (its controller no longer
    runs), `cut_off` (it neither hears nor is heard) or `blind` (it gets no poses).
    After each step, `watch` gets every robot's number, the time, and its true x and y.
    """

    def __init__(
        self,
        fleet: Fleet,
        base_settings: BaseSettings | None = None,
        *,
        seed: int = 0,
        move_timeout: float = 30.0,
        message_steps: int = 1,
        lasers: Sequence[Pose | None] = (),
        watch: Callable[[int, float, float, float], None] | None = None,
        base_station: bool = True,
    ) -> None:
        require_positive("fleet", move_timeout=move_timeout, message_steps=message_steps)
        self.fleet = fleet
        self.bases = Bases(fleet.bodies, fleet.starts, base_settings, seed=seed, arena=fleet.arena)
        self._lasers = lasers or [None] * len(fleet)
        keys = [{"scan_topic": "scan", "scan_offset": at} if at else {} for at in self._lasers]
        self._wiring = [Wiring.of(robot, given, "") for robot, given in enumerate(keys)]
        self.controllers = [
            Controller(fleet, n, laser=wires.laser, base_station=base_station)
            for n, wires in enumerate(self._wiring)
        ]
        self._logs = [StopLog(controller) for controller in self.controllers]
        self.watchdogs = {robot: DriverMonitor(fleet, robot) for robot in range(len(fleet))}
        #: Contacts, stops and timeouts.
        self.incidents = self.bases.contacts
        #: Why the whole fleet was stopped, if it was.
        self.emergency = ""
        #: Each robot's last status that reached the world.
        self.statuses = [
            Status(fleet.arena.cell_at(x, y), None, False, None, False) for x, y, _ in fleet.starts
        ]
        self.crashed: set[int] = set()
        self.cut_off: set[int] = set()
        self.blind: set[int] = set()
        #: Pairs of a robot and one that it cannot hear.
        self.deaf: set[tuple[int, int]] = set()
        self._base_station = base_station
        self.ticks = 0
        #: The number of ticks that ended at the move timeout.
        self.timeouts = 0
        #: The least true distance so far between two centres, and between two bodies' edges.
        self.least_distance = self.least_gap = math.inf
        self._move_steps = math.ceil(round(move_timeout / fleet.settings.period, 6))
        self._goals: dict[int, tuple[int, int]] = {}
        self._in_flight: deque[list[_Said]] = deque([] for _ in range(message_steps))
        self._poses = list(fleet.starts)
        self._watch = watch
        self._pairs = [
            (one, other, fleet.bodies[one].radius + fleet.bodies[other].radius)
            for one, other in combinations(range(len(fleet)), 2)
        ]
        self._measure_gaps(self._poses, self._poses)

    @property
    def time(self) -> float:
        """Simulated seconds so far."""
        return self.bases.time

    @property
    def cells(self) -> Ints:
        """Each robot's measured cell."""
        return np.array([status.cell for status in self.statuses], dtype=np.int64)

    def drive(self, goal_cells: Iterable[SupportsInt]) -> Ints:
        """Run one tick, until all have arrived or the move timeout. Return the measured cells.

        Like the world, it does not wait for robots that are crashed, cut off or distrusted.
        """
        self.set_goals(goal_cells)
        for _ in range(self._move_steps):
            self.step()
            if not (late := self._late()) or self.emergency:
                break
        else:
            self.timeouts += 1
            for robot in late:
                self.give_up_on(robot)
        return self.cells

    def give_up_on(self, robot: int) -> None:
        text = f"did not reach cell {self._goals[robot][1]} in time"
        self.incidents.append(Incident(self.time, robot, "timeout", text))

    def send(self, robot: int, tick: int, cell: int) -> None:
        """Give one robot a goal."""
        self._goals[robot] = tick, cell

    def set_goals(self, goal_cells: Iterable[SupportsInt]) -> None:
        """Start a tick without running it."""
        goals = [int(cell) for cell in goal_cells]
        if len(goals) != len(self.fleet):
            raise InputError(
                f"fleet: {len(self.fleet)} robots need as many goals, not {len(goals)}."
            )
        self._goals = {robot: (self.ticks, cell) for robot, cell in enumerate(goals)}
        self.ticks += 1

    def wait(self, seconds: float) -> None:
        """Let time pass with the goals unchanged."""
        for _ in range(round(seconds / self.fleet.settings.period)):
            self.step()

    def step(self) -> None:
        """Run one control period."""
        bases, arriving, sent = self.bases, self._in_flight.popleft(), []
        self.crashed |= {fault.robot for fault in bases.settings.staged("dead_driver", self.time)}
        for robot in range(len(self.controllers)):
            if robot in self.crashed:
                self._guard(robot)
            elif beacon := self._control(robot, arriving):
                controller = self.controllers[robot]
                sent.append((beacon, controller.verified, controller.hears(self.time)))
        self._in_flight.append(sent)
        bases.advance(self.fleet.settings.period)
        poses = [bases.true_pose(robot) for robot in range(len(self.controllers))]
        if poses != self._poses:
            self._measure_gaps(self._poses, poses)
        self._poses = poses
        if self._watch:
            for robot, (x, y, _) in enumerate(poses):
                self._watch(robot, self.time, x, y)

    def _control(self, robot: int, arriving: list[_Said]) -> Beacon | None:
        now, bases, controller = self.time, self.bases, self.controllers[robot]
        if robot not in self.blind and (reading := bases.reading(robot, _SOURCE, 1 + now)):
            controller.hear_pose(_SOURCE.sighting(reading), now)
        connected = robot not in self.cut_off
        if informed := connected or not self._base_station:  # or its world is on board
            controller.hear_world(now)
            if robot in self._goals:
                controller.set_goal(*self._goals[robot])
        for heard, verified, hears in arriving if connected else ():
            if not (self.deaf and (robot, heard.robot) in self.deaf):
                controller.hear_beacon(heard, now, verified=verified, hears=hears)
        command, status, beacon = controller.step(now)
        bases.command(robot, command)
        if scan := bases.scan(robot, self._wiring[robot], 1 + now):
            controller.hear_scan(scan, now)
        if watchdog := self.watchdogs.get(robot):
            watchdog.hear_driver(now)
        if not self.emergency and (news := self._logs[robot].news(status.stop, now)):
            self.incidents.append(Incident(now, robot, "stop", news))
        if controller.escaped:
            self._stop_all(robot, ESCAPED)
        if informed and beacon:
            self.statuses[robot] = status
        return beacon if connected else None

    def _guard(self, robot: int) -> None:
        if (watchdog := self.watchdogs.get(robot)) and watchdog.is_silent(self.time):
            self.bases.command(robot, STILL)
            if not any(
                (told.robot, told.text) == (robot, SILENT_DRIVER) for told in self.incidents
            ):
                self.incidents.append(Incident(self.time, robot, "stop", SILENT_DRIVER))
            if watchdog.strays(self.bases.true_pose(robot), self.time):
                self._stop_all(robot, STRAYED)

    def _stop_all(self, robot: int, cause: str) -> None:
        self.emergency = f"robot_{robot} {cause}"
        self.incidents.append(Incident(self.time, robot, "fleet stop", cause))
        for controller in self.controllers:
            controller.set_emergency_stop(True)

    def _late(self) -> list[int]:
        away = self.crashed | self.cut_off
        away |= {n for n, c in enumerate(self.controllers) if c.guard.latched}
        return [n for n, status in enumerate(self.statuses) if not (status.arrived or n in away)]

    def _measure_gaps(self, before: list[Pose], after: list[Pose]) -> None:
        """Find each pair's closest approach during the step, not only at its end."""
        longest = max(math.hypot(b.x - a.x, b.y - a.y) for a, b in zip(before, after, strict=True))
        for one, other, radii in self._pairs:
            x, y = after[one].x - after[other].x, after[one].y - after[other].y
            bound = math.hypot(x, y) - 2 * longest
            if bound < self.least_distance or bound - radii < self.least_gap:
                old_x, old_y = before[one].x - before[other].x, before[one].y - before[other].y
                distance = math.hypot(*offset_from_segment(x, y, x - old_x, y - old_y))
                self.least_distance = min(self.least_distance, distance)
                self.least_gap = min(self.least_gap, distance - radii)
