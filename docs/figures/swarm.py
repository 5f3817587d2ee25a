"""Draws swarm.gif, the README's picture: `fast` on `target`, with a short radio range."""

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from netmfg_ros import load_settings
from netmfg_ros.simulation.swarm import Simulation

simulation = Simulation(load_settings("fast", game="target", radius=0.2))
blocks = []
for _ in range(8):
    simulation.iterate(blocks.append)
cells = np.concatenate([block.cells for block in blocks])
rewards = np.concatenate([block.rewards for block in blocks]).mean(axis=1)

figure = Figure(figsize=(7.2, 2.7), layout="constrained")
floor, chart = figure.subplots(1, 2, width_ratios=[1, 1.7])
for y, x in np.ndindex(8, 8):
    colour = "#fbd9bd" if x in (0, 7) and y in (0, 7) else "#eef2f6"
    floor.add_patch(Rectangle((x - 0.47, y - 0.47), 0.94, 0.94, color=colour, linewidth=0))
floor.set(xlim=(-0.5, 7.5), ylim=(-0.5, 7.5), aspect="equal")
floor.axis("off")
chart.set(xlim=(0, len(cells)), ylim=(0, 1.03), xlabel="Steps", ylabel="Mean reward")
chart.set_title("250 robots agree on a corner, by short-range radio", fontsize=10, loc="left")
chart.spines[["top", "right"]].set_visible(False)
rank = np.arange(250)
offsets = (0.42 * np.sqrt(rank / 250) * [np.cos(2.39996 * rank), np.sin(2.39996 * rank)]).T
dots, (curve,) = floor.scatter([], [], 5, "#0072b2"), chart.plot([], [], color="#0072b2")

writer = PillowWriter(fps=12)
with writer.saving(figure, Path(__file__).with_suffix(".gif"), dpi=90):
    for step in [len(cells) - 1] * 10 + list(range(0, len(cells), 3)):
        dots.set_offsets(np.column_stack([cells[step] % 8, cells[step] // 8]) + offsets)
        curve.set_data(np.arange(step + 1), rewards[: step + 1])
        writer.grab_frame()
