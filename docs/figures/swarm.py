"""Draws swarm.gif, the README's picture: the `shape` config, with a short radio range."""

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from netmfg_ros import load_settings
from netmfg_ros.learning.experience import Steps
from netmfg_ros.simulation.swarm import Simulation

simulation, events = Simulation(load_settings("shape", radius=0.3)), []
for _ in range(6):
    wanted = simulation.iterate(events.append).activity.wanted
grid = simulation.tasks.grid
cells = np.concatenate([event.cells for event in events if isinstance(event, Steps)])
shares = np.array([np.bincount(row, minlength=grid.cells) / len(row) for row in cells])
misplaced = 50 * np.abs(shares - wanted).sum(axis=1)

figure = Figure(figsize=(7.6, 3.1), layout="constrained")
floor, chart = figure.subplots(1, 2, width_ratios=[1, 1.25])
for x, y, share in zip(grid.x, grid.y, wanted, strict=True):
    colour = "#fde9a6" if share else "#eef2f6"
    floor.add_patch(Rectangle((x - 0.47, y - 0.47), 0.94, 0.94, color=colour, linewidth=0))
floor.set(xlim=(-0.5, grid.width - 0.5), ylim=(-0.5, grid.height - 0.5), aspect="equal")
floor.axis("off")
chart.set(xlim=(0, len(cells)), ylim=(0, 100), xlabel="Steps", ylabel="Misplaced robots (%)")
chart.set_title("240 robots find a shape that none of them is told", fontsize=10, loc="left")
chart.spines[["top", "right"]].set_visible(False)
rank = np.arange(cells.shape[1])
offsets = (0.4 * np.sqrt(rank / len(rank)) * [np.cos(2.39996 * rank), np.sin(2.39996 * rank)]).T
dots, (curve,) = floor.scatter([], [], 6, "#0072b2"), chart.plot([], [], color="#0072b2")

writer = PillowWriter(fps=12)
with writer.saving(figure, Path(__file__).with_suffix(".gif"), dpi=90):
    for step in [len(cells) - 13] * 12 + list(range(0, len(cells) - 12, 2)):
        dots.set_offsets(np.column_stack([grid.x[cells[step]], grid.y[cells[step]]]) + offsets)
        curve.set_data(np.arange(step + 1), misplaced[: step + 1])
        writer.grab_frame()
