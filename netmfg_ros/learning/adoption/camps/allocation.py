"""How many robots each cell should hold, by what a listener knows."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.adoption.camps import crowding
from netmfg_ros.learning.adoption.camps.survey import Survey

_MOST_GROWTH = 4
"""The most that a camp may grow by in a round, as a factor."""
_MOST_EXTRAPOLATION = 2
"""How far beyond the measured part of the curve a camp may grow, as a factor."""
_HYSTERESIS = 0.25
"""A move must gain this part of the difference that one robot makes, since the curve errs."""
_LEAST_GAIN = 0.002
"""And at least this, in ln(reward)."""
_GATHERING_DISCOUNT = 0.3
"""If all should gather, this part of the gain expected from growing is not counted."""
_CHANGES = np.unique((1.1 ** np.arange(125)).astype(np.int64))
"""The changes in a camp's size that are weighed: each of the small ones, and some large ones."""


class Allocation:
    """Shares `robots` among the `places` that pay, so that the worst off earns as much as can be.

    Every place has a slot for each robot that it could hold, worth what the place would then pay.
    Where more robots raise the reward, a slot is worth what it will pay once they have come. The
    best slots are taken. `counts` is [place].
    """

    def __init__(self, known: Survey, places: Ints, robots: int) -> None:
        heads, self._members, self._robots = known.heads[places], known.members[places], robots
        self._curve = crowding.UnimodalCurve(known.slopes, max(robots, int(heads.max())))
        measured = crowding.largest_known(known.slopes)
        limits = np.minimum(
            _MOST_GROWTH * heads + 2, min(_MOST_EXTRAPOLATION * max(measured, heads.max()), robots)
        )
        self._limits = np.maximum(np.where(heads > 0, limits, 1), self._members)
        self._log_reward_alone = np.log(known.rewards[places]) - self._curve(heads)
        self._best_size = np.minimum(self._curve.peak, self._limits)
        # A small camp is judged by what it can grow into, as far as the curve has been measured.
        self._target_sizes = np.maximum(
            self._best_size, min(self._curve.peak, measured, robots) * (heads > 0)
        )
        self.counts = self._fill()

    def rewards(self, counts: Ints) -> Floats:
        """Return what each place would pay with `counts` [place] robots."""
        return np.exp(np.minimum(self._log_reward_alone + self._curve(counts), 0.0))

    def rewards_once_grown(self) -> Floats:
        """Return what each place is expected to pay once it has grown."""
        return self.rewards(
            np.where(
                self.counts < self._limits, self.counts, np.maximum(self.counts, self._target_sizes)
            )
        )

    def _ranked_slots(self) -> tuple[Ints, Ints]:
        """Return blocks of slots, the best first, as their places and their sizes."""
        changes = _CHANGES[: 1 + np.searchsorted(_CHANGES, self._limits.max())]
        ends = self._members[:, None] + np.concatenate([-changes[::-1], [0], changes])
        ends = np.minimum(np.maximum(ends, 0), self._limits[:, None])
        place, block = np.nonzero(ends[:, 1:] > ends[:, :-1])
        slot, curve = ends[place, block + 1], self._curve
        best, members = self._target_sizes[place], self._members[place]

        step = np.abs(curve(slot) - curve(np.where(slot > 1, slot - 1, 2)))
        stay_bonus = (_HYSTERESIS * step + _LEAST_GAIN) * (slot <= members)
        expected_gain = np.maximum(curve(self._target_sizes) - curve(self._members), 0.0)[place]
        size_bonus = 2 * _LEAST_GAIN * (1 + members / self._robots) * (members > 0)
        size_bonus -= _GATHERING_DISCOUNT * min(curve.peak / self._robots, 1.0) * expected_gain
        value = self._log_reward_alone[place] + curve(np.maximum(slot, best))
        value += np.where((slot <= best) & (best > 1), size_bonus, stay_bonus)
        order = np.argsort(-value, kind="stable")
        return place[order], (slot - ends[place, block])[order]

    def _taken(self, places: Ints, sizes: Ints) -> Ints:
        taken = np.minimum(np.maximum(self._robots - sizes.cumsum() + sizes, 0), sizes)
        return np.bincount(places, taken, len(self._limits)).astype(np.int64)

    def _fill(self) -> Ints:
        places, sizes = self._ranked_slots()
        counts = self._taken(places, sizes)
        if counts.sum() < self._robots:
            return counts
        last = places[np.searchsorted(sizes.cumsum(), self._robots)]
        if counts[last] >= self._best_size[last]:
            return counts
        # The last place to be opened has too few robots. Closing it, or evening out, may pay.
        closed = self._taken(places, sizes * (places != last))
        evened = spread(self._robots, np.maximum(counts, self._best_size) * (counts > 0))
        options = [each for each in (counts, closed, evened) if each.sum() == self._robots]
        totals = [float((option * self.rewards(option)).sum()) for option in options]
        return np.asarray(options[totals.index(max(totals))])


def spread(robots: int, weights: Ints) -> Ints:
    """Split `robots` in proportion to `weights`."""
    ends: Ints = weights.cumsum() * robots // weights.sum()
    return np.diff(ends, prepend=0)
