"""Robots in each other's way trade camps, as in TSWAP (Okumura and Défago, 2023).

Two neighbours trade if that lowers the sum of the squares of the ways that they have left. So
one that rests takes over the errand of one that wants to pass, two that meet head on turn round,
and in a queue the first goes furthest. The sum falls with each trade, so trading ends.
"""

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.learning.adoption.camps.capacity.hearing import Hearing
from netmfg_ros.learning.routes import Routes

_WITHIN_TWO_STEPS = 13
_MOST_COMPARED = 40


def partners(hearing: Hearing, rows: Ints, grid: Grid, routes: Routes) -> Ints:
    """Return the offer with which each robot of `rows` trades, or -1.

    Two trade if each is the other's best choice. Without a common tick they cannot trade at once.
    Then the one that is nearer to the other's camp takes it, and the other finds itself outbid.
    """
    places, camps = hearing.offers.cells, hearing.news.camp
    heard = hearing.hears[rows] & (camps >= 0)
    apart = grid.manhattan(hearing.cells[rows, None], places)
    found = np.full(len(rows), -1)
    busy = (heard & (apart <= 1) & ~hearing.at_camp).any(axis=1) & (camps[hearing.own[rows]] >= 0)
    if not busy.any():
        return found
    rows, heard, apart = rows[busy], heard[busy] & (apart[busy] <= 2), apart[busy]
    each, count = np.arange(len(rows)), min(_WITHIN_TWO_STEPS * grid.capacity, _MOST_COMPARED)
    nearness = np.where(heard, apart, 3).astype(np.int8)
    nearness[each, hearing.own[rows]] = -1
    near = np.sort(np.argsort(nearness, axis=1, kind="stable")[:, :count], axis=1)
    real, me = heard[each[:, None], near], (near == hearing.own[rows, None]).argmax(axis=1)

    # [robot, one, other]: the way from one's cell to the other's camp, and what a trade gains.
    goals, which = np.unique(np.maximum(camps[near], 0), return_inverse=True)
    ways = routes.distances(goals)[which.reshape(near.shape)[:, None], places[near][..., None]]
    kept = np.diagonal(ways, axis1=1, axis2=2)
    gains = (kept**2)[..., None] + (kept**2)[:, None] - ways**2 - ways.transpose(0, 2, 1) ** 2
    gains *= real[..., None] & real[:, None]
    gains *= grid.manhattan(places[near][..., None], places[near][:, None]) == 1
    other = gains[each, me].argmax(axis=1)
    agreed = (gains[each, me, other] > 0) & (gains[each, other].argmax(axis=1) == me)
    if hearing.offers.heard is not None:
        agreed &= ways[each, me, other] < kept[each, other]
    found[busy] = np.where(agreed, near[each, other], -1)
    return found
