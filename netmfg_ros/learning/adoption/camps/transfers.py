"""Who goes where. Listeners that hear the same work out the same, and so need no more talk."""

from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.adoption.camps.allocation import allocation, pay_with
from netmfg_ros.learning.adoption.camps.survey import Survey


@dataclass(frozen=True)
class Transfers:
    """The offers of the `movers`, their `goals`, and the `expected_rewards` there.

    `members` [cell] is how many each cell would then hold. That leaves out the moves of
    robots that cannot be heard, which may not know of them.
    """

    movers: Ints
    goals: Ints
    expected_rewards: Floats
    members: Ints


def transfers(known: Survey, heard: Ints, camps: Ints, ready: Ints, earning: Floats) -> Transfers:
    """Fill the slots that the allocation opens, from the camps that it shrinks.

    `camps` and `earning` are [offer]. Of the offers `heard`, only those `ready` can be sent.
    """
    places = np.flatnonzero(known.rewards > 0)
    unpaid = ((known.rewards == 0) & (known.direct_reports > 0))[camps[ready]]
    # One that earns more by moving about than anyone does by standing is left to that.
    standing = known.rewards[known.direct_reports > 0].max(initial=0.0)
    unassigned = ready[np.where(camps[ready] < 0, earning[ready] <= standing, unpaid)]
    robots = int(known.members[places].sum()) + len(unassigned)
    if not (len(places) and robots):
        return Transfers(heard[:0], heard[:0], earning[:0], known.members * (known.rewards > 0))
    counts, members = allocation(known, places, robots), known.members[places]

    # A camp's highest numbers leave. Where they cannot be heard, their slots are still set aside.
    surplus = np.zeros(len(known.members), np.int64)
    surplus[places] = np.maximum(members - counts, 0)
    settled = ready[(camps[ready] >= 0) & (surplus[camps[ready]] > 0)][::-1]
    settled = settled[np.argsort(camps[settled], kind="stable")]
    rank = np.arange(len(settled)) - np.searchsorted(camps[settled], camps[settled])
    leavers, rank = settled[rank < surplus[camps[settled]]], rank[rank < surplus[camps[settled]]]
    positions = (surplus.cumsum() - surplus)[camps[leavers]] + rank
    positions = np.concatenate([positions, surplus.sum() + np.arange(len(unassigned))])
    slots = np.repeat(np.arange(len(places)), np.maximum(counts - members, 0))[positions]

    movers, goals, cells = np.concatenate([leavers, unassigned]), places[slots], len(surplus)
    after = known.members + np.bincount(goals, minlength=cells)
    after -= np.bincount(camps[movers] + 1, minlength=cells + 1)[1:]
    return Transfers(movers, goals, np.minimum(pay_with(known, places, counts), 1.0)[slots], after)
