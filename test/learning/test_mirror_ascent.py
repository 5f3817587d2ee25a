import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import entr

from netmfg_ros.learning.mirror_ascent import mirror_ascent, project_to_simplex


def test_projection_of_literal_points():
    points = np.array([[0.9, 0.5, -1, 0, 0], [7, 7, 7, 7, 7], [0, 0, 1e9, 0, 0]])
    expected = [[0.7, 0.3, 0, 0, 0], [0.2] * 5, [0, 0, 1, 0, 0]]
    np.testing.assert_allclose(project_to_simplex(points), expected, atol=1e-15)


@pytest.mark.filterwarnings("ignore:Values in x were outside bounds")
@pytest.mark.parametrize("entropy", [0, 1e-4, 0.1, 2])
@pytest.mark.parametrize("rate", [0.01, 1])
def test_agrees_with_slsqp(rate, entropy):
    random = np.random.default_rng(0)
    policies, q = random.dirichlet([0.5] * 5, 12), 10 * random.random((12, 5))
    for policy, values, ours in zip(
        policies, q, mirror_ascent(policies, q, rate=rate, entropy=entropy), strict=True
    ):

        def loss(u, policy=policy, values=values):
            return ((u - policy) ** 2).sum() / 2 - rate * (u @ values + entropy * entr(u).sum())

        theirs = minimize(
            loss,
            np.full(5, 0.2),
            method="SLSQP",
            bounds=[(1e-14, 1)] * 5,
            constraints={"type": "eq", "fun": lambda u: u.sum() - 1},
            options={"ftol": 1e-15, "maxiter": 1000},
        ).x
        np.testing.assert_allclose(ours, theirs, atol=2e-5)
        assert loss(ours) <= loss(theirs / theirs.sum()) + 1e-12


@pytest.mark.parametrize("entropy", [0, 1e-300, 1e-12, 1, 1000])
@pytest.mark.parametrize("rate", [0, 1e-3, 1e6])
def test_extremes_stay_on_the_simplex_whatever_the_batch(rate, entropy):
    random = np.random.default_rng(1)
    policies, q = np.eye(5)[random.integers(5, size=40)], 10 * random.random((40, 5))
    result = mirror_ascent(policies, q, rate=rate, entropy=entropy)
    assert result.min() >= 0
    np.testing.assert_allclose(result.sum(axis=1), 1, atol=1e-12)
    alone = mirror_ascent(policies[7:8], q[7:8], rate=rate, entropy=entropy)
    np.testing.assert_array_equal(alone[0], result[7])
