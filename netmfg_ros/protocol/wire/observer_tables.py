"""The tables that only the monitor, the recorder and tools read."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from netmfg_ros.analysis.metrics import REGRET, TASK_MEASURES
from netmfg_ros.common.arrays import Floats
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.messages import Dropped, Stamp
from netmfg_ros.protocol.wire.layout import (
    LARGEST_ID,
    NOTHING,
    POLICY,
    Layout,
    Limits,
    fractions,
    fractions_or_none,
    indices,
    none_as_minus_one,
    only_row,
    robot_range,
    whole,
)
from netmfg_ros.settings.schema import MAX_ROBOTS
from netmfg_ros.world.tally import Activity, Summary

METRICS = (
    "iteration", "steps", "robots", "average_return", "mean_reward", "policy_divergence",
    "exploitability", "sampled_exploitability",
)  # fmt: skip


def _adoption(limits: Limits, stamp: Stamp, _: list[float], table: Floats) -> m.Adoption:
    return m.Adoption(stamp, robot_range(table[:, 0]), indices(table[:, 1], MAX_ROBOTS))


def _report(limits: Limits, stamp: Stamp, _: list[float], table: Floats) -> m.Report:
    limits.iteration_ended(stamp)
    cells = indices(table[:, 1], limits.cells)
    return m.Report(stamp, robot_range(table[:, 0]), cells, limits.policies(table[:, 2:]))


def _state(limits: Limits, stamp: Stamp, _: list[float], table: Floats) -> m.State:
    return m.State(
        stamp,
        robots=indices(table[:, 0], MAX_ROBOTS),
        cells=indices(table[:, 1], limits.cells),
        actions=indices(table[:, 2], ACTIONS),
        rewards=fractions(table[:, 3]),
    )


def _readings(limits: Limits, stamp: Stamp, _: list[float], table: Floats) -> m.Readings:
    robots, cells = indices(table[:, 0], MAX_ROBOTS), indices(table[:, 1], limits.cells)
    return m.Readings(stamp, robots, cells, fractions_or_none(table[:, 2]))


def _summary(limits: Limits, stamp: Stamp, own: list[float], table: Floats) -> m.IterationSummary:
    robots, shares = whole(own[0], MAX_ROBOTS + 1), fractions(table[:, 0])
    if not (robots and len(shares) == limits.cells and abs(shares.sum() - 1) < 1e-9):
        raise Dropped("malformed")
    average_return, mean_reward = fractions(np.array(own[1:]), 1e4).tolist()
    iteration = limits.iteration_ended(stamp)
    return m.IterationSummary(
        stamp, Summary(iteration, robots, average_return, mean_reward, shares)
    )


def _metrics(limits: Limits, stamp: Stamp, _: list[float], table: Floats) -> m.Metrics:
    row = dict(zip(METRICS, only_row(table), strict=True))
    row |= {name: whole(row[name], LARGEST_ID) for name in METRICS[:3]}
    if row["iteration"] != limits.iteration_ended(stamp) or not 0 <= row["mean_reward"] <= 1:
        raise Dropped("malformed")
    if np.isinf(table).any():
        raise Dropped("not_finite")
    return m.Metrics(stamp, row)


def _task(limits: Limits, stamp: Stamp, own: list[float], table: Floats) -> m.TaskSummary:
    limits.iteration_ended(stamp)
    wanted = fractions(table[:, 0])
    stated = len(wanted) == limits.cells and abs(wanted.sum() - 1) < 1e-9
    if not stated and wanted.tolist() != [0]:
        raise Dropped("malformed")
    moves = fractions(np.array(own[:1])).item()
    error = math.nan if own[1] == -1 else fractions(np.array(own[1:2])).item()
    return m.TaskSummary(stamp, Activity(moves, wanted if stated else None, error))


def _task_metrics(limits: Limits, stamp: Stamp, own: list[float], table: Floats) -> m.TaskMetrics:
    limits.iteration_ended(stamp)
    if np.isinf(table).any() or math.isinf(own[0]):
        raise Dropped("not_finite")
    regret = {REGRET: own[0]} if whole(own[1], 2) else {}
    return m.TaskMetrics(stamp, dict(zip(TASK_MEASURES, only_row(table), strict=True)) | regret)


def _write_task_metrics(metrics: m.TaskMetrics) -> tuple[tuple[float, float, float], list[Any]]:
    row = metrics.row
    return (row.get(REGRET, 0.0), REGRET in row, 0), _row_of(TASK_MEASURES)(metrics)[1]


def _row_of(names: tuple[str, ...]) -> Callable[[Any], Any]:
    return lambda r: (NOTHING, [np.array([[r.row.get(name, math.nan) for name in names]])])


LAYOUTS: dict[type, Layout] = {
    m.Adoption: Layout(
        4, ("robot", "source"), lambda a: (NOTHING, [a.robots, a.sources]), _adoption
    ),
    m.Report: Layout(
        5, ("robot", "cell", POLICY), lambda r: (NOTHING, [r.robots, r.cells, r.policies]), _report
    ),
    m.State: Layout(
        6,
        ("robot", "cell", "action", "reward"),
        lambda s: (NOTHING, [s.robots, s.cells, s.actions, s.rewards]),
        _state,
    ),
    m.Readings: Layout(
        17,
        ("robot", "cell", "reading"),
        lambda r: (NOTHING, [r.robots, r.cells, none_as_minus_one(r.readings)]),
        _readings,
    ),
    m.IterationSummary: Layout(
        7,
        ("share",),
        lambda i: (((s := i.summary).robots, s.average_return, s.mean_reward), [s.distribution]),
        _summary,
        ("robots", "average_return", "mean_reward"),
    ),
    m.Metrics: Layout(8, METRICS, _row_of(METRICS), _metrics),
    m.TaskSummary: Layout(
        12,
        ("wanted",),
        lambda t: (
            (
                (a := t.activity).move_share,
                -1 if math.isnan(a.estimate_error) else a.estimate_error,
                0,
            ),
            [np.zeros(1) if a.wanted is None else a.wanted],
        ),
        _task,
        ("move_share", "estimate_error"),
    ),
    m.TaskMetrics: Layout(
        13, TASK_MEASURES, _write_task_metrics, _task_metrics, (REGRET, "has_regret")
    ),
}
