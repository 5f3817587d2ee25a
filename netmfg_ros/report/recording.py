"""Gathers what a report shows, from a run folder or from bags alone."""

import contextlib
import logging
import math
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from netmfg_ros.analysis.metrics import REGRET, TASK_MEASURES, Row, columns, summary_row
from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.extras import require
from netmfg_ros.common.files import load_arrays
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.motion.fleet.fleet_file import parse_fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.assembler import outcome_of
from netmfg_ros.protocol.topics import FLEET
from netmfg_ros.report.gaps import bag_notes, metric_gaps, observer_notes, step_gaps
from netmfg_ros.settings.load import stored_settings
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.adoptions import Adoptions, Round
from netmfg_ros.storage.field_maps import FieldMaps
from netmfg_ros.storage.frames import Frames
from netmfg_ros.storage.incidents import read_incidents
from netmfg_ros.storage.packed_run import is_packed_run, unpacked_run
from netmfg_ros.storage.paths import Paths
from netmfg_ros.storage.run_folder import RunFolder
from netmfg_ros.world.tally import Activity, Summary

if TYPE_CHECKING:
    from netmfg_ros.bags.runs import BagRuns

_BAG_FILES = ("*.mcap*", "*.db3*")
_KINDS = (
    m.State, m.IterationSummary, m.TaskSummary, m.Report, m.Adoption, m.Metrics, m.TaskMetrics,
    m.Position, m.Readings, Incident,
)  # fmt: skip


@dataclass
class Recording:
    """`policies` is [robot, cell, action]. `notes` say what is missing or damaged."""

    settings: Settings
    frames: Frames
    maps: FieldMaps
    rows: list[Row] = field(default_factory=list)
    policies: Floats | None = None
    distribution: Floats | None = None
    paths: Paths | None = None
    incidents: list[Incident] | None = None
    adoptions: Adoptions = field(default_factory=Adoptions)
    notes: list[str] = field(default_factory=list)


def open_bags(path: Path) -> "BagRuns":
    """Open a bag, or all those of a run folder."""
    require("reading a bag", "mcap", "rosbags")
    from netmfg_ros.bags.runs import BagRuns

    return BagRuns(*RunFolder(path).bags() or [path])


def is_run_folder(path: Path) -> bool:
    """A bag may have been given a config.yaml too."""
    return RunFolder(path).config.is_file() and not any(map(any, map(path.glob, _BAG_FILES)))


def load_recording(path: Path, run: int | None = None) -> Recording:
    """`run` counts from 1. Without it, a bag gives its first run, and a note of any others."""
    folder = RunFolder(path)
    if not path.exists():
        raise InputError(f"{path}: no such run folder or bag")
    if is_packed_run(path):
        with unpacked_run(path) as unpacked:
            return load_recording(unpacked, run)
    if not is_run_folder(path) or run not in (None, 1):
        bags = open_bags(path)
        recording = from_bags(bags, 1 if run is None else run)
        if run is None and len(bags.spans) > 1:
            choice = f"The bag holds {bags.listing()}. This is run 1; choose another with --run."
            logging.getLogger("netmfg").warning(choice)
            recording.notes.insert(0, choice)
        return recording
    settings = stored_settings(folder.config)
    recording = Recording(settings, Frames(settings), FieldMaps(settings), folder.rows())
    if folder.bags() and not folder.is_finished(settings):  # the monitor may have died first
        with contextlib.suppress(InputError):
            recorded = from_bags(bags := open_bags(path), len(bags.spans))
            if len(recorded.rows) > len(recording.rows):
                return recorded
    recording.notes += metric_gaps(recording.rows, settings.iterations) + observer_notes(folder)
    recording.notes += bag_notes(folder, len(recording.rows), Schedule.of(settings).length)
    recording.frames.load(folder.frames)
    recording.maps.load(folder.field_maps)
    recording.adoptions.load(folder.adoptions)
    if folder.paths.exists():
        recording.paths = Paths.load(folder.paths)
    if folder.incidents.exists():
        recording.incidents = read_incidents(folder.incidents)
    if folder.policies.exists():
        stored = load_arrays(folder.policies, "policies", "distribution")
        if stored["policies"].shape[1:] != (settings.grid_width * settings.grid_height, ACTIONS):
            raise InputError(f"{folder.policies} does not fit the grid in {folder.config}")
        recording.policies, recording.distribution = stored["policies"], stored["distribution"]
    return recording


def from_bags(bags: "BagRuns", number: int) -> Recording:
    from netmfg_ros.bags.losses import loss_notes

    settings = bags.settings(span := bags.choose(number))
    recording = Recording(settings, Frames(settings), FieldMaps(settings))
    if settings.fleet and (text := bags.text(span, FLEET)):
        fleet = parse_fleet(text, f"{bags.name}, topic {FLEET}", settings).fleet
        recording.paths = Paths.of(fleet)
    incidents: dict[Incident, None] = {}
    summaries: dict[int, Summary] = {}
    activities: dict[int, Activity] = {}
    measured: dict[int, Row] = defaultdict(dict)
    length = Schedule.of(settings).length
    reports: dict[m.Stamp, dict[int, m.Report]] = {}
    ticks: set[int] = set()
    for time, message in bags.messages(span, settings, _KINDS, recording.notes):
        match message:
            case Incident():
                incidents[message] = None
            case m.Position(beacon=beacon) if recording.paths and beacon.robot < settings.robots:
                pose = Pose(beacon.x, beacon.y, beacon.heading)
                recording.paths.add(int(beacon.robot), time, pose)
            case m.State(stamp, robots, cells):
                ticks.add(stamp.tick)
                recording.frames.add(stamp.tick, robots, cells[None])
                if recording.paths:
                    recording.paths.reach(time, stamp.tick)
            case m.Readings(stamp, _, cells, readings):
                recording.maps.add(stamp.tick, cells, readings)
            case m.IterationSummary(_, summary):
                summaries[summary.iteration] = summary
            case m.TaskSummary(stamp, activity):
                activities[stamp.tick // length - 1] = activity
                recording.frames.want(stamp.tick // length - 1, activity.wanted)
            case m.Metrics(stamp, row) | m.TaskMetrics(stamp, row):
                measured[stamp.tick // length - 1] |= row
            case m.Adoption(stamp, robots, sources):
                recording.adoptions.add(Round(stamp.tick, robots, sources))
            case m.Report(stamp, robots):
                reports.setdefault(stamp, {})[int(robots[0])] = message
                if len(reports) > 2:
                    del reports[min(reports)]
    rows = {
        k: summary_row(s, activities.get(k, Activity()), settings) for k, s in summaries.items()
    }
    rows |= {k: rows.get(k, {}) | row for k, row in measured.items() if k in rows or "steps" in row}
    names = [name for name in columns(settings) if activities or name not in TASK_MEASURES]
    if not any(REGRET in row for row in measured.values()):
        names.remove(REGRET)
    if settings.fleet and activities:  # bags from before there were tasks hold no incidents either
        recording.incidents = list(incidents)
    recording.rows = [{name: rows[k].get(name, math.nan) for name in names} for k in sorted(rows)]
    recording.notes += metric_gaps(recording.rows, settings.iterations)
    recording.notes += step_gaps(ticks, Schedule.of(settings).ticks) + loss_notes(bags, span)
    if summaries and reports:
        # The newest reports may be incomplete, if the recording ended among them.
        best = max(reports, key=lambda stamp: (len(reports[stamp]), stamp))
        outcome = outcome_of(summaries[max(summaries)], Activity(), list(reports[best].values()))
        recording.policies, recording.distribution = outcome.policies, outcome.summary.distribution
    return recording
