"""Every encoder and decoder. docs/topics.md gives the layouts.

Frequent messages are a header and a table of doubles, for `Float64MultiArray`. Rare ones are
JSON, for `String`. A decoder returns a message that is safe to act on, or raises `Dropped`.
"""

import dataclasses
import functools
import json
import math
import typing
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from netmfg_ros.arrays import Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption import Offers
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.learning.scores import largest_score
from netmfg_ros.learning.stored import on_simplex
from netmfg_ros.learning.tally import Summary
from netmfg_ros.motion.beacon import Beacon
from netmfg_ros.motion.pilot import Stop
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.messages import Dropped, Stamp
from netmfg_ros.settings.schema import MAX_ROBOTS, Settings

VERSION = 1
HEADER = 10
"""version, kind, run, epoch, tick, rows, columns, and three fields of the kind's own."""
LARGEST_ID = 2**48
METRICS = (
    "iteration", "steps", "robots", "average_return", "mean_reward", "policy_divergence",
    "exploitability", "sampled_exploitability",
)  # fmt: skip
_LONGEST_TEXT = 1_000_000

_TABLES: dict[type, tuple[int, str]] = {
    m.Observation: (1, "robot,cell,reward"),
    m.Answer: (2, "robot,action"),
    m.Broadcast: (3, "robot,cell,score,author,policy..."),
    m.Adoption: (4, "robot,source"),
    m.Report: (5, "robot,cell,policy..."),
    m.State: (6, "robot,cell,action,reward"),
    m.IterationSummary: (7, "share"),
    m.Metrics: (8, ",".join(METRICS)),
    m.Goals: (9, ",".join(("goal", "session", *Beacon._fields))),
    m.Position: (10, ",".join(("cell", "arrived", "stop", *Beacon._fields))),
}
_STOPS = (
    None, Stop.EMERGENCY, Stop.NO_POSE, Stop.BAD_POSE, Stop.STALE_POSE, Stop.OUTSIDE_ARENA,
    Stop.SILENT_WORLD, Stop.CUT_OFF, Stop.NO_GOAL,
)  # fmt: skip
TEXTS = (m.Hello, m.Status)
T = TypeVar("T")


class Table(NamedTuple):
    """`data` is the header and then the rows. `label` names the columns."""

    data: Floats
    rows: int
    columns: int
    label: str


@functools.lru_cache(256)
def _numbered(first: int, count: int) -> Ints:
    return np.arange(first, first + count)


def encode_table(message: Any) -> Table:
    own: tuple[float, float, float] = (0, 0, 0)
    match message:
        case m.Observation(_, session, first, speakers, rewarded, cells, rewards):
            own = (session, speakers, rewarded)
            parts: list[Any] = [_numbered(first, len(cells)), cells, rewards]
        case m.Answer(_, session, first, actions):
            own, parts = (session, 0, 0), [_numbered(first, len(actions)), actions]
        case m.State(_, robots, cells, actions, rewards):
            parts = [robots, cells, actions, rewards]
        case m.Broadcast(_, o):
            parts = [o.robots, o.cells, o.scores, o.authors, o.policies.reshape(len(o.robots), -1)]
        case m.Adoption(_, robots, sources):
            parts = [robots, sources]
        case m.Report(_, robots, cells, policies):
            parts = [robots, cells, policies.reshape(len(robots), -1)]
        case m.IterationSummary(_, s):
            own, parts = (s.robots, s.average_return, s.mean_reward), [s.distribution]
        case m.Metrics(_, row):
            parts = [np.array([[row.get(name, math.nan) for name in METRICS]])]
        case m.Goals(_, emergency, cells, last_seen, moved, fleet):
            own, parts = (emergency, moved, fleet), [cells, last_seen]
        case m.Position(_, session, emergency, cell, arrived, stop, beacon):
            own = (session, emergency, 0)
            parts = [np.array([[cell, arrived, _STOPS.index(stop), *beacon]])]
    kind, label = _TABLES[type(message)]
    *singles, last = parts
    rows = len(last)
    if rows == 1:  # one robot per process: spare NumPy's cost per call
        row = [part[0] for part in singles] + last.ravel().tolist()
        data = np.array([VERSION, kind, *message.stamp, 1, len(row), *own, *row], np.float64)
        return Table(data, 1, len(row), label)
    columns = len(singles) + last.size // rows
    data = np.empty(HEADER + rows * columns)
    data[:HEADER] = (VERSION, kind, *message.stamp, rows, columns, *own)
    table = data[HEADER:].reshape(rows, columns)
    for column, part in enumerate(singles):
        table[:, column] = part
    table[:, len(singles) :] = last.reshape(rows, -1)
    return Table(data, rows, columns, label)


