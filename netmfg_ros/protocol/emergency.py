"""The swarm-wide emergency stop, as a count that every node passes on."""


class EmergencyStop:
    """An odd count means stopped. The highest count wins, so old news never releases a stop.

    The world and every driver repeat their count in each heartbeat. A stop therefore reaches
    robots that start later, and outlives the world, as long as any one of them is running.
    """

    def __init__(self) -> None:
        self.count = 0
        self._unconfirmed = False

    @property
    def engaged(self) -> bool:
        return self.count % 2 == 1

    def engage(self) -> None:
        if not self.engaged:
            self.count += 1
            self._unconfirmed = True

    def release(self) -> None:
        self.count += self.engaged
        self._unconfirmed = False

    def hear(self, count: int) -> None:
        if count >= self.count:
            self.count = count
            if self.engaged:
                self._unconfirmed = False
            elif self._unconfirmed:  # we were behind, and this release is older than our stop
                self.count += 1
