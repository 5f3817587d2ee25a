"""In which directions a laser can see, and in which its robot may therefore drive."""

from functools import cached_property

import numpy as np

from netmfg_ros.common.arrays import Bools
from netmfg_ros.motion.laser.beams import Beams
from netmfg_ros.motion.laser.sectors import DEGREES, sectors_holding, wide, widened

BLIND_SECTOR = 13
"""The least degrees of a gap that counts. Narrower ones are dropped beams, or a thin post."""
_LEAST_ECHO = 3
"""Degrees. A narrower echo may be noise."""
_AHEAD, _BESIDE = 10, 75
"""Degrees on each side of the way that must be in sight, and that must be free of faults."""


class Coverage:
    """All sets of directions are from the robot's nose. `trusted` is that of `BeamTrust`."""

    def __init__(self, beams: Beams, trusted: Bools) -> None:
        self._beams = beams
        self._unknown = unknown = ~(beams.echo | (beams.no_echo & trusted))
        self._gaps = wide(unknown, BLIND_SECTOR)
        self.in_sight = ~self._gaps
        seen = int(np.count_nonzero(self.in_sight))
        if DEGREES - np.count_nonzero(unknown) < seen / 2:  # more gaps than beams
            self._gaps, self.in_sight, seen = np.ones_like(unknown), np.zeros_like(unknown), 0
        self.all_round = seen == DEGREES
        self.is_blind = not seen

    @cached_property
    def faulty(self) -> Bools:
        """The blind sectors that are neither outside the field of view nor declared."""
        return wide(self._gaps & self._beams.layout.unshadowed, BLIND_SECTOR)

    @cached_property
    def ways(self) -> Bools:
        """The directions in which the robot may drive."""
        return ~(widened(self._gaps, _AHEAD) | widened(self.faulty, _BESIDE))

    @property
    def may_improve(self) -> bool:
        """Whether turning may give an echo to beams that have yet to show that they work."""
        beams = self._beams
        if not (beams.no_echo & self._unknown & self._gaps).any():
            return False
        return bool(beams.echo.any() or wide(~beams.layout.unshadowed, _LEAST_ECHO).any())


class BeamTrust:
    """Which beams have shown that they work, so that no echo from them means a clear floor.

    A covered laser and an empty hall send the same ranges. So a beam is trusted once it has had
    an echo, and until it loses one that should still be there.
    """

    def __init__(self, *, open_floor: bool) -> None:
        self._open_floor = open_floor
        self.trusted = np.full(DEGREES, open_floor)

    def learn(self, beams: Beams) -> None:
        if not self.trusted.all():
            self.trusted |= widened(wide(beams.echo, _LEAST_ECHO), 2)

    def compare(self, beams: Beams, fixed: Bools, any_: Bools) -> None:
        """Take the directions in which `fixed` things, and `any_` things, should give an echo."""
        if self._open_floor:
            return
        if not beams.echo.any():
            # What stood at the edge of the field of view may just have left it.
            inner = ~widened(~beams.layout.unshadowed, BLIND_SECTOR)
            self.trusted &= np.count_nonzero(any_ & inner) < _LEAST_ECHO
        self.trusted &= ~sectors_holding(~beams.echo, fixed, BLIND_SECTOR)
