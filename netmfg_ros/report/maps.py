"""Figures of the floor: policies, and the paths that robots drove."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netmfg_ros.common.arrays import Floats
from netmfg_ros.games.grid import STEPS, Grid
from netmfg_ros.report.plots import LINES, STYLE, png
from netmfg_ros.storage.paths import Paths


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def policy_arrows(policies: Floats, titles: list[str], distribution: Floats, grid: Grid) -> bytes:
    """Draw up to four `policies` [policy, cell, action] over μ̄."""
    side = 1 if len(policies) == 1 else 2
    down = -(-len(policies) // side)
    tallness = min(max(grid.height / grid.width, 0.2), 1.2)
    figure = Figure(figsize=(5.4, down * (5.2 * tallness / side + 0.3)), layout="constrained")
    for number, (policy, title) in enumerate(zip(policies, titles, strict=True), start=1):
        axes = figure.add_subplot(down, side, number)
        _draw_policy(axes, policy, distribution, grid, 90 / side / max(grid.width, grid.height))
        axes.set_title(title, loc="left", fontsize=10)
    return png(figure)


def _draw_policy(axes: Axes, policy: Floats, distribution: Floats, grid: Grid, dot: float) -> None:
    """Draw an arrow per move, and a dot for staying."""
    shares = np.ma.masked_array(distribution, ~grid.open).reshape(grid.height, grid.width)
    colours = matplotlib.colormaps["Blues"].with_extremes(bad="#444444")
    axes.imshow(shares, origin="lower", cmap=colours, vmin=0, vmax=2 * shares.max())
    stays = grid.next_cell == np.arange(grid.cells)[:, None]  # also into an edge or a wall
    for action, (dx, dy) in enumerate(STEPS[1:], start=1):
        shown = ~stays[:, action] & (policy[:, action] > 0.04)
        length = 0.6 * policy[shown, action]
        axes.quiver(
            grid.x[shown], grid.y[shown], dx * length, dy * length,
            angles="xy", scale_units="xy", scale=1, units="xy", width=0.06, headlength=4,
            headaxislength=3.6,
        )  # fmt: skip
    stay = (policy * stays).sum(axis=1)[grid.open] * (1.5 * dot) ** 2
    axes.scatter(grid.x[grid.open], grid.y[grid.open], stay, "#d55e00", linewidths=0)
    axes.set(xticks=[], yticks=[])
    for spine in axes.spines.values():
        spine.set(visible=True, color="#888888")


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def driven_paths(paths: Paths, walls: tuple[int, ...]) -> bytes:
    """Draw each robot's path, over the first minute and over the whole run."""
    figure = Figure(figsize=(10, 5.4), layout="constrained")
    arena, tracks = paths.arena, paths.tracks()
    began = min(track[min(1, len(track) - 1), 0] for track in tracks.values())
    ended = max(track[-1, 0] for track in tracks.values())
    spans = {"The first minute": began + 60, f"All {(ended - began) / 60:.0f} minutes": ended}
    for axes, (title, until) in zip(figure.subplots(1, 2), spans.items(), strict=True):
        for robot, track in tracks.items():
            _, x, y = track[: max(1, np.count_nonzero(track[:, 0] <= until))].T
            colour = LINES[robot % len(LINES)]
            axes.plot(x, y, color=colour, linewidth=0.8, alpha=0.7 if until < ended else 0.4)
            axes.plot(x[0], y[0], "o", color=colour, markerfacecolor="white", zorder=3)
            axes.plot(x[-1], y[-1], "o", color=colour, markeredgecolor="k", markersize=9, zorder=4)
        for box in map(arena.box, walls):
            axes.fill_between([box.left, box.right], box.bottom, box.top, color="#444444")
        axes.set_xticks(arena.origin[0] + arena.cell_size * np.arange(arena.width + 1))
        axes.set_yticks(arena.origin[1] + arena.cell_size * np.arange(arena.height + 1))
        axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
        axes.set_title(title, loc="left")
        axes.grid(color="#888888")
    return png(figure)
