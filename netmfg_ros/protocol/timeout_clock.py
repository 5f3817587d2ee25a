"""The clock by which a node tells how long another has been silent."""

_LONGEST_TURN = 0.25
_STANDSTILL = 0.1


class TimeoutClock:
    """`listened` counts only the seconds in which this process was listening.

    Time spent frozen, suspended or busy therefore never makes others look silent. `now` also
    leaves out the time in which a fleet's simulated clock stood still, as it does for a slow
    observer, since drivers then have nothing to say.
    """

    def __init__(self, wall: float) -> None:
        self.now = self.listened = 0.0
        self._wall = wall
        self._simulated = self._simulated_since = 0.0

    def advance(self, wall: float, simulated: float = 0.0) -> None:
        """`simulated` is the fleet's simulated time, or 0 if there is none so far."""
        passed, self._wall = min(wall - self._wall, _LONGEST_TURN), wall
        self.listened += passed
        if simulated != self._simulated:
            self._simulated, self._simulated_since = simulated, self.listened
        if not simulated or self.listened - self._simulated_since <= _STANDSTILL:
            self.now += passed
