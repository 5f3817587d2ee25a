"""Holds what senders say that they have sent against what has arrived."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from netmfg_ros.protocol.messages import SentCounts

_SILENCE = 2.5
"""Seconds. A sender repeats its counts every second while they grow, and lingers two at its end."""


@dataclass
class _Sender:
    latest: SentCounts
    heard: float
    baseline: SentCounts | None = None
    """The second counts that were heard. The first may be from long before anyone listened."""


class LossCounter:
    """Counts lag behind the messages by up to a second, so a loss is never overstated for long.

    Set `joined_late` to leave out what was sent before this process listened.
    """

    def __init__(self) -> None:
        self.joined_late = False
        self._arrived: Counter[str] = Counter()
        self._senders: dict[int, _Sender] = {}

    def watch(self, topic: str) -> None:
        self._arrived[topic] += 0

    def add(self, topic: str) -> None:
        self._arrived[topic] += 1

    def on_counts(self, counts: SentCounts, now: float) -> None:
        if not (sender := self._senders.get(counts.session)):
            self._senders[counts.session] = _Sender(counts, now)
        elif sum(counts.counts.values()) >= sum(sender.latest.counts.values()):
            sender.latest, sender.heard, sender.baseline = counts, now, sender.baseline or counts

    def _watched_senders(self) -> Iterator[_Sender]:
        return (s for s in self._senders.values() if self._arrived.keys() & s.latest.counts)

    def sent(self) -> dict[str, int]:
        total: Counter[str] = Counter()
        for sender in self._watched_senders():
            total.update(sender.latest.counts)
            if self.joined_late:
                total.subtract((sender.baseline or sender.latest).counts)
        return {topic: total[topic] for topic in self._arrived}

    def lost(self) -> dict[str, int]:
        return dict(Counter(self.sent()) - self._arrived)

    def is_settled(self, now: float) -> bool:
        """Say whether no more is to come: all senders have ended or fallen silent."""
        recent = [s for s in self._watched_senders() if now - s.heard < _SILENCE]
        return not recent or (all(s.latest.final for s in recent) and not self.lost())
