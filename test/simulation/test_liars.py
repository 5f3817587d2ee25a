"""Liars are staged from outside the learner, in every way of running."""

import numpy as np
import pytest
from support.runs import netmfg, policies, sets

from netmfg_ros import load_settings, simulate
from netmfg_ros.learning.learner import Learner
from netmfg_ros.learning.scores import largest_score
from netmfg_ros.protocol.wire.layout import Limits
from netmfg_ros.protocol.wire.learning_tables import read_news
from netmfg_ros.simulation.liars import with_liars

SWARM = {"robots": 4, "liars": 2, "iterations": 2, "sample_steps": 8, "evaluation_steps": 3}
GULLIBLE = {"adoption": "softmax", "temperature": 0.001}


def offer_of(make_learner, robots):
    robots = np.array(robots)
    return make_learner(load_settings("demo", **SWARM), robots).standing_offer(0, robots, None)


def test_the_learner_ignores_the_setting():
    offers = offer_of(Learner, range(4))
    assert (offers.policies == 0.2).all() and not offers.scores.any()


def test_only_liars_lie_and_alike_in_any_group():
    offers, best = offer_of(with_liars, range(4)), largest_score(load_settings("demo", **SWARM))
    assert offers.scores.tolist() == [best, 0, best, 0]
    assert offers.policies.max(axis=(1, 2)).tolist() == [1, 0.2, 1, 0.2]
    assert offers.news.reward.tolist() == [1, 0, 1, 0]
    for robot in range(4):
        alone = offer_of(with_liars, [robot])
        np.testing.assert_array_equal(alone.policies[0], offers.policies[robot])


def test_colluders_name_one_cell_and_another_in_the_next_iteration():
    learner = with_liars(load_settings(lie="collude", liars=5, robots=10), robots := np.arange(10))
    said = [learner.standing_offer(42 * n, robots, None).news for n in range(3)]
    assert all(len(set(news.cell[::2])) == 1 and news.reward[::2].min() == 1 for news in said)
    assert len({news.cell[0] for news in said}) > 1 and (said[0].cell[1::2] == -1).all()


@pytest.mark.parametrize("base_station", [True, False])
def test_a_broken_robots_reports_are_legal_and_alike_in_any_group(base_station):
    settings = load_settings("demo", **SWARM, lie="random", base_station=base_station)
    limits, robots = Limits(settings), np.arange(4)
    for tick in range(20):
        news = with_liars(settings, robots).standing_offer(tick, robots, None).news
        table = np.column_stack(list(vars(news).values())).astype(float)
        np.testing.assert_equal(vars(read_news(limits, table)), vars(news))
        alone = with_liars(settings, robots[2:3]).standing_offer(tick, robots[2:3], None).news
        assert (alone.tip[0], alone.reward[0]) == (news.tip[2], news.reward[2])
    assert news.reward[0] != news.reward[2]


def is_fooled(final):
    """Say whether an honest robot has one sure action in every cell, as a lie has."""
    return (final[1].max(axis=1) == 1).all()


@pytest.mark.parametrize("base_station", [True, False])
@pytest.mark.parametrize("liars", [0, 2])
def test_a_headless_swarm_is_fooled_under_the_papers_rule(base_station, liars):
    chosen = SWARM | GULLIBLE | {"base_station": base_station, "liars": liars}
    assert is_fooled(simulate(load_settings("demo", **chosen)).policies) == bool(liars)


@pytest.mark.dds
def test_agents_lie_with_no_base_station(tmp_path):
    chosen = SWARM | GULLIBLE | {"robots_per_process": 4, "base_station": False, "record": False}
    netmfg("swarm", "demo", *sets(**chosen), "--out", tmp_path)
    assert is_fooled(policies(tmp_path))
