"""What a listener makes of the news in range: who can be believed, and what cells pay."""

from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.camps import crowding
from netmfg_ros.learning.adoption.offers import RewardReports

OLDEST = 100
"""The age, in rounds, of what was never known."""
_ASKED = 15
"""Robots whose curves are compared."""
_AGREEMENT = 0.01
"""How far two robots that stood in one cell may differ on what it paid."""
_ROUGH_AGREEMENT = 0.25
"""The same if each was paid at its own time, by its own estimate of the swarm."""


@dataclass(frozen=True)
class Survey:
    """Arrays are [cell], but for `slopes`, the crowding curve, and `believed`, a list of offers.

    A cell paid `rewards` when it held `heads` (0 if that is unknown), and `members` belong to it
    now. `witnesses` stood there and said so. Without witnesses it is a tip, `ages` rounds old.
    `voices` counts those who said either.
    """

    believed: Ints
    rewards: Floats
    heads: Ints
    members: Ints
    witnesses: Ints
    voices: Ints
    ages: Ints
    slopes: Floats


def survey(news: RewardReports, heard: Ints, in_range: Bools, reachable: Bools) -> Survey:
    """Weigh the news of the offers `heard`, for a listener that has the cells `in_range`."""
    cells = len(in_range)
    paid = heard[news.cell[heard] >= 0]
    heads = np.bincount(news.cell[paid], minlength=cells)
    members = np.bincount(news.camp[heard] + 1, minlength=cells + 1)[1:]

    # Robots that stood in one cell were paid alike. Whoever says otherwise than most is lying.
    stood = paid[news.still[paid]]
    seen, speakers = _median_speakers(stood, news.cell, news.reward)
    rewards = np.zeros(cells)
    rewards[seen] = news.reward[speakers]
    allowed = _AGREEMENT
    if news.heads[heard].any():  # a reward goes with the head count of its own time
        heads[seen], allowed = np.maximum(news.heads[speakers], 1), _ROUGH_AGREEMENT
    lies = np.abs(news.reward[stood] - rewards[news.cell[stood]]) > allowed
    believed, stood = heard[~np.isin(heard, stood[lies])] if lies.any() else heard, stood[~lies]
    witnesses = np.bincount(news.cell[stood], minlength=cells)

    asked = believed[:: -(-len(believed) // _ASKED)]
    slopes = _refit(crowding.agreed(news.slopes[asked]), news, stood, rewards, heads)

    heads[witnesses == 0] = 0  # those who only passed through say nothing of its pay
    tipsters = believed[news.tip[believed] >= 0]
    tipsters = tipsters[witnesses[news.tip[tipsters]] == 0]
    # Of the tips on a cell, the newest with a head count stand.
    standing = (news.tip_heads[tipsters] > 0) * (OLDEST + 1 - news.tip_age[tipsters])
    highest = np.zeros(cells, np.int64)
    np.maximum.at(highest, news.tip[tipsters], standing)
    tipsters = tipsters[standing == highest[news.tip[tipsters]]]
    tipped, speakers = _median_speakers(tipsters, news.tip, news.tip_reward)
    rewards[tipped], heads[tipped] = news.tip_reward[speakers], news.tip_heads[speakers]
    ages = np.zeros(cells, np.int64)
    ages[tipped] = news.tip_age[speakers]
    told = news.tip_members[speakers] * ~in_range[tipped]
    members[tipped] = np.maximum(members[tipped], told)
    rewards *= reachable
    voices = witnesses + np.bincount(news.tip[tipsters], minlength=cells)
    return Survey(believed, rewards, heads, members, witnesses, voices, ages, slopes)


def _median_speakers(speakers: Ints, cells: Ints, values: Floats) -> tuple[Ints, Ints]:
    """Return the cells spoken of, and for each the speaker of the lower median value."""
    ranked = speakers[np.lexsort((values[speakers], cells[speakers].astype(np.int16)))]
    counts = np.bincount(cells[ranked])
    spoken = np.flatnonzero(counts)
    return spoken, ranked[(counts.cumsum() - counts // 2 - 1)[spoken]]


def _refit(
    slopes: Floats, news: RewardReports, stood: Ints, rewards: Floats, heads: Ints
) -> Floats:
    """Correct the curve by how each cell's head count and reward changed since the last round."""
    knowing = stood[news.earlier_heads[stood] > 0]
    cells, speakers = _median_speakers(knowing, news.cell, news.earlier_reward)
    before, now = news.earlier_heads[speakers], heads[cells]
    then, paid = news.earlier_reward[speakers], rewards[cells]
    upset = crowding.unexplained(slopes, before, now, then, paid)
    if 2 * now[upset].sum() > now.sum():  # the game has changed, and the old curve would mislead
        return np.full_like(slopes, np.nan)
    measured = (then > 0) & (paid > 0) & (before != now)
    if not measured.any():
        return slopes
    change = np.log(paid[measured]) - np.log(then[measured])
    return crowding.refitted(slopes, before[measured], now[measured], change)
