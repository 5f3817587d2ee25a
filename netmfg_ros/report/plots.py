"""Figures, drawn with Matplotlib and no screen."""

import io
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from netmfg_ros.analysis.metrics import MEASURES, SAMPLED, Row
from netmfg_ros.common.arrays import Floats
from netmfg_ros.games.grid import STEPS, Grid
from netmfg_ros.storage.paths import Paths

TITLES = {
    "mean_reward": "Mean reward",
    "average_return": "Average return",
    "exploitability": "Exploitability",
    "policy_divergence": "Policy divergence",
    SAMPLED: "Sampled exploitability",
}
STYLE = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "font.size": 10,
}
Styles = dict[tuple[bool, str], tuple[str, str]]
_LINES = ("#0072b2", "#009e73", "#e69f00", "#cc79a7", "#d55e00", "#56b4e9", "#8c6d31", "#7b3294")
_BASELINES = (("#000000", "--"), ("#777777", ":"), ("#444444", "-."))


@dataclass(frozen=True)
class Curve:
    """One setting's metrics over seeds, each as [seed, iteration]."""

    label: str
    metrics: dict[str, Floats]
    baseline: bool = False


def png(figure: Figure) -> bytes:
    out = io.BytesIO()
    figure.savefig(out, format="png", dpi=100)
    return out.getvalue()


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def learning_curves(rows: Sequence[Row]) -> bytes:
    figure = Figure(figsize=(10, 5.4), layout="constrained")
    steps = np.array([row["steps"] for row in rows])
    for axes, name in zip(figure.subplots(2, 2, sharex=True).flat, TITLES, strict=False):
        axes.plot(steps, [row[name] for row in rows], ".-", markersize=3, color=_LINES[0])
        if name == "exploitability" and SAMPLED in rows[0]:
            sampled = [row[SAMPLED] for row in rows]
            axes.plot(steps, sampled, "x", color=_LINES[4], label="the paper's estimate")
            axes.legend(frameon=False)
        axes.set_title(TITLES[name], loc="left")
        drawn = np.concatenate(
            [[0, 1 if name == "mean_reward" else 0.1], *(line.get_ydata() for line in axes.lines)]
        )
        low, high = np.nanmin(drawn), np.nanmax(drawn)
        axes.set_ylim(low - 0.02 * high, 1.04 * high)
        axes.grid(alpha=0.25)
    figure.supxlabel("Steps", fontsize=10)
    return png(figure)


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def policy_arrows(policy: Floats, distribution: Floats, grid: Grid) -> bytes:
    """Draw `policy` [cell, action] over μ̄: an arrow per move and a dot for staying."""
    figure = Figure(figsize=(5.6, 5.2), layout="constrained")
    axes = figure.subplots()
    shares = np.ma.masked_array(distribution, ~grid.open).reshape(grid.height, grid.width)
    colours = matplotlib.colormaps["Blues"].with_extremes(bad="#444444")
    image = axes.imshow(shares, origin="lower", cmap=colours, vmin=0, vmax=1.4 * shares.max())
    bar = figure.colorbar(image, label="Share of the swarm", location="bottom", shrink=0.6)
    bar.ax.set_xlim(0, shares.max())
    side = max(grid.width, grid.height)
    stays = grid.next_cell == np.arange(grid.cells)[:, None]  # also into an edge or a wall
    for action, (dx, dy) in enumerate(STEPS[1:], start=1):
        shown = ~stays[:, action] & (policy[:, action] > 0.04)
        length = 0.46 * policy[shown, action]
        axes.quiver(
            grid.x[shown], grid.y[shown], dx * length, dy * length,
            angles="xy", scale_units="xy", scale=1, units="xy", width=0.045, headlength=4,
            headaxislength=3.6,
        )  # fmt: skip
    stay = (policy * stays).sum(axis=1)[grid.open] * (90 / side) ** 2
    axes.scatter(grid.x[grid.open], grid.y[grid.open], stay, "#d55e00", linewidths=0)
    axes.set(xlabel="x", ylabel="y")
    for axis, count in ((axes.xaxis, grid.width), (axes.yaxis, grid.height)):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axis.set_ticks(np.arange(1, count) - 0.5, minor=True)
    axes.tick_params(which="minor", length=0)
    axes.grid(which="minor", color="#d8dde3")
    return png(figure)


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def study_panels(title: str, rows: dict[str, list[Curve]]) -> bytes:
    """Draw the paper's three panels once per row of curves: the mean and 2σ over seeds."""
    names = ["exploitability", "average_return", "policy_divergence"]
    if any(set(curve.metrics) > set(MEASURES) for curves in rows.values() for curve in curves):
        names.insert(1, SAMPLED)
    figure = Figure(figsize=(4 * len(names) + 1.5, 3 * len(rows) + 0.6), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    grid = figure.subplots(len(rows), len(names), squeeze=False, sharey="col")
    styles = _styles([curve for curves in rows.values() for curve in curves])
    for panels, (row, curves) in zip(grid, rows.items(), strict=True):
        for axes, name in zip(panels, names, strict=True):
            _draw_curves(axes, curves, name, styles)
        panels[0].set_ylabel(row, fontweight="bold")
        legend = panels[-1]
        legend.legend(legend.lines, [c.label for c in curves], loc=(1.02, 0.1), frameon=False)
    for axes, name in zip(grid[0], names, strict=True):
        if name != SAMPLED:
            axes.set_ylim(bottom=0)
    return png(figure)


def _styles(curves: list[Curve]) -> Styles:
    """Give each label one colour and line style, the same in every row."""
    lines = [(colour, "-") for colour in _LINES]
    baselines = lines if all(curve.baseline for curve in curves) else _BASELINES
    choices = {False: itertools.cycle(lines), True: itertools.cycle(baselines)}
    return {key: next(choices[key[0]]) for key in {(c.baseline, c.label): 0 for c in curves}}


def _draw_curves(axes: Axes, curves: list[Curve], name: str, styles: Styles) -> None:
    for curve in (curve for curve in curves if name in curve.metrics):
        colour, style = styles[curve.baseline, curve.label]
        measured = np.flatnonzero(~np.isnan(curve.metrics[name][0]))
        values = curve.metrics[name][:, measured]
        mean, spread = values.mean(axis=0), 2 * values.std(axis=0)
        axes.plot(measured, mean, color=colour, linestyle=style, linewidth=1.4)
        axes.fill_between(measured, mean - spread, mean + spread, color=colour, alpha=0.08, lw=0)
    axes.set_title(TITLES[name], loc="left", fontsize=10)
    axes.set_xlabel("Iteration")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.grid(alpha=0.25)


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def driven_paths(paths: Paths) -> bytes:
    """Draw each robot's path, over the first minute and over the whole run."""
    figure = Figure(figsize=(10, 5.4), layout="constrained")
    arena, tracks = paths.arena, paths.tracks()
    began = min(track[min(1, len(track) - 1), 0] for track in tracks.values())
    ended = max(track[-1, 0] for track in tracks.values())
    spans = {"The first minute": began + 60, f"All {(ended - began) / 60:.0f} minutes": ended}
    for axes, (title, until) in zip(figure.subplots(1, 2), spans.items(), strict=True):
        for robot, track in tracks.items():
            _, x, y = track[: max(1, np.count_nonzero(track[:, 0] <= until))].T
            colour = _LINES[robot % len(_LINES)]
            axes.plot(x, y, color=colour, linewidth=0.8, alpha=0.7 if until < ended else 0.4)
            axes.plot(x[0], y[0], "o", color=colour, markerfacecolor="white", zorder=3)
            axes.plot(x[-1], y[-1], "o", color=colour, markeredgecolor="k", markersize=9, zorder=4)
        axes.set_xticks(arena.origin[0] + arena.cell_size * np.arange(arena.width + 1))
        axes.set_yticks(arena.origin[1] + arena.cell_size * np.arange(arena.height + 1))
        axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
        axes.set_title(title, loc="left")
        axes.grid(color="#888888")
    return png(figure)
