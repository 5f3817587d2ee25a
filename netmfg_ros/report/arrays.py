"""A run as named arrays, for analysis of one's own."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol.messages import State
from netmfg_ros.report.gaps import step_gaps
from netmfg_ros.report.recording import from_bags, is_run_folder, load_recording, open_bags
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.frames import Frames
from netmfg_ros.storage.run_folder import RunFolder

if TYPE_CHECKING:
    from netmfg_ros.bags.runs import BagRuns


@dataclass(frozen=True)
class Run:
    """A run that was read back.

    `metrics` maps each column of metrics.csv to an array [iteration]. `steps` has `tick` [step],
    `robot` [robot] and `cell` [step, robot]. From a bag it has every step, and `action` and
    `reward` too; otherwise a sample of steps and robots. An absent robot's entries are -1, and
    its reward NaN. `policies` [robot, cell, action] and `distribution` [cell] are the last ones,
    or None. `fields` [task, cell] has the mean reading of each cell, with NaN where there was
    none. `notes` say what is missing or damaged.
    """

    settings: Settings
    metrics: dict[str, Floats]
    steps: dict[str, Any]
    policies: Floats | None
    distribution: Floats | None
    notes: list[str]
    fields: Floats | None = None


def read_run(source: str | Path, *, run: int | None = None) -> Run:
    """Read a run folder or a bag. If a bag holds several runs, choose one by `run`, from 1."""
    path = typed_path(source)
    if is_run_folder(path):
        recording = load_recording(path, run)
        steps = _sampled_steps(recording.frames)
        try:
            if RunFolder(path).bags():
                steps, notes = _steps_and_notes(open_bags(path), run)
                recording.notes += [note for note in notes if note not in recording.notes]
        except (InputError, RunError) as error:
            recording.notes.append(f"The bag was not read: {error}")
    else:
        bags = open_bags(path)
        if run is None and len(bags.spans) > 1:
            raise InputError(f"{path} holds {bags.listing()}. Choose one with run=N.")
        number = 1 if run is None else run
        recording, steps = from_bags(bags, number), _every_step(bags, number, [])
    rows = recording.rows
    metrics = {name: np.array([row[name] for row in rows]) for name in (rows[0] if rows else ())}
    last = recording.policies, recording.distribution
    fields = np.array([each.means for each in recording.maps.of_tasks]) if recording.maps else None
    return Run(recording.settings, metrics, steps, *last, recording.notes, fields)


def _sampled_steps(frames: Frames) -> dict[str, Any]:
    ticks, cells = frames.frames()
    robots = np.arange(cells.shape[1]) * frames.spacing
    return {"tick": np.array(ticks, np.int64), "robot": robots, "cell": cells}


def _steps_and_notes(bags: "BagRuns", run: int | None) -> tuple[dict[str, Any], list[str]]:
    from netmfg_ros.bags.losses import loss_notes

    span, notes = bags.choose(number := run or len(bags.spans)), list[str]()
    steps = _every_step(bags, number, notes)
    gaps = step_gaps(steps["tick"].tolist(), Schedule.of(bags.settings(span)).ticks)
    return steps, notes + gaps + loss_notes(bags, span)


def _every_step(bags: "BagRuns", number: int, notes: list[str]) -> dict[str, Any]:
    """Where a restarted world went over steps again, the later ones stand."""
    settings = bags.settings(span := bags.choose(number))
    states = {state.stamp.tick: state for _, state in bags.messages(span, settings, [State], notes)}
    ticks = sorted(states)
    robots = max([settings.robots, *(int(state.robots.max()) + 1 for state in states.values())])
    cells, actions = np.full((2, len(ticks), robots), -1)
    rewards = np.full(cells.shape, np.nan)
    for row, state in enumerate(map(states.__getitem__, ticks)):
        at = row, state.robots
        cells[at], actions[at], rewards[at] = state.cells, state.actions, state.rewards
    axes = {"tick": np.array(ticks, np.int64), "robot": np.arange(robots)}
    return axes | {"cell": cells, "action": actions, "reward": rewards}
