"""What robots with no base station know of each other, and their estimates of the swarm."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.learning.draws import Purpose, streams, uniform
from netmfg_ros.settings.schema import Settings

RELAYED = 24
"""Others that a robot relays in one update, however large the swarm."""
SILENCE = 15
"""Steps after which a robot that is not heard is taken to be out of range."""
NEVER = 2**30
_OLDEST_RELAYED = 2**16 - 1


@dataclass(frozen=True)
class RelayedCells:
    """Where senders last knew others to be, as [sender, entry]. A cell of -1 marks an empty entry.

    `ages` are in steps. `serials` count each robot's own updates, so an old entry is known as such.
    """

    robots: Ints
    cells: Ints
    ages: Ints
    serials: Ints


class SwarmEstimate:
    """Arrays are [listener, robot], and grow as higher numbers are heard of. There is no roster."""

    def __init__(self, settings: Settings, grid: Grid, listeners: Ints) -> None:
        self._settings, self._grid, self._listeners = settings, grid, listeners
        self._rows = np.arange(len(listeners))
        self._keys = streams(settings.seed, Purpose.RELAY, listeners)
        empty: Any = np.empty((len(listeners), 0), np.int32)
        self._cells = self._ages = self._serials = empty
        self._grow_to(int(listeners[-1]))

    def _grow_to(self, robot: int) -> None:
        if (more := robot + 1 - self._cells.shape[1]) > 0:
            self._cells, self._ages, self._serials = (
                np.pad(known, ((0, 0), (0, more)), constant_values=blank)
                for known, blank in ((self._cells, 0), (self._ages, NEVER), (self._serials, -1))
            )

    def age(self) -> None:
        """Let one step pass."""
        self._ages += self._ages < NEVER

    def note_heard(self, first: int, cells: Ints, serial: int, heard: Bools) -> None:
        """Note robots from `first` on, where they were `heard` [listener, sender] themselves."""
        self._grow_to(first + len(cells) - 1)
        senders = slice(first, first + len(cells))
        for known, told in ((self._cells, cells), (self._ages, 0), (self._serials, serial)):
            np.copyto(known[:, senders], told, where=heard, casting="unsafe")

    def note_relayed(self, rows: Ints, relayed: RelayedCells, senders: Ints) -> None:
        """Have each of `rows` take whatever is new to it in what one of `senders` relayed."""
        robots, cells = relayed.robots[senders], relayed.cells[senders]
        ages, serials = relayed.ages[senders] + 1, relayed.serials[senders]
        self._grow_to(int(robots.max()))
        at = rows[:, None] * self._cells.shape[1] + robots
        known_ages, known = self._ages.take(at), self._serials.take(at)
        # A robot that was restarted counts its updates from 0 again.
        forgotten = (known_ages > self._settings.forget_after) & (serials != known)
        new = (cells >= 0) & (ages < known_ages) & ((serials > known) | forgotten)
        for kept, told in ((self._cells, cells), (self._ages, ages), (self._serials, serials)):
            kept.put(at[new], told[new])

    def to_relay(self, serial: int) -> RelayedCells:
        """Return consecutive entries of each listener's table, from a random start."""
        size = self._cells.shape[1]
        starts = (uniform(self._keys, serial) * size).astype(np.int64)
        robots = (starts[:, None] + np.arange(min(RELAYED, size))) % size
        at = self._rows[:, None] * size + robots
        ages, serials = self._ages.take(at), self._serials.take(at)
        known = ages <= min(self._settings.forget_after, _OLDEST_RELAYED)
        known &= serials >= 0  # not itself, until it has spoken
        cells = np.where(known, self._cells.take(at), -1)
        return RelayedCells(robots, cells, ages * known, serials * known)

    def counts(self, cells: Ints, near: Bools) -> Floats:
        """Return how many robots each listener, in `cells`, believes there are: [listener, cell].

        Those that should be `near` [listener, cell] but are silent are spread over the other cells.
        """
        grid, rows = self._grid, self._rows
        self._cells[rows, self._listeners], self._ages[rows, self._listeners] = cells, 0
        slots = self._cells + rows[:, None] * grid.cells
        counted = self._ages <= self._settings.forget_after
        silent = counted & (self._ages > SILENCE) & near.take(slots)
        placed = np.bincount(slots[counted & ~silent], minlength=near.size).reshape(near.shape)
        far = ~near & grid.open
        each = silent.sum(axis=1) / np.maximum(far.sum(axis=1), 1)
        return np.asarray(placed + far * each[:, None])
