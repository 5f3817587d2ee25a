"""Notes on the iterations, steps and messages that a recording lacks."""

import math
from collections.abc import Iterable
from pathlib import Path

import yaml

from netmfg_ros.analysis.metrics import Row
from netmfg_ros.common.errors import InputError
from netmfg_ros.protocol.messages import State
from netmfg_ros.protocol.topics import TOPICS
from netmfg_ros.storage.losses import read_losses
from netmfg_ros.storage.run_folder import RunFolder

_MOST_RANGES = 8


def metric_gaps(rows: list[Row], iterations: int) -> list[str]:
    notes = []
    if missing := _missing((int(row["iteration"]) for row in rows), iterations):
        notes.append(
            f"This holds {len(rows):,} of the run's {iterations:,} iterations. "
            f"Missing, counted from 0: {_listed(missing)}."
        )
    if blank := [int(row["iteration"]) for row in rows if math.isnan(row["exploitability"])]:
        notes.append(
            "The metrics that need the robots' policies, such as exploitability, are missing "
            f"in these iterations: {_listed(_ranges(blank))}."
        )
    return notes


def step_gaps(ticks: Iterable[int], total: int) -> list[str]:
    if not (missing := _missing(ticks, total)):
        return []
    count = sum(map(len, missing))
    return [f"The bag lacks {count:,} of the run's {total:,} steps: {_listed(missing)}."]


def observer_notes(folder: RunFolder) -> list[str]:
    """Return what a folder's observers knew that they had lost."""
    try:
        return [note for losses in read_losses(folder.losses) for note in losses.notes()]
    except InputError as error:
        return [f"It is not known whether messages were lost. {error}"]


def bag_notes(folder: RunFolder, rows: int, steps_per_row: int) -> list[str]:
    """Check the bags' metadata, since a recorder that died or froze cannot tell what it lost."""
    counts = {bag.name: _recorded_steps(bag) for bag in folder.bags()}
    if unclosed := [name for name, count in counts.items() if count is None]:
        return [f"{name}/ was not closed, so it may lack its end." for name in unclosed]
    recorded = sum(filter(None, counts.values()))
    if (
        counts and rows > 1 and recorded <= (rows - 1) * steps_per_row
    ):  # the first row may be of a part
        return [f"The bag holds {recorded:,} steps, and metrics.csv {rows * steps_per_row:,}."]
    return []


def _recorded_steps(bag: Path) -> int | None:
    try:
        described = yaml.safe_load((bag / "metadata.yaml").read_text())
        return sum(
            int(topic["message_count"])
            for topic in described["rosbag2_bagfile_information"]["topics_with_message_count"]
            if topic["topic_metadata"]["name"].endswith(f"/{TOPICS[State].name}")
        )
    except (OSError, ValueError, TypeError, KeyError, AttributeError, yaml.YAMLError):
        return None


def _missing(present: Iterable[int], total: int) -> list[range]:
    found = _ranges(number for number in present if number < total)
    starts, stops = [0, *(r.stop for r in found)], [*(r.start for r in found), total]
    return [gap for gap in map(range, starts, stops) if gap]


def _ranges(numbers: Iterable[int]) -> list[range]:
    ranges: list[range] = []
    for number in sorted(set(numbers)):
        start = ranges.pop().start if ranges and ranges[-1].stop == number else number
        ranges.append(range(start, number + 1))
    return ranges


def _listed(ranges: list[range]) -> str:
    parts = [f"{r[0]}" if len(r) == 1 else f"{r[0]} to {r[-1]}" for r in ranges[:_MOST_RANGES]]
    more = sum(map(len, ranges[_MOST_RANGES:]))
    return ", ".join(parts) + f", and {more:,} more" * bool(more)
