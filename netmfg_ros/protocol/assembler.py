"""Joins the world's summary of an iteration with the policies that agents report for it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from netmfg_ros.analysis.metrics import Outcome
from netmfg_ros.protocol.messages import Dropped, IterationSummary, Report, Stamp, TaskSummary
from netmfg_ros.world.tally import Activity, Summary

_MOST_OPEN = 10_000


def outcome_of(summary: Summary, activity: Activity, reports: list[Report]) -> Outcome:
    parts = sorted(reports, key=lambda report: int(report.robots[0]))
    return Outcome(
        summary,
        activity,
        np.concatenate([part.robots for part in parts]),
        np.concatenate([part.cells for part in parts]),
        np.concatenate([part.policies for part in parts]),
    )


@dataclass
class _Open:
    since: float
    summary: Summary | None = None
    activity: Activity | None = None
    reports: dict[int, Report] = field(default_factory=dict)

    def is_whole(self) -> bool:
        reported = sum(len(report.robots) for report in self.reports.values())
        return bool(self.summary and self.activity and reported >= self.summary.robots)


class Assembler:
    """Hands iterations out in order. One that stays incomplete goes out after `timeout`."""

    def __init__(self, *, timeout: float) -> None:
        self.run = 0
        """The run to listen to. Until it is known, all is kept."""
        self._timeout = timeout
        self._open: dict[Stamp, _Open] = {}
        self._done = Stamp(0, 0, 0)

    def __len__(self) -> int:
        return len(self._open)

    def _slot(self, stamp: Stamp, now: float) -> _Open:
        if self.run and stamp.run != self.run:
            raise Dropped("other_run")
        if (stamp.run == self._done.run and stamp <= self._done) or len(self._open) >= _MOST_OPEN:
            raise Dropped("late")
        return self._open.setdefault(stamp, _Open(now))

    def on_summary(self, message: IterationSummary, now: float) -> None:
        slot = self._slot(message.stamp, now)
        if slot.summary:
            raise Dropped("repeated")
        slot.summary = message.summary

    def on_task(self, message: TaskSummary, now: float) -> None:
        slot = self._slot(message.stamp, now)
        if slot.activity:
            raise Dropped("repeated")
        slot.activity = message.activity

    def on_report(self, report: Report, now: float) -> None:
        slot = self._slot(report.stamp, now)
        if slot.reports.setdefault(int(report.robots[0]), report) is not report:
            raise Dropped("repeated")

    def ready(self, now: float) -> Iterator[tuple[Stamp, Summary, Activity, Outcome | None]]:
        """Yield the iterations that are due, with no outcome if no policy arrived."""
        while self.run and self._open:
            stamp = min(self._open)
            slot = self._open[stamp]
            if not slot.is_whole() and now - slot.since < self._timeout:
                return
            del self._open[stamp]
            if slot.summary and stamp.run == self.run:
                self._done, reports = stamp, list(slot.reports.values())
                known = slot.summary, slot.activity or Activity()
                yield stamp, *known, outcome_of(*known, reports) if reports else None
