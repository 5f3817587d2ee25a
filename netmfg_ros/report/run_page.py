"""One offline HTML page about a run."""

import math
from collections import Counter
from itertools import accumulate
from pathlib import Path

import numpy as np

from netmfg_ros.analysis.exploitability import distinct
from netmfg_ros.analysis.lineage import lineage
from netmfg_ros.analysis.metrics import (
    Row,
    headline_gap,
    steps_to_level,
    steps_to_place,
    steps_to_settle,
)
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.extras import require
from netmfg_ros.common.files import write_text
from netmfg_ros.games.grid import Grid
from netmfg_ros.games.shipped import WITH_TARGETS
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.report.floor import floor_replay
from netmfg_ros.report.recording import Recording, load_recording
from netmfg_ros.settings.schema import Settings

_MOST_INCIDENTS = 200
_MOST_FIELDS = 6


def write_report(
    source: str | Path, out: str | Path | None = None, *, run: int | None = None
) -> Path:
    """Write the page for a run folder or a bag, by default as report.html in its folder.

    `run` chooses among the runs of a bag, counted from 1.
    """
    require("the report", "matplotlib", "jinja2")
    from netmfg_ros.report import plots
    from netmfg_ros.report.pages import render

    source = Path(source)
    if (source / "trials").is_dir():
        raise InputError(f"{source} holds a sweep, whose page 'netmfg experiment' writes")
    shown = load_recording(source, run)
    s = shown.settings
    grid = s.make_grid()
    games = ", then ".join(task.game.rpartition(":")[2] for task in s.all_tasks)
    page = render(
        "run.html",
        title=f"{_count(s.robots, 'robot')} playing {games}",
        about=_about(s),
        notes=shown.notes,
        tiles=_headlines(shown.rows, s) if shown.rows else {},
        frames=_frames(shown, grid),
        policies=_policies(shown, grid),
        fields=_fields(shown, grid),
        adoptions=_adoptions(shown),
        floor=floor_replay(shown.paths),
        incidents=_incidents(shown),
        curves=plots.learning_curves(shown.rows) if shown.rows else None,
        settings=s.as_dict(),
    )
    path = Path(out) if out else (source if source.is_dir() else source.parent) / "report.html"
    write_text(path, page)
    return path


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _about(s: Settings) -> str:
    parts = [s.architecture, f"{s.learner} learner"]
    if s.architecture == "networked":
        parts = [f"networked at radius {s.radius:g}", parts[1], f"{s.adoption} adoption"]
    if s.guidance != "none":
        parts = [f"{s.guidance} guidance"]
    if not s.base_station:
        parts.append("no base station")
    if s.liars:
        parts.append(_count(s.liars, "liar"))
    return f"{s.grid_width}x{s.grid_height} grid, {', '.join(parts)}, seed {s.seed}."


def _headlines(rows: list[Row], s: Settings) -> dict[str, str]:
    """Lead with what suits the task. Many games cannot pay 0.9 to a whole swarm."""
    last = {"misplaced_share": math.nan, "move_share": math.nan} | rows[-1]
    tiles = {"final mean reward": f"{last['mean_reward']:.3f}"}
    if not math.isnan(last["misplaced_share"]):
        placed = steps_to_place(rows)
        tiles["misplaced at the end"] = f"{last['misplaced_share']:.1%}"
        tiles["steps to get within 5% and stay"] = f"{placed:,}" if placed else "not reached"
    elif settled := steps_to_settle(rows):
        tiles["steps to reach 0.9 and stay"] = f"{settled:,}"
    else:
        tiles["steps until the reward levels off"] = f"{steps_to_level(rows):,}"
    if not math.isnan(last["move_share"]):
        tiles["of the last steps are moves"] = f"{last['move_share']:.1%}"
    gap = last.get(name := headline_gap(s), math.nan)
    tiles[f"final {name}"] = "unknown" if math.isnan(gap) else f"{round(gap, 3) + 0.0:.3f}"
    return tiles | {"steps in all": f"{last['steps']:,}"}


