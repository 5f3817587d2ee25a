"""Robots that lie, for trying a rule against them. They behave as the others do."""

import dataclasses

import numpy as np

from netmfg_ros.common.arrays import Bools, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose, uniform
from netmfg_ros.learning.scores import largest_score
from netmfg_ros.settings.schema import Settings


def lying(robots: Ints, settings: Settings) -> Bools:
    """Say which robots lie: `liars` of them, spread evenly over the numbers from robot 0 on."""
    evenly = robots * settings.liars % settings.robots < settings.liars
    return evenly & (robots < settings.robots)


def falsify(offers: Offers, batch: Batch, tick: int) -> Offers:
    """Give the liars' offers a random policy, and the highest σ and rewards that can be."""
    liars = lying(offers.robots, batch.settings)
    if not liars.any():
        return offers
    keys, cells = batch.keys[Purpose.LIE][: len(liars)][liars], batch.grid.cells
    drawn = uniform(keys[:, None], tick * cells + np.arange(cells))
    policies = offers.policies.copy()
    policies[liars] = np.eye(ACTIONS)[(drawn * ACTIONS).astype(np.int64)]
    if news := offers.news:
        best = {name: np.where(liars, 1.0, getattr(news, name)) for name in news.REWARDS}
        news = dataclasses.replace(news, **best)
    scores = np.where(liars, largest_score(batch.settings), offers.scores)
    return dataclasses.replace(offers, scores=scores, policies=policies, news=news)
