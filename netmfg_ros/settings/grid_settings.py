"""Read the settings that lie on the grid, and so need its size."""

from typing import Any

from netmfg_ros.games.field import Field
from netmfg_ros.games.picture import Picture
from netmfg_ros.games.shipped import SHIPPED, WITH_SENSORS
from netmfg_ros.settings.document import Entry, parse_document
from netmfg_ros.settings.drawings.read import read_field, read_shape, read_walls
from netmfg_ros.settings.fleet_outline import Placement, fleet_placement
from netmfg_ros.settings.schema import FIELDS, Settings
from netmfg_ros.settings.tasks import Task, TaskList
from netmfg_ros.settings.values import is_nothing

KEYS = ("walls", "shape", "field", "tasks")
_MOST_TASKS = 100


class GridSettingsReader:
    """`base` has every other setting. Without `open_files`, drawings must be written out."""

    def __init__(self, base: Settings, *, open_files: bool) -> None:
        self._base, self._open_files = base, open_files
        self._size = base.grid_width, base.grid_height

    def read(self, entries: dict[str, Entry], *, length_given: bool) -> dict[str, Any]:
        """Return these settings' values. Tasks of known lengths make up `iterations`."""
        values: dict[str, Any] = {"shape": self._shape(entries.get("shape"))}
        values["field"] = self._field(entries.get("field"))
        if walls := entries.get("walls"):
            values["walls"] = read_walls(
                walls, self._size, self._arena, open_files=self._open_files
            )
        if not is_nothing(entries.get("tasks")):
            values["tasks"] = tasks = self._tasks(
                entries["tasks"], values["shape"], values["field"]
            )
            if not length_given:
                values["iterations"] = sum(task.iterations for task in tasks)
        return values

    def _shape(self, entry: Entry | None) -> Picture:
        return read_shape(entry, self._size, open_files=self._open_files) if entry else Picture()

    def _field(self, entry: Entry | None) -> Field:
        if not entry:
            return Field()
        return read_field(entry, self._size, self._arena, open_files=self._open_files)

    def _arena(self) -> Placement | None:
        return fleet_placement(self._base.fleet) if self._base.fleet else None

    def _tasks(self, entry: Entry, shape: Picture, field: Field) -> TaskList:
        if isinstance(entry.value, str):
            entry = parse_document(entry.value, f"{entry.place}: tasks", entry.folder)
        listed = [
            item.mapping("a task", ("game", "shape", "field", "targets", "iterations"))
            for item in entry.items()
        ]
        if len(listed) > _MOST_TASKS:
            raise entry.error(f"there are {len(listed)} tasks, and the limit is {_MOST_TASKS}")
        return TaskList(self._task(pairs, shape, field, len(listed)) for pairs in listed)

    def _task(self, pairs: dict[str, Entry], shape: Picture, field: Field, among: int) -> Task:
        """What a task does not say is as in the settings, and it gets an even part of the run."""
        base, drawn = self._base, self._shape(pairs.get("shape"))
        values = {
            "game": "shape" if drawn else base.game,
            "targets": base.targets,
            "iterations": max(base.iterations // among, 1),
        }
        for key in values.keys() & pairs.keys():
            values[key] = FIELDS[key].metadata["read"](key, pairs[key])
        shape = drawn or (shape if values["game"] == "shape" else Picture())
        inherits = values["game"] in WITH_SENSORS or values["game"] not in SHIPPED
        field = self._field(pairs.get("field")) or (field if inherits else Field())
        return Task(shape=shape, field=field, **values)  # type: ignore[arg-type]
