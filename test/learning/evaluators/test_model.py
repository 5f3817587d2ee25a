import numpy as np
import pytest

from netmfg_ros import Grid, load_settings
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.evaluators.model import ModelEvaluator
from netmfg_ros.learning.experience import Buffer
from netmfg_ros.learning.routes import Routes

STAY = np.tile([1.0, 0, 0, 0, 0], (1, 2, 1))


@pytest.fixture(params=["softmax", "camps"])
def learnt(request):
    """Return Q after iterations, each a list of (cell, action, reward, cell reached)."""

    def learn(*iterations, discount):
        size = {"grid_width": 2, "grid_height": 1}
        settings = load_settings(discount=discount, adoption=request.param, **size)
        model = ModelEvaluator(Batch(settings, np.arange(1)))
        for k, steps in enumerate(iterations):
            cells, actions, rewards, reached = (
                np.array(c)[:, None] for c in zip(*steps, strict=True)
            )
            buffer = Buffer(cells * 5 + actions, rewards, reached * 5)
            q = model.action_values(np.arange(1), STAY, buffer, k)
        return q

    return learn


def test_an_untried_move_does_what_it_says_and_an_unseen_cell_pays_nothing(learnt):
    q = learnt([(1, 0, 1.0, 1)], discount=0.5)[0]
    np.testing.assert_allclose(q, [[0, 1, 0, 0, 0], [2, 2, 2, 1, 2]], atol=1e-9)


def test_random_moves_are_learnt_as_frequencies(learnt):
    tries = [(0, 1, 0.0, 1)] * 3 + [(0, 1, 0.0, 0)] * 7 + [(1, 0, 1.0, 1)]
    q = learnt(*[tries] * 30, discount=0.5)
    assert q[0, 0, 1] == pytest.approx(0.3, abs=0.01)


def test_rewards_that_depend_on_the_action_are_learnt(learnt):
    tries = [(0, 0, 0.9, 0)] * 8 + [(0, 2, 0.2, 0)] * 2
    q = learnt(*[tries] * 20, discount=0)
    assert q[0, 0, [0, 2]] == pytest.approx([0.9, 0.2], abs=1e-3)


def test_a_cell_that_is_not_visited_fades(learnt):
    q = learnt([(1, 0, 0.8, 1)], [(0, 0, 0.0, 0)], discount=0)
    assert q[0, 1, 0] == pytest.approx(0.4)


def test_a_scout_goes_round_walls_to_its_waypoint_and_stays():
    route = Routes(Grid(3, 2, walls=[1])).policies(np.array([2]))[0]
    assert route[[0, 3, 4, 5, 2]].argmax(axis=1).tolist() == [2, 1, 1, 4, 0]
