"""What a listener makes of the reports in range: who can be believed, and what cells pay."""

from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.camps import crowding
from netmfg_ros.learning.adoption.offers import RewardReports

OLDEST = 100
"""The age, in rounds, of what was never known."""
_CURVES_COMPARED = 15
"""Robots whose curves are compared."""
_TOLERANCE = 0.01
"""How far two robots that stood in one cell may differ on what it paid."""
_UNSYNCHRONISED_TOLERANCE = 0.25
"""The same if each was paid at its own time, by its own estimate of the swarm."""


@dataclass(frozen=True)
class Survey:
    """Arrays are [cell], but for `slopes`, the crowding curve, and `believed`, a list of offers.

    A cell paid `rewards` when it held `heads` (0 if that is unknown), and `members` belong to it
    now. `direct_reports` counts the robots that stood there and said so. With none, the reward is
    from a tip, which is a report from memory, `ages` rounds old. `all_reports` counts both kinds.
    """

    believed: Ints
    rewards: Floats
    heads: Ints
    members: Ints
    direct_reports: Ints
    all_reports: Ints
    ages: Ints
    slopes: Floats


def survey(news: RewardReports, heard: Ints, in_range: Bools, reachable: Bools) -> Survey:
    """Weigh the reports of the offers `heard`, for a listener that has the cells `in_range`."""
    cells = len(in_range)
    paid = heard[news.cell[heard] >= 0]
    heads = np.bincount(news.cell[paid], minlength=cells)
    members = np.bincount(news.camp[heard] + 1, minlength=cells + 1)[1:]

    # Robots that stood in one cell were paid alike. Whoever says otherwise than most is lying.
    stood = paid[news.still[paid]]
    seen, senders = _median_senders(stood, news.cell, news.reward)
    rewards = np.zeros(cells)
    rewards[seen] = news.reward[senders]
    allowed = _TOLERANCE
    if news.heads[heard].any():  # a reward goes with the head count of its own time
        heads[seen], allowed = np.maximum(news.heads[senders], 1), _UNSYNCHRONISED_TOLERANCE
    outliers = np.abs(news.reward[stood] - rewards[news.cell[stood]]) > allowed
    believed, stood = (
        heard[~np.isin(heard, stood[outliers])] if outliers.any() else heard,
        stood[~outliers],
    )
    direct_reports = np.bincount(news.cell[stood], minlength=cells)

    compared = believed[:: -(-len(believed) // _CURVES_COMPARED)]
    slopes = _refit(crowding.median_curve(news.slopes[compared]), news, stood, rewards, heads)

    heads[direct_reports == 0] = 0  # those who only passed through say nothing of its pay
    tip_senders = believed[news.tip[believed] >= 0]
    tip_senders = tip_senders[direct_reports[news.tip[tip_senders]] == 0]
    # Of the tips on a cell, the newest with a head count are used.
    freshness = (news.tip_heads[tip_senders] > 0) * (OLDEST + 1 - news.tip_age[tip_senders])
    highest = np.zeros(cells, np.int64)
    np.maximum.at(highest, news.tip[tip_senders], freshness)
    tip_senders = tip_senders[freshness == highest[news.tip[tip_senders]]]
    tipped, senders = _median_senders(tip_senders, news.tip, news.tip_reward)
    rewards[tipped], heads[tipped] = news.tip_reward[senders], news.tip_heads[senders]
    ages = np.zeros(cells, np.int64)
    ages[tipped] = news.tip_age[senders]
    told = news.tip_members[senders] * ~in_range[tipped]
    members[tipped] = np.maximum(members[tipped], told)
    rewards *= reachable
    all_reports = direct_reports + np.bincount(news.tip[tip_senders], minlength=cells)
    return Survey(believed, rewards, heads, members, direct_reports, all_reports, ages, slopes)


def _median_senders(senders: Ints, cells: Ints, values: Floats) -> tuple[Ints, Ints]:
    """Return the cells reported, and for each the sender of the lower median value."""
    ranked = senders[np.lexsort((values[senders], cells[senders].astype(np.int16)))]
    counts = np.bincount(cells[ranked])
    reported = np.flatnonzero(counts)
    return reported, ranked[(counts.cumsum() - counts // 2 - 1)[reported]]


def _refit(
    slopes: Floats, news: RewardReports, stood: Ints, rewards: Floats, heads: Ints
) -> Floats:
    """Correct the curve by how each cell's head count and reward changed since the last round."""
    knowing = stood[news.earlier_heads[stood] > 0]
    cells, senders = _median_senders(knowing, news.cell, news.earlier_reward)
    before, now = news.earlier_heads[senders], heads[cells]
    then, paid = news.earlier_reward[senders], rewards[cells]
    changed = crowding.unexplained(slopes, before, now, then, paid)
    if 2 * now[changed].sum() > now.sum():  # the game has changed, and the old curve would mislead
        return np.full_like(slopes, np.nan)
    measured = (then > 0) & (paid > 0) & (before != now)
    if not measured.any():
        return slopes
    change = np.log(paid[measured]) - np.log(then[measured])
    return crowding.refitted(slopes, before[measured], now[measured], change)
