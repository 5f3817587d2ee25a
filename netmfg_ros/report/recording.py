"""Gathers what a report shows, from a run folder or from bags alone.

The settings in a bag are only read: a game that they name is never loaded.
"""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from netmfg_ros.analysis.metrics import TASK_MEASURES, Row, columns, summary_row
from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.extras import require
from netmfg_ros.common.files import load_arrays
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.motion.fleet.fleet_file import parse_fleet
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.assembler import outcome_of
from netmfg_ros.protocol.topics import FLEET, SETTINGS, TOPICS
from netmfg_ros.protocol.wire import Decoder, decode_text
from netmfg_ros.settings.load import settings_from_text, stored_settings
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.adoptions import Adoptions, Round
from netmfg_ros.storage.frames import Frames
from netmfg_ros.storage.incidents import read_incidents
from netmfg_ros.storage.paths import Paths
from netmfg_ros.storage.run_folder import RunFolder
from netmfg_ros.world.tally import Activity, Summary

_KINDS = {
    TOPICS[kind].name: kind
    for kind in (
        m.State,
        m.IterationSummary,
        m.TaskSummary,
        m.Report,
        m.Adoption,
        m.Metrics,
        m.TaskMetrics,
    )
}


@dataclass
class Recording:
    """`policies` is [robot, cell, action]. `notes` say what is missing or damaged."""

    settings: Settings
    frames: Frames
    rows: list[Row] = field(default_factory=list)
    policies: Floats | None = None
    distribution: Floats | None = None
    paths: Paths | None = None
    incidents: list[Incident] | None = None
    adoptions: Adoptions = field(default_factory=Adoptions)
    notes: list[str] = field(default_factory=list)


def load_recording(path: Path) -> Recording:
    folder = RunFolder(path)
    if not path.exists():
        raise InputError(f"{path}: no such run folder or bag")
    if not folder.config.is_file():
        return _from_bags(folder.bags() if folder.bags() else [path])
    settings = stored_settings(folder.config)
    recording = Recording(settings, Frames(settings), folder.rows())
    if folder.bags() and not folder.is_finished(settings):  # the monitor may have died first
        with contextlib.suppress(InputError):
            recorded = _from_bags(folder.bags())
            if len(recorded.rows) > len(recording.rows):
                return recorded
    recording.frames.load(folder.frames)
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


def _messages(
    bags: list[Path], roles: list[str], notes: list[str]
) -> Iterator[tuple[str, float, Any]]:
    """Yield the decoded messages of topics with these roles, whatever their namespace."""
    require("reading a bag", "mcap", "rosbags")
    from netmfg_ros.bags.reader import BagReader
    from netmfg_ros.bags.writer import ROLE, standard_types

    undecodable = 0
    for bag in bags:
        reader = BagReader(bag)
        for source, nanoseconds, data in reader:
            name = "/" + source.metadata.get(ROLE, source.name)
            for role in (role for role in roles if name.endswith(f"/{role}")):
                try:
                    message = standard_types().deserialize_cdr(data, source.kind)
                except Exception:  # rosbags has no one error for bytes that do not fit the type
                    undecodable += 1
                else:
                    yield role, nanoseconds / 1e9, message
        notes += [f"{file.name} was cut short. This is what it holds." for file in reader.damaged]
    if undecodable:
        notes.append(f"{undecodable} recorded messages could not be decoded.")


def _first_text(bags: list[Path], role: str) -> str:
    texts = (getattr(message, "data", None) for _, _, message in _messages(bags, [role], []))
    return next((text for text in texts if isinstance(text, str)), "")


def _decoded(decoder: Decoder, kind: type, raw: Any) -> Any:
    try:
        return decoder.table(kind, np.asarray(raw.data, np.float64).ravel())
    except (m.Dropped, AttributeError, ValueError):
        return None


def _paths(bags: list[Path], settings: Settings) -> Paths | None:
    if not (settings.fleet and (text := _first_text(bags, FLEET))):
        return None
    paths = Paths(parse_fleet(text, f"{bags[0]}, topic {FLEET}", settings).fleet.arena)
    decoder = Decoder(settings)
    for _, time, raw in _messages(bags, [TOPICS[m.Position].name], []):
        if (
            position := _decoded(decoder, m.Position, raw)
        ) and position.beacon.robot < settings.robots:
            paths.add(int(position.beacon.robot), time, position.beacon.x, position.beacon.y)
    return paths


def _incidents(bags: list[Path]) -> list[Incident]:
    found = []
    for _, _, raw in _messages(bags, [TOPICS[Incident].name], []):
        with contextlib.suppress(m.Dropped, AttributeError, TypeError):
            found.append(decode_text(Incident, raw.data))
    return list(dict.fromkeys(found))


def _from_bags(bags: list[Path]) -> Recording:
    if not (text := _first_text(bags, SETTINGS)):
        raise InputError(f"{bags[0]} has no '{SETTINGS}' topic, so it is not a bag of netmfg_ros")
    settings = settings_from_text(text, f"{bags[0]}, topic {SETTINGS}")
    recording, decoder = Recording(settings, Frames(settings)), Decoder(settings)
    summaries: dict[int, Summary] = {}
    activities: dict[int, Activity] = {}
    measured: dict[int, Row] = defaultdict(dict)
    length = Schedule.of(settings).length
    reports: dict[m.Stamp, dict[int, m.Report]] = {}
    run = 0
    for role, _, raw in _messages(bags, list(_KINDS), recording.notes):
        if not (message := _decoded(decoder, _KINDS[role], raw)):
            continue
        run = run or message.stamp.run
        match message if message.stamp.run == run else None:
            case m.State(stamp, robots, cells):
                recording.frames.add(stamp.tick, robots, cells[None])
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
    recording.paths = _paths(bags, settings)
    if settings.fleet and activities:  # bags from before there were tasks hold no incidents either
        recording.incidents = _incidents(bags)
    recording.rows = [{name: rows[k].get(name, math.nan) for name in names} for k in sorted(rows)]
    if summaries and reports:
        # The newest reports may be incomplete, if the recording ended among them.
        best = max(reports, key=lambda stamp: (len(reports[stamp]), stamp))
        outcome = outcome_of(summaries[max(summaries)], Activity(), list(reports[best].values()))
        recording.policies, recording.distribution = outcome.policies, outcome.summary.distribution
    return recording
