"""A world whose moves are driven by simulated wheeled robots, without ROS."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.common.errors import RunError
from netmfg_ros.games.rules import Rules
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.simulated.simulated_fleet import SimulatedFleet
from netmfg_ros.motion.stops import Incident
from netmfg_ros.storage.paths import Paths
from netmfg_ros.world.grid_world import World


class Wheels:
    """The whole fleet on the floor, whether or not all of it has joined the game."""

    def __init__(self, file: FleetFile, seed: int) -> None:
        self._file, self._seed = file, seed
        self.paths = Paths(file.fleet.arena)
        self._began = 0.0
        self.tell: Callable[[Incident], None] = lambda incident: None
        self._use(file.fleet)

    def extend(self, earlier: Paths) -> None:
        """Go on drawing the paths of a run that is resumed."""
        self.paths = earlier
        self._began = max((track[-1, 0] for track in earlier.tracks().values()), default=0.0)

    def _trace(self, robot: int, time: float, x: float, y: float) -> None:
        self.paths.add(robot, self._began + time, x, y)

    def _use(self, fleet: Fleet) -> None:
        file, self._told = self._file, 0
        self.simulated = SimulatedFleet(
            fleet,
            file.bases,
            seed=self._seed,
            move_timeout=file.move_timeout,
            lasers=[wires.scan_offset if wires.scan_topic else None for wires in file.wiring],
            watch=self._trace,
        )

    def put(self, cells: Ints) -> None:
        """Set the first robots down in these cells, as when a run is resumed."""
        everyone, fleet = self._with(cells), self._file.fleet
        if not np.array_equal(everyone, self.simulated.cells):
            self._use(Fleet.in_cells(fleet.arena, fleet.bodies, everyone.tolist(), fleet.settings))

    def drive(self, goals: Ints) -> Ints:
        cells = self.simulated.drive(self._with(goals))[: len(goals)]
        while self.simulated.incidents[self._told :]:
            incident, self._told = self.simulated.incidents[self._told], self._told + 1
            self.tell(replace(incident, time=self._began + incident.time))
        if self.simulated.emergency:
            raise RunError(f"the fleet has stopped for good, since {self.simulated.emergency}")
        return cells

    def _with(self, cells: Ints) -> Ints:
        return np.concatenate([cells, self.simulated.cells[len(cells) :]])


class DrivenWorld(World):
    """The game says where each move should end, and the wheels where it does."""

    tabulates = False

    def __init__(
        self, rules_at: Callable[[int], Rules], seed: int, robots: Ints, wheels: Wheels
    ) -> None:
        super().__init__(rules_at, seed, robots)
        self._wheels = wheels

    def step(self, tick: int, cells: Ints, actions: Ints) -> tuple[Floats, Ints]:
        rewards, goals = super().step(tick, cells, actions)
        return rewards, self._wheels.drive(goals)
