"""How many robots each cell should hold, by what a listener knows."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.adoption.camps.survey import Survey

_MOST_GROWTH = 4
"""The most that a camp may grow by in a round, as a factor."""
_LEAST_GAIN = 0.005
"""The part of its pay that a robot must gain by a move."""
_CHANGES = np.unique((1.1 ** np.arange(125)).astype(np.int64))
"""The changes in a camp's size that are weighed: each of the small ones, and some large ones."""


def pay_with(known: Survey, places: Ints, robots: Ints) -> Floats:
    """Return what `places` would pay with so many `robots`."""
    return known.scale.expected_pay(
        known.rewards[places], known.heads[places], known.slopes[places], robots
    )


def allocation(known: Survey, places: Ints, robots: int) -> Ints:
    """Share `robots` among the `places` that pay, so that none would gain by moving.

    Every place has a slot for each robot that it could hold, worth what the place would then pay,
    and the best slots are taken. Where company pays, all of a place's slots are worth the same.
    """
    members, limits = known.members[places], _limits(known, places)
    changes = _CHANGES[: 1 + np.searchsorted(_CHANGES, min(limits.max(), robots))]
    ends = members[:, None] + np.concatenate([-changes[::-1], [0], changes])
    ends = np.minimum(np.maximum(ends, 0), limits[:, None])
    place, block = np.nonzero(ends[:, 1:] > ends[:, :-1])
    slot, members = ends[place, block + 1], members[place]
    company = known.slopes[places[place]] > 0
    worth = pay_with(known, places[place], np.where(company, members + 1, slot))
    # Nobody leaves for a small gain. But of two equal camps, each may gain much by the other.
    wants_more = company & (np.minimum(worth, 1) > (1 + _LEAST_GAIN) * known.rewards[places[place]])
    worth *= 1 + _LEAST_GAIN * ((slot <= members) & ~wants_more)
    order = np.argsort(-worth, kind="stable")
    sizes = (slot - ends[place, block])[order]
    taken = np.minimum(np.maximum(robots - sizes.cumsum() + sizes, 0), sizes)
    counts = np.bincount(place[order], taken, len(places)).astype(np.int64)
    return counts + _spread(robots - int(counts.sum()), counts)


def _limits(known: Survey, places: Ints) -> Ints:
    """Return the most robots that each place may get. One with no head count gets one, to see.

    Where company pays, a camp grows only until its pay would pass 1, since the slope must bend.
    """
    heads, slopes = known.heads[places], known.slopes[places]
    room = np.where(slopes > 0, -np.log(known.rewards[places]) / np.maximum(slopes, 1e-9), np.inf)
    grown = np.minimum(known.scale.shifted(heads, np.minimum(room, 9.0)), _MOST_GROWTH * heads) + 2
    return np.maximum(np.where(heads > 0, grown, 1).astype(np.int64), known.members[places])


def _spread(robots: int, weights: Ints) -> Ints:
    """Split `robots` in proportion to `weights`."""
    ends: Ints = weights.cumsum() * robots // weights.sum()
    return np.diff(ends, prepend=0)
