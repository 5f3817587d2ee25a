"""The clock by which a node tells how long another has been silent."""

_LONGEST_TURN = 0.25


class TimeoutClock:
    """`listened` counts only the seconds in which this process was listening.

    Time spent frozen, suspended or busy therefore never makes others look silent. `now` also
    runs no faster than a fleet's simulated clock, which may be slow or stand still, since drivers
    speak by that.
    """

    def __init__(self, wall: float) -> None:
        self.now = self.listened = 0.0
        self._wall = wall
        self._simulated = self._simulated_ahead = 0.0

    def advance(self, wall: float, simulated: float = 0.0) -> None:
        """`simulated` is the fleet's simulated time, or 0 if there is none so far."""
        passed, self._wall = min(wall - self._wall, _LONGEST_TURN), wall
        self.listened += passed
        if simulated:
            ahead = min(self._simulated_ahead + abs(simulated - self._simulated), _LONGEST_TURN)
            passed = min(passed, ahead)
            self._simulated, self._simulated_ahead = simulated, ahead - passed
        self.now += passed
