"""Read the settings that lie on the grid, and so need its size: `walls`, `shape` and `tasks`."""

from typing import Any

import numpy as np

from netmfg_ros.games.picture import Picture
from netmfg_ros.settings.document import Entry, parse_document
from netmfg_ros.settings.drawings import is_drawing, read_drawing
from netmfg_ros.settings.schema import FIELDS, Settings
from netmfg_ros.settings.tasks import Task, TaskList
from netmfg_ros.settings.values import cells, is_nothing

KEYS = ("walls", "shape", "tasks")
_MOST_TASKS = 100


class FloorPlan:
    """`base` has every other setting. Without `open_files`, drawings must be written out."""

    def __init__(self, base: Settings, *, open_files: bool) -> None:
        self._base, self._open_files = base, open_files
        self._size = base.grid_width, base.grid_height

    def read(self, entries: dict[str, Entry], *, length_given: bool) -> dict[str, Any]:
        """Return these settings' values. Tasks of known lengths make up `iterations`."""
        given = {key: entries[key] for key in KEYS if not is_nothing(entries.get(key))}
        values: dict[str, Any] = {}
        if "walls" in given:
            values["walls"] = self._walls(given["walls"])
        if "shape" in given:
            values["shape"] = self._picture("shape", given["shape"])
        if "tasks" in given:
            values["tasks"] = tasks = self._tasks(given["tasks"], values.get("shape", Picture()))
            if not length_given:
                values["iterations"] = sum(task.iterations for task in tasks)
        return values

    def _picture(self, key: str, entry: Entry) -> Picture:
        return Picture.fitted(read_drawing(key, entry, open_files=self._open_files), *self._size)

    def _walls(self, entry: Entry) -> tuple[int, ...]:
        if not is_drawing(entry):
            return cells("walls", entry)
        ink = self._picture("walls", entry).on_grid(*self._size)
        return tuple(np.flatnonzero(ink >= ink.max() / 2).tolist())

    def _tasks(self, entry: Entry, shape: Picture) -> TaskList:
        if isinstance(entry.value, str):
            entry = parse_document(entry.value, f"{entry.place}: tasks", entry.folder)
        listed = [
            item.mapping("a task", ("game", "shape", "targets", "iterations"))
            for item in entry.items()
        ]
        if len(listed) > _MOST_TASKS:
            raise entry.error(f"there are {len(listed)} tasks, and the limit is {_MOST_TASKS}")
        return TaskList(self._task(pairs, shape, len(listed)) for pairs in listed)

    def _task(self, pairs: dict[str, Entry], shape: Picture, among: int) -> Task:
        """What a task does not say is as in the settings, and it gets an even part of the run."""
        base, drawn = self._base, not is_nothing(pairs.get("shape"))
        values = {
            "game": "shape" if drawn else base.game,
            "targets": base.targets,
            "iterations": max(base.iterations // among, 1),
        }
        for key in values.keys() & pairs.keys():
            values[key] = FIELDS[key].metadata["read"](key, pairs[key])
        if drawn:
            shape = self._picture("shape", pairs["shape"])
        used = drawn or values["game"] == "shape"
        return Task(shape=shape if used else Picture(), **values)  # type: ignore[arg-type]
