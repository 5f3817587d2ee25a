"""Counts what a node sends to observers, so that they can tell how much of it they missed."""

from collections import Counter

from netmfg_ros.protocol.messages import SentCounts
from netmfg_ros.protocol.topics import COUNTED, SENT_BEFORE_A_RUN, TOPICS


def is_counted(message: object) -> bool:
    """Leave out the goals and positions from before a run, when observers need not be up yet."""
    if isinstance(message, SENT_BEFORE_A_RUN):
        return message.stamp.epoch > 0
    return type(message) in COUNTED


class SentCounter:
    def __init__(self, session: int) -> None:
        self._session, self._run = session, 0
        self._counts: Counter[str] = Counter()
        self._reported = 0

    def add(self, message: object) -> None:
        if is_counted(message):
            self._counts[TOPICS[type(message)].name] += 1
            self._run = getattr(message, "stamp", (self._run,))[0]

    def report(self, *, final: bool = False) -> SentCounts | None:
        """Return the counts to send, unless they say nothing new."""
        before, self._reported = self._reported, self._counts.total()
        if self._reported == (0 if final else before):
            return None
        return SentCounts(self._session, self._run, dict(self._counts), final)
