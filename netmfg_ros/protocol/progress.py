"""How far a swarm has come, when each robot keeps its own tick."""

import math
from collections.abc import Iterable

_DEAD = 12
"""Timeouts of silence after which an agent is taken for dead, and not for out of reach."""
_Report = tuple[int, int, float]


def _median(reports: Iterable[_Report]) -> int:
    """Return the most that over half of the robots have reached."""
    ranked = sorted(reports, reverse=True)
    behind = sum(count for _, count, _ in ranked) / 2
    for tick, count, _ in ranked:
        if (behind := behind - count) < 0:
            return tick
    return 0


class Progress:
    """`tick` goes up with the median tick of the robots that were heard within `timeout`.

    Silence never advances it. It does not leap when slow robots fall silent, and it stands while
    most are. It reaches `last` only once over half of all robots have, silent ones included.
    """

    def __init__(self, *, timeout: float, last: float = math.inf) -> None:
        self.tick = 0
        self._timeout, self._last = timeout, last
        self._reports: dict[int, _Report] = {}
        self._heard: set[int] = set()
        #: The ticks by which the median has risen only because some fell silent.
        self._lead = 0

    def hear(self, first: int, count: int, tick: int, now: float) -> None:
        if count > 1 and self._reports.get(first, (0, 1, 0))[1] != count:  # regrouped
            self._reports = {k: v for k, v in self._reports.items() if not 0 < k - first < count}
        self._reports[first] = tick, count, now

    def present(self, now: float) -> list[int]:
        """Return the first robot of each agent that is still heard."""
        return sorted(k for k, report in self._reports.items() if now - report[2] <= self._timeout)

    @property
    def robots(self) -> int:
        """How many robots are in the run, heard or not."""
        return sum(count for _, count, _ in self._reports.values())

    def update(self, now: float) -> int:
        before, self._heard = self._heard, set(self.present(now))
        heard = [self._reports[first] for first in self._heard]
        median, outnumbered = _median(heard), False
        if len(heard) < len(self._reports):
            oldest = now - _DEAD * self._timeout
            self._reports = {k: v for k, v in self._reports.items() if v[2] >= oldest}
            outnumbered = 2 * sum(count for _, count, _ in heard) < self.robots
        if outnumbered or before - self._heard:
            self._lead = max(median - self.tick, 0)
        elif self._heard - before:
            self._lead = min(self._lead, max(median - self.tick, 0))
        elif self._lead and len(heard) == len(self._reports):  # catch up, at twice the pace
            self._lead -= min(max(median - self._lead - self.tick, 0), self._lead)
        tick = median - self._lead
        if tick >= self._last > _median(self._reports.values()):
            tick = int(self._last) - 1
        self.tick = max(self.tick, tick)
        return self.tick
