"""The cells and the moves between them."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints

ACTIONS = 5
STEPS = np.array([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)])
"""(dx, dy) of stay, +x, +y, -x and -y."""


class Grid:
    """A rectangle of cells, numbered `y * width + x`.

    `x`, `y` and `open` are [cell]. `next_cell` is [cell, move]; a move off the
    grid or into a wall stays put. A cell holds `capacity` robots, or any number if that is 0.
    """

    def __init__(
        self, width: int, height: int, walls: Iterable[int] = (), capacity: int = 0
    ) -> None:
        self.capacity = capacity
        self.width = width
        self.height = height
        self.cells = width * height
        here = np.arange(self.cells)
        self.x: Ints = here % width
        self.y: Ints = here // width
        self.open: Bools = ~np.isin(here, list(walls))
        to_x = np.clip(self.x[:, None] + STEPS[:, 0], 0, width - 1)
        to_y = np.clip(self.y[:, None] + STEPS[:, 1], 0, height - 1)
        there = to_y * width + to_x
        self.next_cell: Ints = np.where(self.open[there] & self.open[:, None], there, here[:, None])

    @property
    def corners(self) -> tuple[int, ...]:
        """The corner cells, each once."""
        return tuple(sorted({0, self.width - 1, self.cells - self.width, self.cells - 1}))

    @cached_property
    def rooms(self) -> Ints:
        """For each cell, the lowest-numbered cell that can be reached from it."""
        rooms = np.where(self.open, -1, np.arange(self.cells))
        while (rooms < 0).any():
            first = int((rooms < 0).argmax())
            rooms[self.steps_to(first) < self.cells] = first
        return rooms

    @property
    def room_count(self) -> int:
        """Into how many parts the walls cut the open cells."""
        return len(np.unique(self.rooms[self.open]))

    def manhattan(self, cells: Ints, others: Ints) -> Ints:
        """Return the moves between cells if there were no walls. Arrays broadcast."""
        across, up = self.x[cells] - self.x[others], self.y[cells] - self.y[others]
        return np.asarray(np.abs(across) + np.abs(up))

    def steps_to(self, goal: int | Ints) -> Ints:
        """Return the fewest moves from each cell to a `goal`, or `cells` where there is no way."""
        if isinstance(goal, int) and self.open.all():
            return self.manhattan(np.arange(self.cells), np.array(goal))
        steps, edge, count = np.full(self.cells, self.cells), np.atleast_1d(goal), 0
        while len(edge):
            steps[edge], count = count, count + 1
            edge = np.unique(self.next_cell[edge])
            edge = edge[steps[edge] == self.cells]
        return steps

    def open_cells(self, draws: Floats) -> Ints:
        """Turn uniform draws from [0, 1) into cells that are not walls."""
        free = np.flatnonzero(self.open)
        return free[(draws * len(free)).astype(np.int64)]

    def in_range(self, cells: Ints, others: Ints, radius: float) -> Bools:
        """Say which pairs lie within `radius`, a fraction of the diagonal. Arrays broadcast."""
        squared = (self.x[cells] - self.x[others]) ** 2 + (self.y[cells] - self.y[others]) ** 2
        # The slack keeps a pair at exactly the radius in range, however radius² rounds.
        return squared <= radius**2 * (self.width**2 + self.height**2) * (1 + 1e-12)
