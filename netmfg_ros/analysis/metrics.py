"""The row of metrics.csv that an iteration ends with."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from netmfg_ros.analysis.exploitability import (
    Distinct,
    FrozenSwarm,
    deviation_gain,
    distinct,
    sampled_exploitability,
)
from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.mirror_ascent import total
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.learning.values import blocks
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.tally import Activity, Summary
from netmfg_ros.world.task_schedule import TaskSchedule

Row = dict[str, float]
COUNTS = ("iteration", "steps", "robots")
MEASURES = ("average_return", "mean_reward", "policy_divergence", "exploitability")
SAMPLED = "sampled_exploitability"
ESTIMATE = "estimate_error"
REGRET = "regret"
TASK_MEASURES = ("misplaced_share", "move_share", "deviation_gain")


@dataclass(frozen=True)
class Outcome:
    """The swarm at the end of an iteration. `policies` is [robot, cell, action]."""

    summary: Summary
    activity: Activity
    robots: Ints
    cells: Ints
    policies: Floats


def columns(settings: Settings) -> tuple[str, ...]:
    sampled = (SAMPLED,) if settings.sampled_exploitability else ()
    estimates = () if settings.base_station else (ESTIMATE,)
    return COUNTS + MEASURES + sampled + TASK_MEASURES + estimates + (REGRET,)


def headline_gap(settings: Settings) -> str:
    """Name the metric that says how far a swarm is from equilibrium.

    Exploitability tries a robot's policy from every cell, and under `camps` each has its own.
    """
    return REGRET if settings.rule == "camps" else "exploitability"


def policy_divergence(swarm: Distinct) -> float:
    """Return the mean over robots of the largest L1 distance, over cells, to the first robot."""
    policies, which = swarm
    parts = blocks(*policies.shape[:2])
    distances = [total(np.abs(policies[part] - policies[0])).max(axis=1) for part in parts]
    return math.fsum(np.concatenate(distances)[which].tolist()) / len(which)


def misplaced_share(distribution: Floats, wanted: Floats | None) -> float:
    """Return the least part of the swarm that must change cells for it to be spread as wanted."""
    return math.nan if wanted is None else math.fsum(np.abs(distribution - wanted)) / 2


def summary_row(summary: Summary, activity: Activity, settings: Settings) -> Row:
    """Return a row with what the world knows, and NaN for what needs the policies."""
    estimates = {} if settings.base_station else {ESTIMATE: activity.estimate_error}
    return dict.fromkeys(columns(settings), math.nan) | {
        **estimates,
        "iteration": summary.iteration,
        "steps": (summary.iteration + 1) * Schedule.of(settings).length,
        "robots": summary.robots,
        "average_return": summary.average_return,
        "mean_reward": summary.mean_reward,
        "misplaced_share": misplaced_share(summary.distribution, activity.wanted),
        "move_share": activity.move_share,
    }


def measure(outcome: Outcome, tasks: TaskSchedule, settings: Settings) -> Row:
    summary, policies = outcome.summary, outcome.policies
    row = summary_row(summary, outcome.activity, settings)
    rules = tasks.in_iteration(summary.iteration)
    row["deviation_gain"] = deviation_gain(outcome.cells, rules)
    row["policy_divergence"] = policy_divergence(swarm := distinct(policies))
    frozen = FrozenSwarm(
        summary.distribution, rules, robots=summary.robots, discount=settings.discount
    )
    row["exploitability"] = frozen.exploitability(swarm)
    row[REGRET] = frozen.regret(summary.mean_reward)
    every = settings.sampled_exploitability
    if every and summary.iteration % every == 0:
        row[SAMPLED] = sampled_exploitability(
            policies, outcome.cells, rules, settings, summary.iteration
        )
    return row


def steps_to_settle(rows: list[Row], level: float = 0.9) -> int | None:
    """Return the steps at which `mean_reward` reached `level` for good, if it did."""
    return _holds_from(rows, lambda row: row["mean_reward"] >= level)


def steps_to_place(rows: list[Row], level: float = 0.05) -> int | None:
    """Return the steps at which `misplaced_share` fell to `level` for good, if it did."""
    return _holds_from(rows, lambda row: row.get("misplaced_share", math.nan) <= level)


def steps_to_level(rows: list[Row]) -> int | None:
    """Return the steps from which `mean_reward` stayed within 0.02 of its last value."""
    return _holds_from(rows, lambda row: abs(row["mean_reward"] - rows[-1]["mean_reward"]) <= 0.02)


def _holds_from(rows: list[Row], holds: Callable[[Row], bool]) -> int | None:
    steps = [int(row["steps"]) for row in takewhile(holds, reversed(rows))]
    return steps[-1] if steps else None
