"""Pictures of the grid: policies as arrows, and fields as colours."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netmfg_ros.common.arrays import Floats
from netmfg_ros.games.grid import STEPS, Grid
from netmfg_ros.report.plots import STYLE, png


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
def field_panels(rows: list[dict[str, Floats]], grid: Grid) -> bytes:
    """Draw rows of titled fields [cell], on one scale. NaN is not known."""
    tallness = min(max(grid.height / grid.width, 0.2), 1.2)
    figure = Figure(figsize=(10.8, len(rows) * (4.6 * tallness + 0.4)), layout="constrained")
    panels = figure.subplots(len(rows), 2, squeeze=False)
    colours = matplotlib.colormaps["viridis"].with_extremes(bad="white", under="#444444")
    for axes in panels.flat:
        axes.set(xticks=[], yticks=[], visible=False)
    for pair, row in zip(panels, rows, strict=True):
        for axes, (title, field) in zip(pair, row.items(), strict=False):
            values = np.where(grid.open, field, -1).reshape(grid.height, grid.width)
            image = axes.imshow(values, origin="lower", cmap=colours, vmin=0, vmax=1)
            axes.set_title(title, loc="left", fontsize=10)
            axes.set_visible(True)
            for spine in axes.spines.values():
                spine.set(visible=True, color="#888888")
    figure.colorbar(image, ax=panels, label="Mean reading", shrink=0.8 / len(rows))
    return png(figure)
