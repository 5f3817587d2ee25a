"""Draws swarm.gif, the README's picture, from a simulated run of the `robotarium` fleet.

Give the folder of such a run to draw that one. Without it, the fleet is run first.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle
from PIL import Image

from netmfg_ros import load_settings, simulate
from netmfg_ros.report.recording import load_recording

SECONDS_PER_FRAME, FRAMES_PER_SECOND = 0.4, 20
# Outlines as x + iy, in radii, on a robot that faces along x. They stay within its body.
TIP = np.array([0.95, 0.2 + 0.35j, 0.2 - 0.35j])
WHEEL = np.array([-0.5 + 0.52j, 0.5 + 0.52j, 0.5 + 0.86j, -0.5 + 0.86j])
PARTS = [(TIP, "white"), (WHEEL, "#1c2430"), (WHEEL.conj(), "#1c2430")]

with tempfile.TemporaryDirectory() as folder:
    if len(sys.argv) == 1:
        simulate(load_settings("robotarium"), out=folder)
    run = load_recording(Path(sys.argv[1] if sys.argv[1:] else folder))
paths, wanted = run.paths, run.frames.wanted[0]
arena, box, tracks = paths.arena, paths.arena.bounds, list(paths.tracks().values())

times = np.arange(max(track[0, 0] for track in tracks), paths.end, SECONDS_PER_FRAME)
poses = np.stack([t[np.searchsorted(t[:, 0], times + 1e-6) - 1, 1:] for t in tracks], axis=1)
placed = [np.count_nonzero(wanted[list({arena.cell_at(x, y) for x, y, _ in at})]) for at in poses]
formed = 1 + max(frame for frame, count in enumerate(placed) if count < len(tracks))
if formed == len(times):
    sys.exit("This run does not end in its shape.")
last = min(formed + round(4 / SECONDS_PER_FRAME), len(times) - 1)

figure = Figure(figsize=(6.4, 4.6), dpi=100)
canvas, floor = FigureCanvasAgg(figure), figure.add_axes((0.01, 0.07, 0.98, 0.87))
floor.set(xlim=(box.left, box.right), ylim=(box.bottom, box.top), aspect="equal")
floor.axis("off")
for cell, share in enumerate(wanted):
    corner, size = arena.box(cell), arena.cell_size
    colour = "#fde9a6" if share else "#eef2f6"
    floor.add_patch(Rectangle((corner.left, corner.bottom), size, size, fc=colour, ec="w", lw=1.5))
below = box.bottom - 0.08
floor.add_patch(Rectangle((box.left, below - 0.008), 0.5, 0.016, fc="#1c2430", clip_on=False))
floor.text(box.left + 0.54, below, "0.5 m", va="center")
clock = floor.text(box.right, below, "", va="center", ha="right")
title = f"{len(tracks)} simulated robots, {200 * paths.radii[0]:g} cm wide, learn to form a drawing"
floor.set_title(title, fontsize=11, loc="left")
bodies = [floor.add_patch(Circle((0, 0), radius, fc="#3d9bd6")) for radius in paths.radii]
parts = [[floor.add_patch(Polygon([(0, 0)], fc=colour)) for _, colour in PARTS] for _ in bodies]


def picture(frame: int) -> Image.Image:
    for body, patches, (x, y, heading) in zip(bodies, parts, poses[frame], strict=True):
        body.set_center((x, y))
        for patch, (outline, _) in zip(patches, PARTS, strict=True):
            corners = x + 1j * y + body.radius * np.exp(1j * heading) * outline
            patch.set_xy(np.column_stack([corners.real, corners.imag]))
    speed = SECONDS_PER_FRAME * FRAMES_PER_SECOND
    clock.set_text(f"{times[frame]:.0f} s, shown at {speed:g} times the speed")
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


# The formed shape comes first, for viewers that show only one frame.
cover = picture(last).quantize(32, Image.Quantize.MAXCOVERAGE)
frames = [picture(n).quantize(palette=cover, dither=Image.Dither.NONE) for n in range(last)]
durations = [2000, 600] + [1000 // FRAMES_PER_SECOND] * (last - 1)
out = Path(__file__).with_suffix(".gif")
cover.save(out, save_all=True, append_images=frames, duration=durations, loop=0, optimize=True)
