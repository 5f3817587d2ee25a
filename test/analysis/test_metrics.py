import numpy as np
import pytest
from support.runs import BEACON, rules_of

from netmfg_ros import load_settings, simulate
from netmfg_ros.analysis.exploitability import (
    FrozenSwarm,
    deviation_gain,
    distinct,
    sampled_exploitability,
)
from netmfg_ros.analysis.lineage import lineage
from netmfg_ros.analysis.metrics import misplaced_share, policy_divergence, steps_to_settle
from netmfg_ros.learning.experience import Steps
from netmfg_ros.simulation.swarm import Simulation
from netmfg_ros.storage.table import csv_lines


def dense_exploitability(policies, share, rules, robots, discount):
    """The definition, with full matrices, a linear solve and value iteration."""
    cells = rules.grid.cells
    rewards = rules.rewards(share, robots)
    ahead = np.einsum(
        "sam,smt->sat", rules.moves(share, robots), np.eye(cells)[rules.grid.next_cell]
    )
    best = np.zeros(cells)
    for _ in range(4000):
        best = (rewards + discount * ahead @ best).max(axis=1)
    gaps = []
    for policy in policies:
        chain = np.einsum("sa,sat->st", policy, ahead)
        values = np.linalg.solve(np.eye(cells) - discount * chain, (policy * rewards).sum(axis=1))
        gaps.append(share @ (best - values))
    return np.mean(gaps)


@pytest.mark.parametrize("discount", [0, 0.9, 0.99])
@pytest.mark.parametrize("game", ["cluster", "target", "crowd", BEACON])
def test_exact_exploitability_matches_dense_linear_algebra(game, discount):
    rules = rules_of(load_settings(game=game, grid_width=5, grid_height=3, walls=[7], slip=0.1))
    random = np.random.default_rng(0)
    policies = random.dirichlet([0.3] * 5, (4, 15))[[0, 1, 1, 2, 3, 0]]
    share = random.dirichlet([0.5] * 15)
    ours = FrozenSwarm(share, rules, robots=30, discount=discount).exploitability(
        distinct(policies)
    )
    assert ours == pytest.approx(
        dense_exploitability(policies, share, rules, 30, discount), abs=1e-7
    )


def test_exploitability_of_a_worked_example():
    rules = rules_of(load_settings(game="target", grid_width=2, grid_height=1, targets=[1]))
    stay, half = np.tile([1.0, 0, 0, 0, 0], (1, 2, 1)), np.array([0.5, 0.5])
    # Cell 1 pays 0.75 a step. Those in cell 0 forgo 0.9 * 7.5 by staying.
    gap = FrozenSwarm(half, rules, robots=10, discount=0.9).exploitability(distinct(stay))
    assert gap == pytest.approx(0.5 * 6.75)


def test_regret_of_a_worked_example():
    rules = rules_of(load_settings(game="target", grid_width=2, grid_height=1, targets=[1]))
    frozen = FrozenSwarm(np.array([0.5, 0.5]), rules, robots=10, discount=0.9)
    # The best is worth 7.5 in cell 1 and 6.75 in cell 0. A swarm that stands earns 0.375.
    assert frozen.regret(0.375) == pytest.approx(0.1 * (7.5 + 6.75) / 2 - 0.375)


def test_a_formed_shape_has_little_regret_though_its_robots_differ():
    metrics = simulate(load_settings(shape="ring", iterations=8)).metrics
    assert metrics["regret"][-1] < 0.03 < 0.5 < metrics["exploitability"][-1]


def test_the_sampled_estimate_finds_a_gain_and_leaves_the_run_unchanged():
    plain = load_settings("demo", iterations=4)
    with_it = simulate(load_settings("demo", iterations=4, sampled_exploitability=2)).metrics
    assert np.isnan(with_it.pop("sampled_exploitability")).tolist() == [False, True, False, True]
    np.testing.assert_equal(with_it, simulate(plain).metrics)

    policies = np.tile([1.0, 0, 0, 0, 0], (8, 16, 1))
    policies[0] = 0.2
    cells = np.array([15, 0, 0, 0, 0, 0, 0, 0])
    # Once robot 0 has joined them, all earn the most; before, the others earn ln 7 / ln 8 of it.
    most = (1 - 0.9**31) / 0.1
    gain = sampled_exploitability(policies, cells, rules_of(plain), plain, 0)
    assert 0 < gain < most * (1 - np.log(7) / np.log(8))


