"""Where other agents are, as far as it takes to address those in range."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from netmfg_ros.common.arrays import Ints
from netmfg_ros.settings.schema import Settings

MARGIN = 1.0
"""Cells beyond the radius within which a policy is still sent, since robots move as they ask."""


class Extent(NamedTuple):
    """The box of cells that holds an agent's robots. For one robot it is that robot's cell."""

    left: int
    bottom: int
    right: int
    top: int

    @classmethod
    def of(cls, cells: Ints | list[int], width: int) -> "Extent":
        listed = cells if isinstance(cells, list) else cells.tolist()
        columns = [cell % width for cell in listed]
        return cls(min(columns), min(listed) // width, max(columns), max(listed) // width)

    def corners(self, width: int) -> tuple[int, int]:
        return self.bottom * width + self.left, self.top * width + self.right

    def gap(self, other: "Extent") -> float:
        """Return the least distance between a cell of each."""
        across = max(self.left - other.right, other.left - self.right, 0)
        return math.hypot(across, max(self.bottom - other.top, other.bottom - self.top, 0))

    def growth(self, before: "Extent") -> float:
        """Return how far at most any cell lies outside the box `before`."""
        across = max(before.left - self.left, self.right - before.right, 0)
        return math.hypot(across, max(before.bottom - self.bottom, self.top - before.top, 0))


def radio_range(settings: Settings) -> float:
    """Return the radius in cells, a little more than `Grid.in_range` allows."""
    return settings.radius * math.hypot(settings.grid_width, settings.grid_height) * (1 + 1e-9)


def neighbours(settings: Settings, cells: dict[int, Ints]) -> dict[int, list[int]]:
    """Return who is in range of each agent, given its robots' cells. In `central`, robot 0 is."""
    places = {agent: Extent.of(held, settings.grid_width) for agent, held in cells.items()}
    reach = radio_range(settings)

    def in_range(one: int, other: int) -> bool:
        if settings.architecture == "central":
            return 0 in (one, other)
        return places[one].gap(places[other]) <= reach

    return {one: [n for n in places if n != one and in_range(one, n)] for one in places}


@dataclass
class Contact:
    """What this agent and another last told each other, by their serial numbers."""

    heard: Extent | None = None
    heard_serial: int = -1
    told: Extent | None = None
    told_at: float = -math.inf
    updated: int = -1

    def must_be_told(self, own: Extent, radio_range: float) -> bool:
        """Each may use up half of the gap that is left between the places that they told.

        So two cannot come into range unless one of them has spoken, however fast either moves.
        """
        if self.told is None or self.heard is None:
            return self.told is None
        moved = own.growth(self.told)
        return moved > 0 and 2 * moved >= self.told.gap(self.heard) - radio_range
