"""Headless runs on wheels: the floor that they drive on, and what is kept of it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.errors import RunError
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.fleet_file import FleetFile, load_fleet
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol.messages import Goals, Step
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.bus import BASE_STATION
from netmfg_ros.simulation.bus_fleet import BusFleet
from netmfg_ros.simulation.floor import Floor
from netmfg_ros.storage.paths import Paths

_START_TIMEOUT = 10.0
FloorFactory = Callable[[Settings, FleetFile], BusFleet]


class Wheels:
    """The whole fleet on a floor, whether or not all of it has joined the game."""

    def __init__(self, settings: Settings, make_floor: FloorFactory = Floor) -> None:
        self.file, self._make_floor = load_fleet(settings), make_floor
        self.paths = Paths.of(self.file.fleet)
        self.tell: Callable[[Incident], None] = lambda incident: None
        # Nobody is there to resume a run, and without a base station some robot may never come.
        limit = 0.0 if settings.base_station else _START_TIMEOUT
        self._settings = replace(settings, start_paused=False, start_timeout=limit)
        self._began, self._first_tick, self._tick = 0.0, 0, 0
        self._use(self.file.fleet)

    @property
    def cells(self) -> Ints:
        """Each robot's cell, as its driver last measured it."""
        fleet, drivers = self.floor.file.fleet, self.floor.drivers
        measured = (drivers[robot].side.status.cell for robot in self.floor.robots)
        starts = (fleet.arena.cell_at(x, y) for x, y, _ in fleet.starts)
        return np.array([b if a is None else a for a, b in zip(measured, starts, strict=True)])

    def extend(self, earlier: Paths) -> None:
        """Go on drawing the paths of a run that is resumed."""
        self.paths, self._began = Paths.of(self.file.fleet, earlier), earlier.end
        if self._settings.base_station and len(steps := earlier.steps()):
            done = int(steps[-1, 1]) + 1  # a new base station counts its moves from 0
            self._first_tick = done - done % Schedule.of(self._settings).length

    def put(self, cells: Ints) -> None:
        """Set the first robots down in these cells of a new floor, as when a run is resumed."""
        everyone, fleet = np.concatenate([cells, self.cells[len(cells) :]]), self.file.fleet
        if not np.array_equal(everyone, self.cells):
            self._use(Fleet.in_cells(fleet.arena, fleet.bodies, everyone.tolist(), fleet.settings))

    def _use(self, fleet: Fleet) -> None:
        self.floor = self._make_floor(self._settings, replace(self.file, fleet=fleet))
        self.floor.watchers.append(self._record)
        self._told = 0
        port = self.floor.bus.connect("paths", BASE_STATION)
        if self._settings.base_station:
            port.listen(Goals, self._on_step)
        else:
            port.listen(Step, self._on_step)

    def _on_step(self, step: Goals | Step) -> None:
        self._tick = max(self._tick, self._first_tick + step.stamp.tick)
        self.paths.reach(self._began + self.floor.time, self._tick)

    def _record(self) -> None:
        """Note paths and incidents. Nobody can release a stopped fleet, so that ends the run."""
        floor, time = self.floor, self._began + self.floor.time
        for robot in floor.robots:
            self.paths.add(robot, time, floor.true_pose(robot))
        new, self._told = floor.bus.incidents[self._told :], len(floor.bus.incidents)
        for incident in new:
            self.tell(replace(incident, time=self._began + incident.time))
        for incident in new:
            if incident.kind == "fleet stop":
                cause = f"robot_{incident.robot} {incident.text}"
                raise RunError(f"the fleet has stopped for good, since {cause}")
