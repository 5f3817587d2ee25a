"""The game's grid laid out on the floor."""

import math
from dataclasses import dataclass
from functools import cached_property

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.checks import added, require_positive
from netmfg_ros.motion.geometry import Box, Vector


@dataclass(frozen=True, kw_only=True)
class Arena:
    """`width` x `height` square cells along the axes. Cell `y * width + x` is at column x, row y.

    `origin` is the outer corner of cell 0, in the frame that poses are given in.
    """

    width: int
    height: int
    cell_size: float
    origin: Vector = (0.0, 0.0)
    walls: tuple[int, ...] = added(())
    #: The most robots that a cell holds, or 0 for all.
    capacity: int = added(0)

    def __post_init__(self) -> None:
        require_positive("arena", width=self.width, height=self.height, cell_size=self.cell_size)
        if len(self.origin) != 2 or not math.isfinite(sum(self.origin)):
            raise InputError(f"arena: origin must be two finite numbers, not {self.origin}.")

    @property
    def cells(self) -> int:
        return self.width * self.height

    @cached_property
    def wall_boxes(self) -> list[Box]:
        return [self.box(cell) for cell in self.walls]

    @cached_property
    def bounds(self) -> Box:
        x, y = self.origin
        return Box(x, y, x + self.width * self.cell_size, y + self.height * self.cell_size)

    def depth(self, x: float, y: float) -> float:
        """Return the distance to the nearest edge or wall; negative outside or in a wall."""
        depth = self.bounds.depth(x, y)
        for box in self.wall_boxes:
            depth = min(depth, math.hypot(*box.towards(x, y)) or -box.depth(x, y))
        return depth

    def contains(self, x: float, y: float) -> bool:
        return math.isfinite(x + y) and self.depth(x, y) >= 0

    def cell_at(self, x: float, y: float) -> int:
        """Return the cell that holds a point, or the nearest cell to a point outside."""
        column = min(max((x - self.origin[0]) / self.cell_size, 0), self.width - 1)
        row = min(max((y - self.origin[1]) / self.cell_size, 0), self.height - 1)
        return int(row) * self.width + int(column)

    def box(self, cell: int) -> Box:
        if not 0 <= cell < self.cells:
            raise InputError(f"arena: there is no cell {cell}. Cells are 0 to {self.cells - 1}.")
        row, column = divmod(cell, self.width)
        x, y = self.origin[0] + column * self.cell_size, self.origin[1] + row * self.cell_size
        return Box(x, y, x + self.cell_size, y + self.cell_size)

    def centre(self, cell: int) -> Vector:
        box = self.box(cell)
        return (box.left + box.right) / 2, (box.bottom + box.top) / 2
