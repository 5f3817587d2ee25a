import numpy as np
import pytest

from netmfg_ros import Grid
from netmfg_ros.learning.evaluators.model import Model, blank_memory
from netmfg_ros.learning.experience import Buffer
from netmfg_ros.learning.scouting import heading_for

GRID = Grid(2, 1)
STAY = np.tile([1.0, 0, 0, 0, 0], (1, 2, 1))


def trained(transitions, iterations=1):
    model = Model(blank_memory(1, 2), slice(None), GRID)
    cells, actions, rewards, reached = (
        np.array(c)[:, None] for c in zip(*transitions, strict=True)
    )
    for _ in range(iterations):
        model.observe(Buffer(cells * 5 + actions, rewards, reached * 5), reward_memory=0.5)
    return model


def test_an_untried_move_does_what_it_says_and_an_unseen_cell_pays_nothing():
    q = trained([(1, 0, 1.0, 1)]).action_values(STAY, None, discount=0.5)[0]
    np.testing.assert_allclose(q, [[0, 1, 0, 0, 0], [2, 2, 2, 1, 2]], atol=1e-9)


def test_random_moves_are_learnt_as_frequencies():
    tries = [(0, 1, 0.0, 1)] * 3 + [(0, 1, 0.0, 0)] * 7 + [(1, 0, 1.0, 1)]
    q = trained(tries, 30).action_values(STAY, None, discount=0.5)
    assert q[0, 0, 1] == pytest.approx(0.3, abs=0.01)


def test_rewards_that_depend_on_the_action_are_learnt():
    tries = [(0, 0, 0.9, 0)] * 8 + [(0, 2, 0.2, 0)] * 2
    q = trained(tries, 20).action_values(STAY, None, discount=0)
    assert q[0, 0, [0, 2]] == pytest.approx([0.9, 0.2], abs=1e-3)


def test_a_cell_that_is_not_visited_fades():
    model = trained([(1, 0, 0.8, 1)])
    zero = np.zeros((1, 1), dtype=int)
    model.observe(Buffer(zero, np.zeros((1, 1)), zero), reward_memory=0.5)
    assert model.action_values(STAY, None, discount=0)[0, 1, 0] == pytest.approx(0.4)


def test_a_scout_goes_round_walls_to_its_waypoint_and_stays():
    route = heading_for(np.array([2]), Grid(3, 2, walls=[1]))[0]
    assert route[[0, 3, 4, 5, 2]].argmax(axis=1).tolist() == [2, 1, 1, 4, 0]
