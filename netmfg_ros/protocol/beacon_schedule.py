"""Which of a driver's positions the other robots need to hear."""

from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.protocol.messages import Position


class BeaconSchedule:
    """One in each `beacon_period` does, and any that says more than where the robot has got to."""

    def __init__(self, fleet: Fleet) -> None:
        self._steps = round(fleet.beacon_period / fleet.settings.period)
        self._said: object = None
        self._skipped = 0

    def is_due(self, p: Position) -> bool:
        """Call it once per control step."""
        state = p.beacon.mobile, p.beacon.driving, bool(p.beacon.second_place), p.verified
        before, self._said = self._said, (*state, p.emergency, p.stop, p.arrived and p.stamp)
        self._skipped = (self._skipped + 1) % self._steps if self._said == before else 0
        return not self._skipped
