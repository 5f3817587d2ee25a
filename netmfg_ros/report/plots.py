"""Curves over time, drawn with Matplotlib and no screen."""

import io
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from netmfg_ros.analysis.metrics import REGRET, SAMPLED, Row
from netmfg_ros.common.arrays import Floats, Ints

TITLES = {
    "mean_reward": "Mean reward",
    "misplaced_share": "Misplaced share",
    "move_share": "Share of steps that are moves",
    "deviation_gain": "Gain from moving elsewhere",
    REGRET: "Regret per step",
    "estimate_error": "Error of the robots' estimates",
    "average_return": "Average return",
    "exploitability": "Exploitability",
    "policy_divergence": "Policy divergence",
    SAMPLED: "Sampled exploitability",
}
STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "font.size": 10,
}
Styles = dict[tuple[bool, str], tuple[str, str]]
LINES = ("#0072b2", "#009e73", "#e69f00", "#cc79a7", "#d55e00", "#56b4e9", "#8c6d31", "#7b3294")
_BASELINES = (("#000000", "--"), ("#777777", ":"), ("#444444", "-."))


@dataclass(frozen=True)
class Curve:
    """One setting's metrics over seeds, each as [seed, iteration]."""

    label: str
    metrics: dict[str, Floats]
    baseline: bool = False


def _literal(text: str) -> str:
    """Keep a user's dollar signs from starting a formula."""
    return text.replace("$", r"\$")


def png(figure: Figure) -> bytes:
    out = io.BytesIO()
    figure.savefig(out, format="png", dpi=100)
    return out.getvalue()


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def learning_curves(rows: Sequence[Row]) -> bytes:
    columns = {name: np.array([row.get(name, np.nan) for row in rows]) for name in TITLES}
    known = [name for name in TITLES if not np.isnan(columns[name]).all()]
    names = [name for name in known if name != SAMPLED]
    across = 2 if len(names) <= 4 else 3 if len(names) in (5, 6, 9) else 4
    down = -(-len(names) // across)
    figure = Figure(figsize=(10.8, 2.7 * down), layout="constrained")
    steps = np.array([row["steps"] for row in rows])
    for number, name in enumerate(names, start=1):
        axes = figure.add_subplot(down, across, number)
        axes.plot(steps, columns[name], ".-", markersize=3, color=LINES[0])
        if name == "exploitability" and SAMPLED in rows[0]:
            axes.plot(steps, columns[SAMPLED], "x", color=LINES[4], label="the paper's estimate")
            axes.legend(frameon=False)
        axes.set_title(TITLES[name], loc="left", fontsize=10)
        drawn = np.concatenate(
            [[0, 1 if name == "mean_reward" else 0.1], *(line.get_ydata() for line in axes.lines)]
        )
        low, high = np.nanmin(drawn), np.nanmax(drawn)
        axes.set_ylim(low - 0.02 * high, 1.04 * high)
        axes.grid(alpha=0.25)
    figure.supxlabel("Steps", fontsize=10)
    return png(figure)


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def families(ticks: Ints, founders: Ints, shares: Floats) -> bytes:
    """Stack the `shares` [founder, tick] of the swarm whose policies go back to each founder."""
    figure = Figure(figsize=(10.8, 3.2), layout="constrained")
    axes, rest = figure.subplots(), 1 - shares.sum(axis=0)
    labels = [*(f"robot {founder}" for founder in founders), "all others"]
    colours = [*LINES[: len(founders)], "#d8dde3"]
    axes.stackplot(ticks, *shares, rest, labels=labels, colors=colours, step="post", linewidth=0)
    axes.set(xlabel="Steps", ylabel="Share of the swarm", xlim=(0, ticks[-1]), ylim=(0, 1))
    axes.legend(title="Goes back to", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return png(figure)


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def study_panels(title: str, rows: dict[str, list[Curve]]) -> bytes:
    """Draw three measures once per row of curves: the mean and 2σ over seeds.

    They are the paper's, unless the game states how it wants the swarm spread.
    """
    every = [curve for curves in rows.values() for curve in curves]
    known = {name for c in every for name, values in c.metrics.items() if np.isfinite(values).any()}
    names = ["exploitability", *known & {SAMPLED}, "average_return", "policy_divergence"]
    if by_steps := "misplaced_share" in known:
        names = ["misplaced_share", "move_share", "mean_reward"]
    figure = Figure(figsize=(4 * len(names) + 1.5, 3 * len(rows) + 0.6), layout="constrained")
    figure.suptitle(_literal(title), x=0.01, ha="left", fontweight="bold")
    grid = figure.subplots(len(rows), len(names), squeeze=False, sharey="col")
    styles = _styles(every)
    for panels, (row, curves) in zip(grid, rows.items(), strict=True):
        for axes, name in zip(panels, names, strict=True):
            _draw_curves(axes, curves, name, styles, by_steps)
        panels[0].set_ylabel(_literal(row), fontweight="bold")
        legend = panels[-1]
        legend.legend(
            legend.lines, [_literal(c.label) for c in curves], loc=(1.02, 0.1), frameon=False
        )
    for axes, name in zip(grid[0], names, strict=True):
        if name != SAMPLED:
            axes.set_ylim(bottom=0)
    return png(figure)


def _styles(curves: list[Curve]) -> Styles:
    """Give each label one colour and line style, the same in every row."""
    lines = [(colour, "-") for colour in LINES]
    baselines = lines if all(curve.baseline for curve in curves) else _BASELINES
    choices = {False: itertools.cycle(lines), True: itertools.cycle(baselines)}
    return {key: next(choices[key[0]]) for key in {(c.baseline, c.label): 0 for c in curves}}


def _draw_curves(
    axes: Axes, curves: list[Curve], name: str, styles: Styles, by_steps: bool
) -> None:
    for curve in curves:
        colour, style = styles[curve.baseline, curve.label]
        measured = np.flatnonzero(~np.isnan(curve.metrics[name][0]))
        values = curve.metrics[name][:, measured]
        mean, spread = values.mean(axis=0), 2 * values.std(axis=0)
        times = curve.metrics["steps"][0, measured] if by_steps else measured
        axes.plot(times, mean, color=colour, linestyle=style, linewidth=1.4)
        axes.fill_between(times, mean - spread, mean + spread, color=colour, alpha=0.08, lw=0)
    axes.set_title(TITLES[name], loc="left", fontsize=10)
    axes.set_xlabel("Steps" if by_steps else "Iteration")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.grid(alpha=0.25)
