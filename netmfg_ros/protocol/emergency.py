"""The swarm-wide emergency stop, as a count that is odd while the swarm is stopped.

The world and every driver repeat their count in each heartbeat. A stop therefore reaches robots
that start later, and outlives the world, as long as any one of them is running. Anyone may start
or pass on a stop. A release is never passed on, so old news cannot set robots moving.
"""


class _Count:
    count = 0

    @property
    def engaged(self) -> bool:
        return self.count % 2 == 1


class EmergencyStop(_Count):
    """The world's side. Its count turns even only by its own `release`."""

    _highest = 0

    def engage(self) -> None:
        self.count = max(self.count, self._highest) | 1

    def release(self) -> None:
        """End a stop. With none in force the count still rises, which frees distrusted robots."""
        self.count = (max(self.count, self._highest) | 1) + 1

    def hear_driver(self, count: int) -> None:
        self._highest = max(self._highest, count)
        if self.engaged or (count % 2 and count > self.count):
            self.engage()


class StopLatch(_Count):
    """A driver's side. It takes a release only from a world that has confirmed the stop."""

    _unconfirmed = False
    _highest = 0

    def engage(self) -> None:
        self.count = max(self.count, self._highest) | 1
        self._unconfirmed = True

    def hear_driver(self, count: int) -> None:
        self._highest = max(self._highest, count)
        if count % 2 and count > self.count:
            self.count, self._unconfirmed = count, True

    def hear_world(self, count: int) -> None:
        if count >= self.count:
            self._unconfirmed &= count % 2 == 0
            self.count = count + self._unconfirmed
