"""One offline HTML page about a run."""

import math
from pathlib import Path

from netmfg_ros.analysis.metrics import steps_to_settle
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.extras import require
from netmfg_ros.common.files import write_text
from netmfg_ros.games.grid import Grid
from netmfg_ros.report.recording import Recording, load_recording


def write_report(source: str | Path, out: str | Path | None = None) -> Path:
    """Write the page for a run folder or a bag, by default as report.html in its folder."""
    require("the report", "matplotlib", "jinja2")
    from netmfg_ros.report import plots
    from netmfg_ros.report.pages import render

    source = Path(source)
    if (source / "trials").is_dir():
        raise InputError(f"{source} holds a sweep, whose page 'netmfg experiment' writes")
    run = load_recording(source)
    s = run.settings
    grid = Grid(s.grid_width, s.grid_height, s.walls)
    if len(run.rows) < s.iterations:
        run.notes.append(f"This holds {len(run.rows)} of the run's {s.iterations} iterations.")
    arrows = None
    if run.policies is not None and run.distribution is not None:
        arrows = plots.policy_arrows(run.policies.mean(axis=0), run.distribution, grid)
    radius = f" at radius {s.radius:g}" if s.architecture == "networked" else ""
    page = render(
        "run.html",
        title=f"{s.robots} robot{'s' * (s.robots != 1)} playing {s.game.rpartition(':')[2]}",
        about=f"{grid.width}x{grid.height} grid, {s.architecture}{radius}, "
        f"{s.learner} learner, seed {s.seed}.",
        notes=run.notes,
        tiles=_headlines(run),
        frames=_frames(run, grid),
        policy=arrows,
        paths=plots.driven_paths(run.paths) if run.paths and run.paths.tracks() else None,
        curves=plots.learning_curves(run.rows) if run.rows else None,
        settings=s.as_dict(),
    )
    path = Path(out) if out else (source if source.is_dir() else source.parent) / "report.html"
    write_text(path, page)
    return path


def _headlines(run: Recording) -> dict[str, str]:
    if not run.rows:
        return {}
    last, settled = run.rows[-1], steps_to_settle(run.rows)
    gap = last["exploitability"]
    return {
        "final mean reward": f"{last['mean_reward']:.3f}",
        "steps to reach 0.9 and stay": f"{settled:,}" if settled else "not reached",
        "final exploitability": "unknown" if math.isnan(gap) else f"{gap:.3f}",
        "steps in all": f"{last['steps']:,}",
    }


def _frames(run: Recording, grid: Grid) -> dict[str, object]:
    ticks, cells = run.frames.frames()
    s = run.settings
    return {
        "width": grid.width,
        "height": grid.height,
        "walls": s.walls,
        "targets": s.targets or (grid.corners if s.game in ("target", "crowd") else ()),
        "spacing": run.frames.spacing,
        "ticks": ticks,
        "cells": cells.tolist(),
    }