def encode_text(message: Any) -> str:
    return json.dumps({"version": VERSION, **vars(message)})


def decode_text(kind: type[T], text: str) -> T:
    """Read JSON into `kind`. Unknown keys are passed over, so later releases may add some."""
    try:
        values = json.loads(text) if len(text) <= _LONGEST_TEXT else None
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict) or "version" not in values:
        raise Dropped("malformed")
    if values["version"] != VERSION:
        raise Dropped("wrong_version")
    types = {field.name: field.type for field in dataclasses.fields(kind)}  # type: ignore[arg-type]
    if not all(name in values and _fits(values[name], wanted) for name, wanted in types.items()):
        raise Dropped("malformed")
    return kind(**{name: values[name] for name in types})


def _fits(value: object, wanted: Any) -> bool:
    if wanted is Any:
        return isinstance(value, str | int | float)
    if type(value) is not (typing.get_origin(wanted) or wanted):
        return False
    if isinstance(value, list | dict):
        items = value.values() if isinstance(value, dict) else value
        return all(_fits(item, typing.get_args(wanted)[-1]) for item in items)
    if isinstance(value, str):
        return value.isprintable()
    return not isinstance(value, int) or 0 <= value < LARGEST_ID


def _whole(value: float, below: int) -> int:
    if not (0 <= value < below and value == int(value)):
        raise Dropped("malformed")
    return int(value)


def _indices(column: Floats, below: int) -> Ints:
    if len(column) == 1:  # one robot per process: spare NumPy's cost per call
        return np.array([_whole(column.item(), below)])
    if not (column.min() >= 0 and column.max() < below):
        raise Dropped("malformed")
    indices = column.astype(np.int64)
    if np.count_nonzero(indices != column):
        raise Dropped("malformed")
    return indices


def _fractions(column: Floats, most: float = 1.0, reason: str = "malformed") -> Floats:
    least, largest = (column.item(),) * 2 if len(column) == 1 else (column.min(), column.max())
    if not (least >= 0 and largest <= most):
        raise Dropped("not_finite" if not np.isfinite(column).all() else reason)
    return column.copy()


def _first_of_range(column: Floats) -> int:
    first = _whole(column[0].item(), MAX_ROBOTS - len(column) + 1)
    if len(column) > 1 and np.count_nonzero(column != _numbered(first, len(column))):
        raise Dropped("malformed")
    return first


def _range(column: Floats) -> Ints:
    return _first_of_range(column) + np.arange(len(column))


def _only_row(table: Floats) -> list[float]:
    if len(table) != 1:
        raise Dropped("malformed")
    return list(table[0].tolist())


