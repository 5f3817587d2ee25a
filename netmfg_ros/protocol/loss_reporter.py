"""Decides when an observer speaks of what it has lost."""

import math

from netmfg_ros.protocol.loss_counter import LossCounter
from netmfg_ros.storage.losses import Losses

_CHECK_PERIOD = 1.0
_REPORT_PERIOD = 10.0


class LossReporter:
    """A message counts as lost once two checks have missed it, since DDS may yet resend it."""

    def __init__(self, role: str, session: int) -> None:
        self.counter = LossCounter()
        self.latest = Losses(role, session, 0, {}, {})
        self._since = 0
        self._missing: dict[str, int] = {}
        self._checked = self._reported = -math.inf

    def join_at(self, tick: int) -> None:
        self._since, self.counter.joined_late = tick, tick > 0

    def report(self, now: float, *, final: bool = False) -> Losses | None:
        """Return the losses, if they have changed and it is time to say so."""
        if not final and now - self._checked < _CHECK_PERIOD:
            return None
        before, self._missing, self._checked = self._missing, self.counter.lost(), now
        lost = {
            topic: count if final else min(count, before[topic])
            for topic, count in self._missing.items()
            if final or topic in before
        }
        sent = {topic: count for topic, count in self.counter.sent().items() if topic in lost}
        losses = Losses(self.latest.role, self.latest.session, self._since, lost, sent)
        if final:
            due = losses != self.latest
        else:
            changed = (lost, self._since) != (self.latest.lost, self.latest.since)
            due = changed and now - self._reported >= _REPORT_PERIOD
        if due:
            self.latest, self._reported = losses, now
        return losses if due else None
