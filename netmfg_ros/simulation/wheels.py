"""A world whose moves are driven by simulated wheeled robots, without ROS."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.common.errors import RunError
from netmfg_ros.games.grid import Grid
from netmfg_ros.games.rules import Rules
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.simulated.simulated_fleet import SimulatedFleet
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.paths import Paths
from netmfg_ros.world.grid_world import World


class Wheels:
    """The whole fleet on the floor, whether or not all of it has joined the game."""

    def __init__(self, settings: Settings) -> None:
        self.file = file = load_fleet(settings)
        self._settings = settings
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
        file, self._told = self.file, 0
        self.simulated = SimulatedFleet(
            fleet,
            file.bases,
            seed=self._settings.seed,
            base_station=self._settings.base_station,
            move_timeout=file.move_timeout,
            lasers=[wires.scan_offset if wires.scan_topic else None for wires in file.wiring],
            watch=self._trace,
        )

    def put(self, cells: Ints) -> None:
        """Set the first robots down in these cells, as when a run is resumed."""
        everyone, fleet = self._with(cells), self.file.fleet
        if not np.array_equal(everyone, self.simulated.cells):
            self._use(Fleet.in_cells(fleet.arena, fleet.bodies, everyone.tolist(), fleet.settings))

    def drive(self, goals: Ints) -> Ints:
        cells = self.simulated.drive(self._with(goals))[: len(goals)]
        self.report()
        return cells

    def report(self) -> None:
        """Tell of new incidents, and end the run if the fleet has stopped."""
        while self.simulated.incidents[self._told :]:
            incident, self._told = self.simulated.incidents[self._told], self._told + 1
            self.tell(replace(incident, time=self._began + incident.time))
        if self.simulated.emergency:
            raise RunError(f"the fleet has stopped for good, since {self.simulated.emergency}")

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


class OwnWheels(GridMover):
    """Drives one robot, which waits for no other."""

    def __init__(self, settings: Settings, grid: Grid, wheels: Wheels, robot: int) -> None:
        super().__init__(settings, grid)
        self._wheels, self._robot = wheels, robot
        self._tick, self._until = 0, 0.0

    def locate(self, robots: Ints, now: float) -> Ints | None:
        fleet = self._wheels.simulated
        lost = self._robot in fleet.crashed or fleet.controllers[self._robot].guard.latched
        return None if lost else np.array([fleet.statuses[self._robot].cell])

    def dispatch(self, stamp: Stamp, robots: Ints, goals: Ints) -> None:
        fleet = self._wheels.simulated
        self._tick, self._until = self._tick + 1, fleet.time + self._wheels.file.move_timeout
        fleet.send(self._robot, self._tick, int(goals[0]))

    def reached(self, now: float) -> Ints | None:
        fleet = self._wheels.simulated
        if (cells := self.locate(self._goals, now)) is None:
            return np.array([-1])
        if (status := fleet.statuses[self._robot]).arrived and status.tick == self._tick:
            return cells
        if fleet.time < self._until:
            return None
        fleet.give_up_on(self._robot)
        return cells
