"""How the world has moves carried out: on the simulated grid, or by a subclass on wheels."""

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.protocol.roster import Member
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.grid_world import starting_cells


class GridMover:
    """The simulated grid, on which every move ends at once and where it was meant to."""

    def __init__(self, settings: Settings, grid: Grid) -> None:
        self._settings = settings
        self._grid = grid
        self._goals: Ints = np.arange(0)

    def missing(self, now: float) -> list[str]:
        """Name what else the run must wait for."""
        return []

    def place(self, member: Member, run: int, now: float) -> Ints | None:
        """Return the cells in which a member's robots enter, or None if they cannot yet."""
        if member.cells is not None:
            return member.cells
        if member.hello.run == run and member.hello.cells:
            return np.array(member.hello.cells)
        return self.locate(member.robots, now)

    def locate(self, robots: Ints, now: float) -> Ints | None:
        """Return the cells of robots that are new to the run, or None while they are unknown."""
        return starting_cells(self._settings.seed, robots, self._grid)

    def dispatch(self, stamp: Stamp, robots: Ints, goals: Ints) -> None:
        """Start a move."""
        self._goals = goals

    def reached(self, now: float) -> Ints | None:
        """Return the cells after the move (-1 where unknown), or None while it lasts."""
        return self._goals
