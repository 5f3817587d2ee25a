"""Stage the `liars` setting, for trying a rule against robots that lie.

A liar learns and acts as the others do. Only what it broadcasts is changed, on its way out.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.camps.crowding import STEEPEST
from netmfg_ros.learning.adoption.camps.survey import OLDEST
from netmfg_ros.learning.adoption.offers import BANDS, Offers, RewardReports
from netmfg_ros.learning.draws import Purpose, streams, uniform
from netmfg_ros.learning.learner import Learner
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.learning.scores import largest_score
from netmfg_ros.settings.schema import Settings

Claims = dict[str, Any]
"""Values to put in the liars' reports, by field."""


def lying(robots: Ints, settings: Settings) -> Bools:
    """Say which robots lie: `liars` of them, spread evenly over the numbers from robot 0 on."""
    evenly = robots * settings.liars % settings.robots < settings.liars
    return evenly & (robots < settings.robots)


def _exaggerated(news: RewardReports, settings: Settings, tick: int, robots: Ints) -> Claims:
    """Every reward is the highest that can be."""
    return dict.fromkeys(news.REWARDS, 1.0)


def _random(news: RewardReports, settings: Settings, tick: int, robots: Ints) -> Claims:
    """A broken robot: each value is drawn from those that a receiver would accept."""
    cells, heads = settings.make_grid().cells, settings.robots + 1
    ends = dict.fromkeys(("camp", "cell", "tip"), cells) | {"still": 2, "tip_age": OLDEST + 1}
    ends |= dict.fromkeys(("earlier_heads", "tip_heads", "tip_members"), heads)
    ends |= {} if settings.base_station else {"heads": heads}
    names = (*ends, *news.REWARDS, "slopes")
    keys = streams(settings.seed, Purpose.FALSE_REPORT, robots)
    drawn = {name: uniform(keys, tick * len(names) + n) for n, name in enumerate(names)}
    claims: Claims = drawn | {name: np.floor(drawn[name] * end) for name, end in ends.items()}
    first_band = np.where(np.arange(BANDS) == 0, STEEPEST, np.nan)
    return claims | {"slopes": (2 * drawn["slopes"][:, None] - 1) * first_band}


def _colluding(news: RewardReports, settings: Settings, tick: int, robots: Ints) -> Claims:
    """All have settled in one cell that pays 1, and it is another in each iteration."""
    cells = np.flatnonzero(settings.make_grid().open)
    key = streams(settings.seed, Purpose.FALSE_REPORT, np.arange(1))
    cell = cells[int(uniform(key, tick // Schedule.of(settings).length)[0] * len(cells))]
    heads = 0 if settings.base_station else settings.liars
    place = {"camp": cell, "cell": cell, "reward": 1.0, "still": True, "heads": heads}
    return place | {"earlier_heads": settings.liars, "earlier_reward": 1.0}


_LIES = {"exaggerate": _exaggerated, "random": _random, "collude": _colluding}


def falsify(offers: Offers, settings: Settings, tick: int) -> Offers:
    """Give the liars' offers a random policy, the highest σ, and the reports of their `lie`."""
    liars, cells = lying(offers.robots, settings), offers.policies.shape[1]
    keys = streams(settings.seed, Purpose.LIE, offers.robots[liars])
    drawn = uniform(keys[:, None], tick * cells + np.arange(cells))
    policies = offers.policies.copy()
    policies[liars] = np.eye(ACTIONS)[(drawn * ACTIONS).astype(np.int64)]
    if news := offers.news:
        said = {name: column.copy() for name, column in vars(news).items()}
        for name, claim in _LIES[settings.lie](news, settings, tick, offers.robots[liars]).items():
            said[name][liars] = claim
        news = RewardReports(**said)
    scores = np.where(liars, largest_score(settings), offers.scores)
    return replace(offers, scores=scores, policies=policies, news=news)


class _LyingLearner(Learner):
    def offer(self, tick: int, cells: Ints) -> Offers | None:
        offers = super().offer(tick, cells)
        return offers and falsify(offers, self.settings, tick)

    def standing_offer(self, tick: int, cells: Ints, last: Offers | None) -> Offers:
        return falsify(super().standing_offer(tick, cells, last), self.settings, tick)


def with_liars(settings: Settings, robots: Ints, policy: Floats | None = None) -> Learner:
    """Make a learner as `Learner` does, in which those of `robots` that are to lie do so."""
    kind = _LyingLearner if lying(robots, settings).any() else Learner
    return kind(settings, robots, policy)
