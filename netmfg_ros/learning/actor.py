"""Drawing actions one tick at a time."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose, pick, uniform


class Actor:
    """Draws for many ticks at once, since NumPy's cost per call is most of a small batch's tick."""

    def __init__(self, batch: Batch) -> None:
        self._keys = batch.keys[Purpose.ACTION]
        self._ahead = max(1, min(256, 20_000 // len(batch)))
        self._first, self._draws = 0, np.empty((0, len(batch)))

    def pick(self, tick: int, chances: Floats) -> Ints:
        """Return an action per robot, given `chances` [robot, action]."""
        if not 0 <= tick - self._first < len(self._draws):
            ticks = np.arange(tick, tick + self._ahead)
            self._first, self._draws = tick, uniform(self._keys, ticks[:, None])
        return pick(chances, self._draws[tick - self._first])
