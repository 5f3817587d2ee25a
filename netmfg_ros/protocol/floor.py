"""What the robots stand on, as the world sees it."""

import numpy as np

from netmfg_ros.arrays import Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.learning.world import starting_cells
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.protocol.roster import Member
from netmfg_ros.settings.schema import Settings


class Floor:
    """The simulated grid, on which every move ends at once and where it was meant to."""

    digest = ""
    """The fleet's fingerprint, on a real floor."""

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
        return starting_cells(self._settings.seed, member.robots, self._grid)

    def dispatch(self, stamp: Stamp, robots: Ints, goals: Ints) -> None:
        """Start a move."""
        self._goals = goals

    def reached(self, now: float) -> Ints | None:
        """Return the cells after the move (-1 where unknown), or None while it lasts."""
        return self._goals
