"""Works out when a message was sent, however long it then lay in an observer's queue."""

import bisect
from collections import deque

_PASSES = 10


class MessageTimes:
    """All times are in nanoseconds. Call `begin_pass` each time before the queues are emptied.

    The sender's stamp is believed as far as this host's clock bears it out: a message was not sent
    after it arrived, nor before the queues were emptied ten passes ago. So a robot whose clock is
    wrong cannot spoil a recording, and an observer that was held up still gets the true times.
    """

    def __init__(self, wall: int) -> None:
        self._passes = deque([wall], maxlen=_PASSES)
        self._clock: list[tuple[int, int]] = []

    def begin_pass(self, wall: int) -> None:
        self._passes.append(wall)
        del self._clock[: max(self._clock_index(self._passes[0]), 0)]

    def wall_time(self, sent: int, arrived: int) -> int:
        """`sent` is by the sender's clock, or 0 if the middleware does not say."""
        return min(max(sent, self._passes[0]), arrived) if sent else arrived

    @property
    def has_clock(self) -> bool:
        return bool(self._clock)

    def on_clock(self, wall: int, simulated: int) -> None:
        bisect.insort(self._clock, (wall, simulated))

    def simulated_time(self, wall: int) -> int:
        """Return what /clock last said before `wall`, or else the first that it said."""
        return self._clock[max(self._clock_index(wall), 0)][1] if self._clock else 0

    def _clock_index(self, wall: int) -> int:
        return bisect.bisect_right(self._clock, wall, key=lambda entry: entry[0]) - 1
