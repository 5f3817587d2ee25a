"""The row of metrics.csv that an iteration ends with."""

import math
from dataclasses import dataclass

import numpy as np

from netmfg_ros.analysis.exploitability import exact_exploitability, sampled_exploitability
from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.rules import Rules
from netmfg_ros.learning.mirror_ascent import total
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.tally import Summary

Row = dict[str, float]
COUNTS = ("iteration", "steps", "robots")
MEASURES = ("average_return", "mean_reward", "policy_divergence", "exploitability")
SAMPLED = "sampled_exploitability"


@dataclass(frozen=True)
class Outcome:
    """The swarm at the end of an iteration. `policies` is [robot, cell, action]."""

    summary: Summary
    robots: Ints
    cells: Ints
    policies: Floats


def columns(settings: Settings) -> tuple[str, ...]:
    return COUNTS + MEASURES + ((SAMPLED,) if settings.sampled_exploitability else ())


def policy_divergence(policies: Floats) -> float:
    """Return the mean over robots of the largest L1 distance, over cells, to the first robot."""
    return math.fsum(total(np.abs(policies - policies[0])).max(axis=1)) / len(policies)


def summary_row(summary: Summary, settings: Settings) -> Row:
    """Return a row with what the world knows, and NaN for what needs the policies."""
    return dict.fromkeys(columns(settings), math.nan) | {
        "iteration": summary.iteration,
        "steps": (summary.iteration + 1) * Schedule.of(settings).length,
        "robots": summary.robots,
        "average_return": summary.average_return,
        "mean_reward": summary.mean_reward,
    }


def measure(outcome: Outcome, rules: Rules, settings: Settings) -> Row:
    summary, policies = outcome.summary, outcome.policies
    row = summary_row(summary, settings)
    row["policy_divergence"] = policy_divergence(policies)
    row["exploitability"] = exact_exploitability(
        policies, summary.distribution, rules, robots=summary.robots, discount=settings.discount
    )
    every = settings.sampled_exploitability
    if every and summary.iteration % every == 0:
        row[SAMPLED] = sampled_exploitability(
            policies, outcome.cells, rules, settings, summary.iteration
        )
    return row


def steps_to_settle(rows: list[Row], level: float = 0.9) -> int | None:
    """Return the steps at which `mean_reward` reached `level` for good, if it did."""
    settled = None
    for row in reversed(rows):
        if not row["mean_reward"] >= level:
            break
        settled = int(row["steps"])
    return settled