def test_divergence_is_the_mean_of_the_largest_distance_to_the_first_robot():
    policies = np.array([[[1, 0], [1, 0]], [[0.5, 0.5], [0.9, 0.1]], [[1, 0], [0, 1]]])
    assert policy_divergence(distinct(policies)) == pytest.approx((0 + 1 + 2) / 3)


def test_the_summary_covers_the_sampling_steps_only():
    seen = []
    summary = Simulation(load_settings("demo")).iterate(seen.append).summary
    rewards, cells = seen[0].rewards, seen[0].cells
    assert [len(steps.rewards) for steps in seen if isinstance(steps, Steps)] == [31, 10, 1]
    assert summary.mean_reward == pytest.approx(rewards.mean())
    assert summary.average_return == pytest.approx((0.9 ** np.arange(31) @ rewards).mean())
    assert summary.distribution == pytest.approx(np.bincount(cells.ravel(), minlength=16) / 248)


def test_settling_means_staying():
    rows = [{"steps": k, "mean_reward": r} for k, r in enumerate([0.1, 0.95, 0.5, 0.9, 0.99])]
    assert (steps_to_settle(rows), steps_to_settle(rows[:3])) == (3, None)


def test_text_in_a_csv_cannot_become_a_formula():
    assert csv_lines([["=1+1", 'a,"b"', -0.5, float("nan")]]) == '\'=1+1,"a,""b""",-0.5,\n'


def test_the_misplaced_share_is_what_must_move():
    assert misplaced_share(np.array([0.5, 0.5, 0]), np.array([0.25, 0.5, 0.25])) == 0.25
    assert np.isnan(misplaced_share(np.array([1.0]), None))


def test_a_step_against_the_edge_is_no_move():
    seen = []
    activity = Simulation(load_settings("demo")).iterate(seen.append).activity
    cells = np.concatenate([each.cells for each in seen if isinstance(each, Steps)])
    before_the_last = np.count_nonzero(np.diff(cells, axis=0))
    assert 0 <= activity.move_share * cells.size - before_the_last <= cells.shape[1]


@pytest.mark.parametrize(
    ("cells", "walls", "gain"),
    [
        ([0, 0, 2, 2], [], 0.5),  # alone in cell 1 a robot would earn 1, and now earns 0.5
        ([0, 0, 1, 2], [], 0.0),  # whoever joins a lone robot earns 0.5 again
        ([0, 0, 0, 0], [1], 0.0),  # cell 2 is out of reach
    ],
)
def test_a_deviating_robot_counts_itself_where_it_arrives(cells, walls, gain):
    rules = rules_of(load_settings(game="explore", grid_width=3, grid_height=1, walls=walls))
    assert deviation_gain(np.array(cells), rules) == pytest.approx(gain)


def test_equal_policies_are_found_with_and_without_numba(monkeypatch):
    order = np.random.default_rng(0).integers(7, size=200)
    policies = np.eye(5)[np.random.default_rng(1).integers(5, size=(7, 9))][order]
    compiled = distinct(policies)
    monkeypatch.setenv("NETMFG_NUMBA", "0")
    np.testing.assert_equal(compiled, distinct(policies))
    assert len(compiled.policies) == 7
    np.testing.assert_array_equal(compiled.policies[compiled.which], policies)


def test_a_family_passes_from_hand_to_hand():
    rounds = [(5, np.array([1]), np.array([0])), (9, np.array([2, 0]), np.array([1, 3]))]
    ticks, origins, shares = lineage(rounds, 4, 12, most=8)
    assert (ticks.tolist(), origins.tolist()) == ([0, 5, 9, 12], [0, 3])
    assert shares.tolist() == [[0.25, 0.5, 0.5, 0.5], [0.25, 0.25, 0.5, 0.5]]
