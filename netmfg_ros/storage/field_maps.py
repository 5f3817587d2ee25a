"""The maps that a swarm has measured, one for each task."""

from pathlib import Path

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import load_arrays, save_arrays
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.sensors import MeasuredMap


class FieldMaps:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._length = settings, Schedule.of(settings).length
        cells = settings.grid_width * settings.grid_height
        self.of_tasks = [MeasuredMap.empty(cells) for _ in settings.all_tasks]

    def __bool__(self) -> bool:
        return any(each.counts.any() for each in self.of_tasks)

    def at(self, tick: int) -> MeasuredMap:
        return self.of_tasks[self._settings.task_number(tick // self._length)]

    def add(self, first: int, cells: Ints, readings: Floats) -> None:
        """Take readings of one iteration, from tick `first` on."""
        self.at(first).add(cells, readings)

    def save(self, path: Path) -> None:
        if self:
            names = ("sums", "counts")
            save_arrays(path, {n: np.array([vars(m)[n] for m in self.of_tasks]) for n in names})

    def load(self, path: Path) -> None:
        if not path.exists():
            return
        stored = load_arrays(path, "sums", "counts")
        shape = len(self.of_tasks), len(self.of_tasks[0].sums)
        if not stored["sums"].shape == stored["counts"].shape == shape:
            raise InputError(f"{path} does not fit the run's grid and tasks")
        self.of_tasks = list(map(MeasuredMap, stored["sums"], stored["counts"]))
