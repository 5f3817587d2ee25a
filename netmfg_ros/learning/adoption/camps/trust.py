"""How readily each robot moves on a report that nobody has confirmed."""

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.offers import RewardReports

_SHORTFALL = 0.6
"""A robot that earns less than this part of what it was led to expect has been misled."""
_DECAY, _RECOVERY = 0.25, 0.02
"""What is left of its trust then, and how much returns per round."""
_SINGLE_SOURCE = 0.7
"""The part of its trust that a robot has in a cell that only one other reports."""


class Trust:
    def __init__(self, robots: int) -> None:
        self._trust, self._expected = np.ones(robots), np.zeros(robots)

    def arrays(self) -> dict[str, object]:
        """Return what goes into checkpoints, under the names that stored ones have."""
        return {"faith": self._trust, "promised": self._expected}

    def follows(
        self, rows: Ints, expected: Floats, *, confirmed: Bools, sources: Ints, draws: Floats
    ) -> Bools:
        """Say which of `rows` go to a cell that so many `sources` report to pay as `expected`."""
        going = confirmed | (draws < self._trust[rows] * np.where(sources < 2, _SINGLE_SOURCE, 1))
        self._expected[rows[going]] = (expected * ~confirmed)[going]
        return going

    def update(self, own: RewardReports, camps: Ints) -> None:
        """Compare what robots that went to an unconfirmed cell earn with what they were told."""
        arrived = (self._expected > 0) & (own.cell == camps)
        misled = arrived & (own.reward < _SHORTFALL * self._expected)
        recovered = np.minimum(self._trust + _RECOVERY * (own.camp >= 0), 1.0)
        self._trust[:] = np.where(misled, _DECAY * self._trust, recovered)
        self._expected[arrived] = 0.0