def _policies(run: Recording, grid: Grid) -> dict[str, object] | None:
    from netmfg_ros.report.maps import policy_arrows

    if run.policies is None or run.distribution is None:
        return None
    different, which = distinct(run.policies.round(2))
    users = np.bincount(which)
    top = np.argsort(-users, kind="stable")[:4]
    titles = [
        f"{_count(int(users[n]), 'robot')}, such as robot {(which == n).argmax()}" for n in top
    ]
    image = policy_arrows(different[top], titles, run.distribution, grid)
    return {"png": image, "count": len(different), "shown": len(top)}


def _fields(run: Recording, grid: Grid) -> dict[str, object] | None:
    from netmfg_ros.report.maps import field_panels

    tasks, rows = run.settings.all_tasks, []
    for number, (task, measured) in enumerate(zip(tasks, run.maps.of_tasks, strict=True), start=1):
        if measured.counts.any():
            which = f" in task {number}" * (len(tasks) > 1)
            true = {f"The true field{which}": task.field.means(grid.cells)} if task.field else {}
            rows.append({f"As the swarm measured it{which}": measured.means} | true)
    count = sum(int(measured.counts.sum()) for measured in run.maps.of_tasks)
    shown = rows[-_MOST_FIELDS:]
    if not shown:
        return None
    return {"png": field_panels(shown, grid), "count": f"{count:,}", "more": len(rows) - len(shown)}


def _adoptions(run: Recording) -> dict[str, object] | None:
    from netmfg_ros.report.plots import LINES, families

    if not (rounds := run.adoptions.rounds()):
        return None
    end = int(run.rows[-1]["steps"]) if run.rows else 0
    image = families(*lineage(list(rounds), run.settings.robots, end, len(LINES)))
    return {"png": image, "count": f"{sum(len(each.robots) for each in rounds):,}"}


def _incidents(run: Recording) -> dict[str, object] | None:
    if run.incidents is None:
        return None
    listed = sorted(run.incidents, key=lambda incident: incident.time)
    tracks = run.paths.tracks().values() if run.paths else ()
    began = min([track[0, 0] for track in tracks] + [each.time for each in listed], default=0.0)
    kinds = Counter(each.kind for each in listed)
    counts = [
        _count(kinds[kind], kind.replace("sensor", "sensor notice"))
        for kind in dict.fromkeys(["contact", "stop", *kinds])
    ]
    rows = [(f"{i.time - began:.1f}", i.robot, i.kind, i.text) for i in listed[:_MOST_INCIDENTS]]
    return {"counts": ", ".join(counts), "rows": rows, "more": len(listed) - len(rows)}


def _frames(run: Recording, grid: Grid) -> dict[str, object]:
    """`targets` and `wanted` are lists of (the tick from which it holds, its value)."""
    ticks, cells = run.frames.frames()
    s, length = run.settings, Schedule.of(run.settings).length
    starts = accumulate((task.iterations * length for task in s.all_tasks), initial=0)
    targets = [
        (start, task.targets or (grid.corners if task.game in WITH_TARGETS else ()))
        for start, task in zip(starts, s.all_tasks, strict=False)
    ]
    wanted = [
        (start, (shares / (shares.max() or 1)).round(2).tolist() if shares.any() else [])
        for start, shares in sorted(run.frames.wanted.items())
    ]
    return {
        "width": grid.width,
        "height": grid.height,
        "walls": s.walls,
        "capacity": s.capacity,
        "targets": targets if any(listed for _, listed in targets) else [],
        "wanted": wanted if any(shares for _, shares in wanted) else [],
        "changes": len(s.all_tasks) > 1 or len(wanted) > 1,
        "spacing": run.frames.spacing,
        "ticks": ticks,
        "cells": cells.tolist(),
    }
