"""What a listener makes of the reports in range: who can be believed, and what cells pay."""

from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.camps import crowding
from netmfg_ros.learning.adoption.offers import RewardReports

OLDEST = 100
"""The age, in rounds, of what was never known."""
_TOLERANCE = 0.01
"""How far two robots that stood in one cell may always differ on what it paid."""
_OUTLIER = 6.0
"""They may also differ by so many times what is usual."""
_NOISE = 2.0
"""A change of a cell's pay counts only beyond so many standard errors."""
_SURPRISE = 0.2
"""A change of ln(pay), beyond what any slope explains, from which the game has changed."""


@dataclass(frozen=True)
class Survey:
    """Arrays are [cell], but for `believed`, a list of offers.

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
    #: Where pay has changed so much that the game must have.
    surprising: Bools
    #: The part of the robots whose pay has changed with that of other cells.
    unexplained: float
    #: Whether robots in one cell are usually paid differently.
    noisy: bool
    scale: crowding.Crowding


def survey(
    news: RewardReports, heard: Ints, in_range: Bools, reachable: Bools, scale: crowding.Crowding
) -> Survey:
    """Weigh the reports of the offers `heard`, for a listener that has the cells `in_range`."""
    cells = len(in_range)
    paid = heard[news.cell[heard] >= 0]
    members = np.bincount(news.camp[heard] + 1, minlength=cells + 1)[1:]
    stood = paid[news.still[paid]]
    outliers, scatter = _outliers(news, stood, cells)
    believed = heard[~np.isin(heard, stood[outliers])] if outliers.any() else heard
    stood = stood[~outliers]

    at = news.cell[stood]
    direct_reports = np.bincount(at, minlength=cells)
    reporters = np.maximum(direct_reports, 1)
    rewards = np.bincount(at, news.reward[stood], cells) / reporters
    heads = np.bincount(news.cell[paid], minlength=cells)
    if news.heads[heard].any():  # a reward goes with the head count of its own time
        counted = (np.bincount(at, news.heads[stood], cells) / reporters).round().astype(np.int64)
        members += np.maximum(counted - heads, 0)  # those there that this listener did not hear
        heads = counted
    elif scatter:  # and a mean over time goes with the size of the camp
        heads = np.where(members > 0, members, heads)
    heads = np.maximum(heads, 1) * (direct_reports > 0)
    fit, surprising = _crowding(news, stood, rewards, heads, scatter / np.sqrt(reporters), scale)

    tip_senders = believed[news.tip[believed] >= 0]
    tip_senders = _newest(news, tip_senders[direct_reports[news.tip[tip_senders]] == 0], cells)
    tipped, senders = _median_senders(tip_senders, news.tip, news.tip_reward)
    rewards[tipped], heads[tipped] = news.tip_reward[senders], news.tip_heads[senders]
    ages = np.zeros(cells, np.int64)
    ages[tipped] = news.tip_age[senders]
    members[tipped] = np.maximum(members[tipped], news.tip_members[senders] * ~in_range[tipped])
    all_reports = direct_reports + np.bincount(news.tip[tip_senders], minlength=cells)
    # One robot's word on a cell that all can hear to be empty is a reason to look, and no more.
    heads[tipped] *= (all_reports[tipped] > 1) | ~in_range[tipped]
    return Survey(
        believed, rewards * reachable, heads, members, direct_reports, all_reports, ages,
        fit.slopes, surprising, 0.0 if scatter else fit.unexplained, scatter > 0, scale,
    )  # fmt: skip


def _newest(news: RewardReports, senders: Ints, cells: int) -> Ints:
    """Of the tips on each cell, keep the newest with a head count, or else all."""
    freshness = (news.tip_heads[senders] > 0) * (OLDEST + 1 - news.tip_age[senders])
    highest = np.zeros(cells, np.int64)
    np.maximum.at(highest, news.tip[senders], freshness)
    return np.asarray(senders[freshness == highest[news.tip[senders]]])


def _median_senders(senders: Ints, cells: Ints, values: Floats) -> tuple[Ints, Ints]:
    """Return the cells reported, and for each the sender of the lower median value."""
    ranked = senders[np.lexsort((values[senders], cells[senders].astype(np.int16)))]
    counts = np.bincount(cells[ranked])
    reported = np.flatnonzero(counts)
    return reported, ranked[(counts.cumsum() - counts // 2 - 1)[reported]]


def _outliers(news: RewardReports, stood: Ints, cells: int) -> tuple[Bools, float]:
    """Say which reports are far from the median of their cell, and how far noise takes them.

    Where sensors are biased, honest robots differ too. What is usual is taken over all cells.
    Robots that pay themselves also differ by their head counts, which is not noise.
    """
    seen, senders = _median_senders(stood, news.cell, news.reward)
    middle = np.zeros(cells, np.int64)
    middle[seen] = senders
    medians = middle[news.cell[stood]]
    apart = np.abs(news.reward[stood] - news.reward[medians])
    others, alike = medians != stood, news.heads[stood] == news.heads[medians]
    usual = _lower_median(apart[others])
    return apart > _TOLERANCE + _OUTLIER * usual, _lower_median(apart[others & alike])


def _lower_median(values: Floats) -> float:
    return float(np.sort(values)[(len(values) - 1) // 2]) if len(values) else 0.0


def _crowding(
    news: RewardReports,
    stood: Ints,
    rewards: Floats,
    heads: Ints,
    errors: Floats,
    scale: crowding.Crowding,
) -> tuple[crowding.Fit, Bools]:
    """Compare each cell with the round before. Return the slopes, and the surprising cells.

    A cell with no measurement is taken to be as most are, but no flatter than the prior.
    """
    knowing = stood[news.earlier_heads[stood] > 0]
    cells, senders = _median_senders(knowing, news.cell, news.earlier_reward)
    before, now = news.earlier_heads[senders], heads[cells]
    then, paid = news.earlier_reward[senders], rewards[cells]
    change = np.log(paid + 1e-9) - np.log(then + 1e-9)
    size = np.maximum(np.abs(change) - _NOISE * errors[cells] / (paid + 1e-9), 0.0)
    surprising = np.zeros(len(rewards), bool)
    surprising[cells] = size > _SURPRISE + crowding.STEEPEST * np.abs(np.log(now / before))
    slopes, unexplained = np.full(len(rewards), crowding.PRIOR_SLOPE), 0.0
    if (used := (then > 0) & (paid > 0) & ~surprising[cells]).any():
        old = crowding.known_slopes(news.slopes[senders[used], 0])
        measured = (np.sign(change) * size)[used]
        fitted, unexplained = scale.refitted(old, before[used], now[used], measured)
        usual = np.sort(fitted)[len(old) // 2]
        slopes[:] = usual if usual > 0 else min(usual, crowding.PRIOR_SLOPE)
        slopes[cells[used]] = fitted
    # A rise from nothing has no logarithm, but is all that a pair can see of company.
    slopes[cells[(then == 0) & (paid > 0) & (now > before)]] = crowding.STEEPEST
    return crowding.Fit(slopes, unexplained), surprising
