"""Writing a run's results into its folder as they come."""

import math
import time

import numpy as np

from netmfg_ros.analysis.metrics import Outcome, Row, columns
from netmfg_ros.common.files import save_arrays, write_text, writing
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.adoptions import Adoptions
from netmfg_ros.storage.field_maps import FieldMaps
from netmfg_ros.storage.frames import Frames
from netmfg_ros.storage.paths import Paths
from netmfg_ros.storage.run_folder import RunFolder
from netmfg_ros.storage.table import csv_lines


class ResultWriter:
    """Writes metrics.csv a row at a time, and the policies and frames when asked."""

    def __init__(self, folder: RunFolder, settings: Settings) -> None:
        self._folder = folder
        self._settings = settings
        self._columns = columns(settings)
        self.frames = Frames(settings)
        self.frames.load(folder.frames)
        self.adoptions = Adoptions()
        self.adoptions.load(folder.adoptions)
        self.maps = FieldMaps(settings)
        self.maps.load(folder.field_maps)
        self.last_iteration = -1
        self.paths: Paths | None = None
        self._next_save = 0.0
        self._keep_rows_before(settings.iterations)

    def _keep_rows_before(self, iteration: int) -> None:
        rows = [row for row in self._folder.rows() if row["iteration"] < iteration]
        lines = [[row.get(name, math.nan) for name in self._columns] for row in rows]
        write_text(self._folder.metrics, csv_lines([self._columns, *lines]))
        self.last_iteration = int(rows[-1]["iteration"]) if rows else -1

    def add(self, row: Row) -> None:
        """Append a row. When a resumed run repeats an iteration, the new row replaces the old."""
        if row["iteration"] <= self.last_iteration:
            self._keep_rows_before(int(row["iteration"]))
        with writing(self._folder.metrics), self._folder.metrics.open("a") as file:
            file.write(csv_lines([[row[name] for name in self._columns]]))
        self.last_iteration = int(row["iteration"])

    def save_is_due(self) -> bool:
        """Say whether to save now: every second, unless that would take much of the time."""
        return time.monotonic() >= self._next_save

    def save(self, outcome: Outcome) -> None:
        start = time.monotonic()
        arrays = {
            "policies": outcome.policies,
            "distribution": outcome.summary.distribution,
            "robots": outcome.robots,
            "iteration": outcome.summary.iteration,
            "grid": np.array([self._settings.grid_width, self._settings.grid_height]),
        }
        save_arrays(self._folder.policies, arrays)
        self.save_pictures()
        now = time.monotonic()
        self._next_save = now + max(1.0, 100 * (now - start))

    def save_pictures(self) -> None:
        self.frames.save(self._folder.frames)
        self.adoptions.save(self._folder.adoptions)
        self.maps.save(self._folder.field_maps)
        if self.paths:
            self.paths.save(self._folder.paths)
