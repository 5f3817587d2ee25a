"""How one kind of message lies in a table, and the checks that its reader is made of."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.mirror_ascent import on_simplex
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.learning.scores import largest_score
from netmfg_ros.protocol.messages import Dropped, Stamp
from netmfg_ros.settings.schema import MAX_ROBOTS, Settings

VERSION = 1
LARGEST_ID = 2**48
POLICY = "policy..."
"""Stands for a column per cell and action."""
ESTIMATE = "estimate..."
"""Stands for a column per cell."""
NOTHING = (0, 0, 0)


class Limits:
    """What one run's settings allow a message to say."""

    def __init__(self, settings: Settings) -> None:
        self.cells = settings.grid_width * settings.grid_height
        self.schedule = Schedule.of(settings)
        self.has_news = settings.rule == "camps"
        self.relays = not settings.base_station
        self.largest_score = largest_score(settings) * (1 + 1e-9)

    def policies(self, columns: Floats) -> Floats:
        policies = np.ascontiguousarray(columns).reshape(len(columns), self.cells, ACTIONS)
        if not on_simplex(policies):
            raise Dropped("off_simplex" if np.isfinite(policies).all() else "not_finite")
        return policies

    def iteration_ended(self, stamp: Stamp) -> int:
        if not self.schedule.ends_iteration(stamp.tick):
            raise Dropped("malformed")
        return stamp.tick // self.schedule.length - 1


class Layout(NamedTuple):
    """`write` gives a message's three header fields, and its columns; the last may be several.

    `read` takes the stamp, those three fields and the table [row, column]. `fields` names those
    that are in use.
    """

    kind: int
    columns: tuple[str, ...]
    write: Callable[[Any], tuple[tuple[float, float, float], list[Any]]]
    read: Callable[[Limits, Stamp, list[float], Floats], Any]
    fields: tuple[str, ...] = ()

    def width(self, cells: int) -> int:
        return sum({POLICY: cells * ACTIONS, ESTIMATE: cells}.get(name, 1) for name in self.columns)


@functools.lru_cache(256)
def numbered(first: int, count: int) -> Ints:
    return np.arange(first, first + count)


def whole(value: float, below: int) -> int:
    if not (0 <= value < below and value == int(value)):
        raise Dropped("malformed")
    return int(value)


def indices(column: Floats, below: int) -> Ints:
    if len(column) == 1:  # one robot per process: spare NumPy's cost per call
        return np.array([whole(column.item(), below)])
    if not (column.min() >= 0 and column.max() < below):
        raise Dropped("malformed")
    indices = column.astype(np.int64)
    if np.count_nonzero(indices != column):
        raise Dropped("malformed")
    return indices


def indices_or_none(column: Floats, below: int) -> Ints:
    """Let -1 stand for none."""
    none = column == -1
    return np.where(none, -1, indices(np.where(none, 0, column), below))


def fractions(column: Floats, most: float = 1.0, reason: str = "malformed") -> Floats:
    least, largest = (column.item(),) * 2 if len(column) == 1 else (column.min(), column.max())
    if not (least >= 0 and largest <= most):
        raise Dropped("not_finite" if not np.isfinite(column).all() else reason)
    return column.copy()


def fractions_or_none(column: Floats) -> Floats:
    """Read -1 as NaN, which stands for none."""
    if column.min() >= 0:
        return fractions(column)
    none = column == -1
    return np.where(none, np.nan, fractions(np.where(none, 0.0, column)))


def none_as_minus_one(values: Floats) -> Floats:
    return np.fmax(values, -1.0)


def first_of_range(column: Floats) -> int:
    first = whole(column[0].item(), MAX_ROBOTS - len(column) + 1)
    if len(column) > 1 and np.count_nonzero(column != numbered(first, len(column))):
        raise Dropped("malformed")
    return first


def robot_range(column: Floats) -> Ints:
    return first_of_range(column) + np.arange(len(column))


def only_row(table: Floats) -> list[float]:
    if len(table) != 1:
        raise Dropped("malformed")
    return list(table[0].tolist())
