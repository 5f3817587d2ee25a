"""Read a CSV of measurements, with the heading x,y,value."""

import csv
import math
import re

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError
from netmfg_ros.games.field import Field
from netmfg_ros.settings.drawings.raster import log
from netmfg_ros.settings.drawings.scaling import Size
from netmfg_ros.settings.fleet_outline import Placement

_COLUMNS = ("x", "y", "value")
_MISSED = ("", "nan", "na", "n/a", "null", "none")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
Lines = list[tuple[int, str]]


def _lines(text: str) -> Lines:
    """Leave out blank lines, comments, and the line in which a spreadsheet names its separator."""
    text = re.sub(r"(?im)^# *(?=x *[,; \t] *y *[,; \t] *value)", "", text)  # NumPy's `savetxt`
    numbered = enumerate((line.strip(" ") for line in text.splitlines()), start=1)
    return [
        (n, line) for n, line in numbered if line.strip(",;\t") and not re.match("#|sep=", line)
    ]


def _split(line: str, separator: str) -> list[str]:
    fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    return [field.strip().lower() for field in fields]


def _heading(lines: Lines) -> tuple[str, list[str]]:
    first = lines[0][1][:10_000] if lines else ""
    separator = next((mark for mark in ";\t," if mark in first), " ")
    return separator, [name.strip(" \"'").lower() for name in re.split(separator, first)]


def is_survey(text: str) -> bool:
    names = _heading(_lines(text[:20_000]))[1]
    return "value" in names or {"x", "y"} <= set(names)


def read_survey(text: str, name: str, grid: Size, arena: Placement | None) -> Field:
    """Places are in metres if there is an `arena`, and otherwise in cells."""
    points = _points(_lines(text), name)
    places, values = points[:, :2], points[:, 2]
    if arena:
        places = (places - arena.origin) / arena.cell_size
    places = np.floor(places + 1e-9)
    inside = ((places >= 0) & (places < grid)).all(axis=1)
    where = "the arena, in metres" if arena else f"the grid of {grid[0]} x {grid[1]} cells"
    if not inside.any():
        raise InputError(f"{name}: none of its {len(points)} points lies in {where}")
    if not inside.all():
        log.warning("%s: %d points lie outside %s, and are not used", name, (~inside).sum(), where)
    x, y = places[inside].astype(np.int64).T
    return Field.of(y * grid[0] + x, _within_range(values[inside], name))


def _within_range(values: Floats, name: str) -> Floats:
    beyond = np.count_nonzero((values < 0) | (values > 1))
    span = f"values run from {values.min():g} to {values.max():g}"
    if 2 * beyond > len(values):
        raise InputError(f"{name}: {span}. Scale them to lie from 0 to 1.")
    if beyond:
        log.warning("%s: %s, so %d of them are read as 0 or 1", name, span, beyond)
    return values.clip(0.0, 1.0)


def _points(lines: Lines, name: str) -> Floats:
    """Return [point, (x, y, value)]."""
    separator, names = _heading(lines)
    if any(names.count(column) != 1 for column in _COLUMNS):
        raise InputError(
            f"{name}:{lines[0][0]}: the heading must have x, y and value once each, "
            f"and it has {', '.join(names):.200}"
        )
    columns, points = [names.index(column) for column in _COLUMNS], []
    for number, line in lines[1:]:
        try:
            fields = _split(line, separator)
            if len(fields) != len(names):
                raise ValueError(f"{len(fields)} fields, and the heading has {len(names)}")
            x, y, value = (fields[column] for column in columns)
            missed = value in _MISSED
            points.append([_number(x), _number(y), math.nan if missed else _number(value)])
        except (ValueError, csv.Error) as error:
            raise InputError(f"{name}:{number}: {error}") from error
    table = np.array(points).reshape(-1, 3)
    if (empty := np.isnan(table[:, 2])).all():
        raise InputError(f"{name}: no row under the heading has a value")
    if empty.any():
        log.warning("%s: %d rows have no value, and are not used", name, empty.sum())
    return np.asarray(table[~empty])


def _number(field: str) -> float:
    """A comma that is still in a field is a decimal mark."""
    if not _NUMBER.fullmatch(written := field.replace("\u2212", "-").replace(",", ".")):
        raise ValueError(f"'{field:.40}' is not a number")
    return float(written)
