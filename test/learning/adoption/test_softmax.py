import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path
from scipy.special import softmax
from scipy.stats import chisquare

from netmfg_ros import Grid, load_settings
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.adoption.softmax import choose
from netmfg_ros.learning.draws import Purpose, streams, uniform
from netmfg_ros.learning.schedule import temperature
from netmfg_ros.learning.scores import priority

GRID = Grid(8, 8)


def offers(cells, scores):
    robots = np.arange(len(cells))
    return Offers(robots, np.array(cells), np.array(scores, float), robots, robots[:, None, None])


def draws(count):
    return uniform(streams(0, Purpose.ADOPT, np.arange(count)), 3)


def distances(cells):
    places = [divmod(cell, 8) for cell in cells]
    return np.array([[math.dist(a, b) for b in places] for a in places]) / math.hypot(8, 8)


@pytest.mark.parametrize("tau", [0.5, 2, 100])
def test_frequencies_follow_the_softmax_over_those_in_range(tau):
    heard, count = offers([0, 1, 63, 9, 0], [1, 2, 9, 3, 0.5]), 50_000
    chosen = choose(heard, np.zeros(count, int), draws(count), GRID, radius=0.2, temperature=tau)
    counts = np.bincount(chosen, minlength=5)
    assert counts[2] == 0
    expected = count * softmax(np.array([1, 2, 3, 0.5]) / tau)
    assert chisquare(counts[[0, 1, 3, 4]], expected).pvalue > 1e-3


@given(
    st.lists(st.tuples(st.integers(0, 63), st.floats(0, 10)), min_size=1, max_size=30),
    st.floats(0, 1),
    st.sampled_from([0, 1e-300, 1e-16, 1, 1e300]),
)
def test_a_robot_out_of_range_is_never_adopted(robots, radius, tau):
    heard = offers(*zip(*robots, strict=True))
    chosen = choose(heard, heard.cells, draws(len(robots)), GRID, radius=radius, temperature=tau)
    apart = distances(heard.cells)
    assert (apart[heard.robots, chosen] <= radius + 1e-9).all()
    if tau < 1:
        best = np.where(apart <= radius, heard.scores, 0).max(axis=1)
        assert (heard.scores[chosen] >= best - 1e-12).all()


def rounds_to_consensus(heard, radius):
    for rounds in range(100):
        if len(np.unique(heard.policies)) == 1:
            return rounds, heard
        chosen = choose(heard, heard.cells, heard.scores, GRID, radius=radius, temperature=0)
        taken = (array[chosen] for array in (heard.scores, heard.authors, heard.policies))
        heard = Offers(heard.robots, heard.cells, *taken)
    raise AssertionError("no consensus")


def test_max_consensus_along_a_line_takes_exactly_the_diameter():
    assert rounds_to_consensus(offers(range(8), range(8)), radius=0.1)[0] == 7


@pytest.mark.parametrize("levels", [2, 10**6], ids=["tied scores", "distinct scores"])
def test_max_consensus_within_the_diameter_of_any_connected_graph(levels):
    random, connected = np.random.default_rng(0), 0
    for _ in range(40):
        heard = offers(random.integers(64, size=30), random.integers(levels, size=30))
        diameter = shortest_path(distances(heard.cells) <= 0.21).max()
        if np.isfinite(diameter):
            connected += 1
            rounds, final = rounds_to_consensus(heard, radius=0.21)
            assert rounds <= diameter
            assert final.policies[0] == heard.scores.argmax()
    assert connected >= 10


def test_annealing_follows_the_paper_and_never_underflows():
    paper = load_settings("paper")
    taus = [temperature(paper, k) for k in (0, 1, 10, 11, 199)]
    assert taus == pytest.approx([1e-16, 1e-15, 1e-15, 1e-14, 1e4], rel=1e-12, abs=0)
    assert temperature(load_settings("paper", iterations=10**6), 0) > 0


def test_priority_prefers_the_lowest_robot_that_learnt_and_earned():
    sigma = priority(np.arange(4), np.array([False, True, True, True]), np.array([5, 0, 1, 9.0]))
    assert np.argsort(-sigma).tolist() == [2, 3, 1, 0]