class Decoder:
    """Reads tables, and checks them against what one run's settings allow."""

    def __init__(self, settings: Settings) -> None:
        self._cells = settings.grid_width * settings.grid_height
        self._schedule = Schedule.of(settings)
        self._largest_score = largest_score(settings) * (1 + 1e-9)
        policy = self._cells * ACTIONS
        self._readers: dict[type, tuple[int, Callable[[Stamp, list[float], Floats], Any]]] = {
            m.Observation: (3, self._observation),
            m.Answer: (2, self._answer),
            m.Broadcast: (4 + policy, self._broadcast),
            m.Adoption: (2, self._adoption),
            m.Report: (2 + policy, self._report),
            m.State: (4, self._state),
            m.IterationSummary: (1, self._summary),
            m.Metrics: (len(METRICS), self._metrics),
            m.Goals: (2 + len(Beacon._fields), self._goals),
            m.Position: (3 + len(Beacon._fields), self._position),
        }

    def table(self, kind: type[T], data: Floats) -> T:
        header = data[:HEADER].tolist()
        if len(header) < HEADER:
            raise Dropped("malformed")
        version, code, run, epoch, tick, rows, columns, *own = header
        if version != VERSION:
            raise Dropped("wrong_version")
        width, read = self._readers[kind]
        if code != _TABLES[kind][0] or columns != width or rows < 1:
            raise Dropped("malformed")
        if len(data) != HEADER + _whole(rows, MAX_ROBOTS + 1) * width:
            raise Dropped("malformed")
        ticks = self._schedule.ticks + 1
        stamp = Stamp(_whole(run, LARGEST_ID), _whole(epoch, LARGEST_ID), _whole(tick, ticks))
        return read(stamp, own, data[HEADER:].reshape(-1, width))  # type: ignore[no-any-return]

    def _policies(self, columns: Floats) -> Floats:
        policies = np.ascontiguousarray(columns).reshape(len(columns), self._cells, ACTIONS)
        if not on_simplex(policies):
            raise Dropped("off_simplex" if np.isfinite(policies).all() else "not_finite")
        return policies

    def _iteration_ended(self, stamp: Stamp) -> int:
        if not self._schedule.ends_iteration(stamp.tick):
            raise Dropped("malformed")
        return stamp.tick // self._schedule.length - 1

    def _observation(self, stamp: Stamp, own: list[float], table: Floats) -> m.Observation:
        return m.Observation(
            stamp,
            session=_whole(own[0], LARGEST_ID),
            first=_first_of_range(table[:, 0]),
            speakers=_whole(own[1], MAX_ROBOTS + 1),
            rewarded=bool(_whole(own[2], 2)),
            cells=_indices(table[:, 1], self._cells),
            rewards=_fractions(table[:, 2]),
        )

    def _answer(self, stamp: Stamp, own: list[float], table: Floats) -> m.Answer:
        session, first = _whole(own[0], LARGEST_ID), _first_of_range(table[:, 0])
        return m.Answer(stamp, session, first, _indices(table[:, 1], ACTIONS))

    def _broadcast(self, stamp: Stamp, _: list[float], table: Floats) -> m.Broadcast:
        offers = Offers(
            robots=_range(table[:, 0]),
            cells=_indices(table[:, 1], self._cells),
            scores=_fractions(table[:, 2], self._largest_score, "impossible_score"),
            authors=_indices(table[:, 3], MAX_ROBOTS),
            policies=self._policies(table[:, 4:]),
        )
        return m.Broadcast(stamp, offers)

    def _adoption(self, stamp: Stamp, _: list[float], table: Floats) -> m.Adoption:
        return m.Adoption(stamp, _range(table[:, 0]), _indices(table[:, 1], MAX_ROBOTS))

    def _report(self, stamp: Stamp, _: list[float], table: Floats) -> m.Report:
        self._iteration_ended(stamp)
        cells = _indices(table[:, 1], self._cells)
        return m.Report(stamp, _range(table[:, 0]), cells, self._policies(table[:, 2:]))

    def _state(self, stamp: Stamp, _: list[float], table: Floats) -> m.State:
        return m.State(
            stamp,
            robots=_indices(table[:, 0], MAX_ROBOTS),
            cells=_indices(table[:, 1], self._cells),
            actions=_indices(table[:, 2], ACTIONS),
            rewards=_fractions(table[:, 3]),
        )

    def _summary(self, stamp: Stamp, own: list[float], table: Floats) -> m.IterationSummary:
        robots, shares = _whole(own[0], MAX_ROBOTS + 1), _fractions(table[:, 0])
        if not (robots and len(shares) == self._cells and abs(shares.sum() - 1) < 1e-9):
            raise Dropped("malformed")
        average_return, mean_reward = _fractions(np.array(own[1:]), 1e4).tolist()
        iteration = self._iteration_ended(stamp)
        return m.IterationSummary(
            stamp, Summary(iteration, robots, average_return, mean_reward, shares)
        )

    def _metrics(self, stamp: Stamp, _: list[float], table: Floats) -> m.Metrics:
        row = dict(zip(METRICS, _only_row(table), strict=True))
        row |= {name: _whole(row[name], LARGEST_ID) for name in METRICS[:3]}
        if row["iteration"] != self._iteration_ended(stamp) or not 0 <= row["mean_reward"] <= 1:
            raise Dropped("malformed")
        if np.isinf(table).any():
            raise Dropped("not_finite")
        return m.Metrics(stamp, row)

    def _goals(self, stamp: Stamp, own: list[float], table: Floats) -> m.Goals:
        if not np.abs(table).max() < LARGEST_ID:
            raise Dropped("not_finite")
        cells = np.array([_whole(goal, self._cells) if goal != -1 else -1 for goal in table[:, 0]])
        stops, moved, fleet = (_whole(value, LARGEST_ID) for value in own)
        return m.Goals(stamp, stops, cells, table[:, 1:], bool(moved), fleet)

    def _position(self, stamp: Stamp, own: list[float], table: Floats) -> m.Position:
        cell, arrived, stop, *rest = _only_row(table)
        if not ((beacon := Beacon.from_floats(rest)) and max(map(abs, rest)) < 1e6):
            raise Dropped("not_finite")
        _whole(beacon.robot, MAX_ROBOTS)
        return m.Position(
            stamp,
            session=_whole(own[0], LARGEST_ID),
            emergency=_whole(own[1], LARGEST_ID),
            cell=_whole(cell, self._cells),
            arrived=bool(_whole(arrived, 2)),
            stop=_STOPS[_whole(stop, len(_STOPS))],
            beacon=beacon,
        )
