"""Who goes where. Listeners that hear the same work out the same, and so need no more talk."""

from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.adoption.camps.allocation import Allocation, spread
from netmfg_ros.learning.adoption.camps.survey import Survey


@dataclass(frozen=True)
class Transfers:
    """The offers of the `movers`, their `goals`, and the pay there that the plan `promises`.

    `members` [cell] is how many each cell would then hold. `imbalance` is the part of all the
    robots known of that should move.
    """

    movers: Ints
    goals: Ints
    promises: Floats
    members: Ints
    imbalance: float = 0.0


def transfers(known: Survey, heard: Ints, camps: Ints, ready: Ints, earning: Floats) -> Transfers:
    """Fill the seats that the allocation opens, from the camps that it shrinks.

    `camps` and `earning` are [offer]. Of the offers `heard`, only those `ready` can be sent.
    """
    places = np.flatnonzero(known.rewards > 0)
    homeless = ready[
        (camps[ready] < 0) | ((known.rewards == 0) & (known.witnesses > 0))[camps[ready]]
    ]
    robots = int(known.members[places].sum()) + len(homeless)
    if not (len(places) and robots):
        return Transfers(heard[:0], heard[:0], earning[:0], known.members * (known.rewards > 0))
    allocation, members = Allocation(known, places, robots), known.members[places]
    counts = allocation.counts + spread(robots - allocation.counts.sum(), allocation.counts)

    # A camp's highest numbers leave. Where they cannot be heard, their seats are still set aside.
    surplus = np.zeros(len(known.members), np.int64)
    surplus[places] = np.maximum(members - counts, 0)
    settled = ready[(camps[ready] >= 0) & (surplus[camps[ready]] > 0)][::-1]
    settled = settled[np.argsort(camps[settled], kind="stable")]
    rank = np.arange(len(settled)) - np.searchsorted(camps[settled], camps[settled])
    leavers, rank = settled[rank < surplus[camps[settled]]], rank[rank < surplus[camps[settled]]]
    turns = (surplus.cumsum() - surplus)[camps[leavers]] + rank
    turns = np.concatenate([turns, surplus.sum() + np.arange(len(homeless))])
    seats = np.repeat(np.arange(len(places)), np.maximum(counts - members, 0))[turns]

    now = np.zeros(len(surplus))
    now[places] = allocation.rewards(members)
    prospects = allocation.prospects()[seats]
    promises = allocation.rewards(counts)[seats]
    gains = prospects > np.concatenate([now[camps[leavers]], earning[homeless]])
    after = np.zeros_like(surplus)
    after[places] = counts
    movers = np.concatenate([leavers, homeless])
    return Transfers(
        movers[gains], places[seats[gains]], promises[gains], after, surplus.sum() / robots
    )
