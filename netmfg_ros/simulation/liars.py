"""Stage the `liars` setting, for trying a rule against robots that lie.

A liar learns and acts as the others do. Only what it broadcasts is changed, on its way out.
"""

from dataclasses import replace

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.draws import Purpose, streams, uniform
from netmfg_ros.learning.learner import Learner
from netmfg_ros.learning.scores import largest_score
from netmfg_ros.settings.schema import Settings


def lying(robots: Ints, settings: Settings) -> Bools:
    """Say which robots lie: `liars` of them, spread evenly over the numbers from robot 0 on."""
    evenly = robots * settings.liars % settings.robots < settings.liars
    return evenly & (robots < settings.robots)


def falsify(offers: Offers, settings: Settings, tick: int) -> Offers:
    """Give the liars' offers a random policy, and the highest σ and rewards that can be."""
    liars, cells = lying(offers.robots, settings), offers.policies.shape[1]
    keys = streams(settings.seed, Purpose.LIE, offers.robots[liars])
    drawn = uniform(keys[:, None], tick * cells + np.arange(cells))
    policies = offers.policies.copy()
    policies[liars] = np.eye(ACTIONS)[(drawn * ACTIONS).astype(np.int64)]
    if news := offers.news:
        best = {name: np.where(liars, 1.0, getattr(news, name)) for name in news.REWARDS}
        news = replace(news, **best)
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
