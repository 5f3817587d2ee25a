"""The swarm-wide emergency stop, as a count that is odd while the swarm is stopped.

The world and every driver repeat their count in each heartbeat. A stop therefore reaches robots
that start later, and outlives the world, as long as any one of them is running. Anyone may start
or pass on a stop. A release is never passed on, so old news cannot set robots moving.
"""


class _Count:
    """Unless robots are `released_together`, by one world, each counts releases of its own."""

    def __init__(self, *, released_together: bool = True) -> None:
        self.count = self._highest = 0
        self._released_together = released_together

    @property
    def engaged(self) -> bool:
        return self.count % 2 == 1

    def engage(self) -> None:
        """Start a stop. Where some may be released from the last, it needs a count of its own."""
        self.count = (max(self.count, self._highest) + (not self._released_together)) | 1


class EmergencyStop(_Count):
    """The world's side. Its count turns even only by its own `release`."""

    def release(self) -> None:
        """End a stop. With none in force the count still rises, which frees distrusted robots."""
        self.count = (max(self.count, self._highest) | 1) + 1

    def hear_driver(self, count: int) -> None:
        self._highest = max(self._highest, count)
        if self.engaged or (count % 2 and count > self.count):
            self.count = max(self.count, self._highest) | 1


class StopLatch(_Count):
    """A driver's side. It takes a release only from a world that has confirmed the stop.

    Where robots are released one by one, it renews a stop for any whose count is further on, and
    that has never been heard to obey.
    """

    def __init__(self, *, released_together: bool = True) -> None:
        super().__init__(released_together=released_together)
        self._unconfirmed = False
        self._obeyed: dict[int, int] = {}

    def engage(self) -> None:
        super().engage()
        self._unconfirmed = True

    def hear_driver(self, count: int, robot: int = 0) -> None:
        self._highest = max(self._highest, count)
        if count % 2:
            self._obeyed[robot] = max(count, self._obeyed.get(robot, 0))
            if count > self.count:
                self.count, self._unconfirmed = count, True
            return
        unaware = self._obeyed.get(robot, 0) < self.count < count
        if unaware and self.engaged and not self._released_together:
            self.engage()

    def hear_world(self, count: int) -> None:
        if count >= self.count:
            self._unconfirmed &= count % 2 == 0
            self.count = count + self._unconfirmed
