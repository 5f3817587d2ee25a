"""How the world has moves carried out: on the simulated grid, or by a subclass on wheels."""

import numpy as np

from netmfg_ros.common.arrays import Bools, Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.protocol.roster import Member
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.capacity import nearest_room
from netmfg_ros.world.grid_world import starting_cells
from netmfg_ros.world.sensors import Sense, SimulatedSensors


class GridMover:
    """The simulated grid, on which every move ends at once and where it was meant to."""

    def __init__(self, settings: Settings, grid: Grid) -> None:
        self._settings = settings
        self._grid = grid
        self._goals: Ints = np.arange(0)
        #: Under a capacity: the cell of each robot that has been in the game, and else -1.
        self._last = np.full(settings.robots if grid.capacity else 0, -1)

    def missing(self, now: float) -> list[str]:
        """Name what else the run must wait for."""
        return []

    def place(self, member: Member, run: int, now: float) -> Ints | None:
        """Return the cells in which a member's robots enter, or None if they cannot yet."""
        cells = member.cells
        if cells is None and member.hello.run == run and member.hello.cells:
            cells = np.array(member.hello.cells)
        if cells is None:
            cells = self.locate(member.robots, now)
        if cells is None or not self._grid.capacity:
            return cells
        # A world that took up a run may not have known where an absent robot stood.
        self._note(member.robots, np.full(len(cells), -1))
        if (cells := nearest_room(self._grid, cells, self._last[self._last >= 0])) is not None:
            self._note(member.robots, cells)
        return cells

    def _note(self, robots: Ints, cells: Ints) -> None:
        if (more := int(robots[-1]) + 1 - len(self._last)) > 0:
            self._last = np.pad(self._last, (0, more), constant_values=-1)
        self._last[robots] = cells

    def absent(self, present: Ints, now: float) -> Ints:
        """Return the cells that robots take up which are not `present` in the game."""
        robots = np.setdiff1d(np.arange(len(self._last)), present, assume_unique=True)
        starts = starting_cells(self._settings.seed, robots, self._grid)
        return np.where(self._last[robots] >= 0, self._last[robots], starts)

    def held(self, robots: Ints, now: float) -> Bools:
        """Say which robots could not move now."""
        return np.zeros(len(robots), bool)

    def sensors(self, robots: Ints) -> Sense:
        return SimulatedSensors(self._settings, robots).read

    def locate(self, robots: Ints, now: float) -> Ints | None:
        """Return the cells of robots that are new to the run, or None while they are unknown."""
        return starting_cells(self._settings.seed, robots, self._grid)

    def dispatch(self, stamp: Stamp, robots: Ints, goals: Ints) -> None:
        """Start a move."""
        self._goals = goals
        if self._grid.capacity:
            self._note(robots, goals)

    def reached(self, now: float) -> Ints | None:
        """Return the cells after the move (-1 where unknown), or None while it lasts."""
        return self._goals
