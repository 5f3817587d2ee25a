"""Takes single fixes out of the product, to show that the search then finds their faults."""

import math
from contextlib import contextmanager
from unittest.mock import patch

from search import faults

from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.laser.laser import Laser
from netmfg_ros.protocol import progress
from netmfg_ros.protocol.emergency import StopLatch


@contextmanager
def early_end():
    """Robots that fall silent are forgotten at once, and the median leaps."""

    def update(self, now):
        heard = [self._reports[first] for first in self.present(now)]
        self.tick = max(self.tick, progress._median(heard))
        return self.tick

    with patch.object(progress.Progress, "update", update):
        yield


@contextmanager
def stop_that_does_not_spread():
    """A driver never renews a stop for robots whose counts are further on."""
    make = StopLatch.__init__
    with patch.object(StopLatch, "__init__", lambda self, released_together: make(self)):
        yield


@contextmanager
def blind_laser():
    """A beam that gives no range means free floor."""
    hear = Laser.hear

    def hear_as_free(self, scan, *rest):
        ranges = scan.ranges.copy()
        ranges[~(ranges > 0) | (ranges == math.inf)] = 0.9 * scan.range_max
        hear(self, scan._replace(ranges=ranges), *rest)

    with patch.object(Laser, "hear", hear_as_free):
        yield


@contextmanager
def carried_robot():
    """A robot in doubt is avoided only where it was last trusted."""
    with patch.object(Beacon, "second_place", None):
        yield


#: Each revert, and the kinds of fault that bear on it.
REVERTS = {
    "early_end": (early_end, [faults.cut, faults.pause]),
    "stop": (stop_that_does_not_spread, [faults.stop, faults.kill, faults.cut]),
    "blind_laser": (blind_laser, [faults.wrong_scan]),
    "carried_robot": (carried_robot, [faults.move_by_hand]),
}
