"""Notes on the iterations and steps that a recording lacks."""

import math
from collections.abc import Iterable

from netmfg_ros.analysis.metrics import Row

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
