"""A bounded sample of where robots were, and where they were wanted, for the report's animation."""

import math
from pathlib import Path

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.common.files import load_arrays, save_arrays
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.settings.schema import Settings

_MOST_FRAMES = 900
_MOST_ROBOTS = 300


class Frames:
    """Keeps every `stride`-th tick of every `spacing`-th robot. An absent robot's cell is -1."""

    def __init__(self, settings: Settings) -> None:
        self.stride = math.ceil(Schedule.of(settings).ticks / _MOST_FRAMES)
        self.spacing = math.ceil(settings.robots / _MOST_ROBOTS)
        self._frames: dict[int, Ints] = {}
        self._length = Schedule.of(settings).length
        self._cells = settings.grid_width * settings.grid_height
        self.wanted: dict[int, Floats] = {}
        """The wanted shares [cell], by the tick from which they hold. All 0 if none are stated."""

    def want(self, iteration: int, shares: Floats | None) -> None:
        tick, shares = iteration * self._length, np.zeros(self._cells) if shares is None else shares
        earlier = max((since for since in self.wanted if since <= tick), default=None)
        if earlier is None or not np.array_equal(self.wanted[earlier], shares):
            self.wanted[tick] = shares

    def add(self, first: int, robots: Ints, cells: Ints) -> None:
        """Take frames from `cells` [step, robot], whose first row is at tick `first`."""
        for step in range(-first % self.stride, len(cells), self.stride):
            shown = (robots % self.spacing == 0) & (robots < _MOST_ROBOTS * self.spacing)
            frame = np.full(_MOST_ROBOTS, -1)
            frame[robots[shown] // self.spacing] = cells[step, shown]
            self._frames[first + step] = frame

    def frames(self) -> tuple[list[int], Ints]:
        """Return the ticks, and the cells at them as [frame, robot]."""
        ticks = sorted(self._frames)
        cells = np.array([self._frames[tick] for tick in ticks], np.int64).reshape(-1, _MOST_ROBOTS)
        return ticks, cells[:, : 1 + np.flatnonzero((cells >= 0).any(axis=0)).max(initial=0)]

    def save(self, path: Path) -> None:
        ticks, cells = self.frames()
        arrays = {"ticks": np.array(ticks), "cells": cells.astype(np.int16)}
        wanted = np.reshape(list(self.wanted.values()), (-1, self._cells))
        save_arrays(path, arrays | {"wanted_from": np.array(list(self.wanted)), "wanted": wanted})

    def load(self, path: Path) -> None:
        if path.exists():
            stored = load_arrays(path, "ticks", "cells")
            since = map(int, stored.get("wanted_from", ()))
            self.wanted = dict(zip(since, stored.get("wanted", ()), strict=True))
            for tick, row in zip(stored["ticks"].tolist(), stored["cells"], strict=True):
                self._frames[tick] = np.pad(row, (0, _MOST_ROBOTS - len(row)), constant_values=-1)
