import numpy as np
import pytest
from scipy.stats import chisquare

from netmfg_ros.learning.draws import Purpose, streams
from netmfg_ros.learning.evaluators import td
from netmfg_ros.learning.experience import Buffer, Experience


def buffer(*transitions):
    pairs, rewards, next_pairs = (
        np.array(column)[:, None] for column in zip(*transitions, strict=True)
    )
    return Buffer(pairs, rewards, next_pairs)


def keys(count):
    return streams(0, Purpose.SHUFFLE, np.arange(count))


def test_online_matches_a_worked_example():
    q = np.full((1, 2, 5), 10.0)
    td.online(q, buffer((1, 0.5, 5), (5, 0.0, 1), (1, 1.0, 5)), rates=np.full(3, 0.1), discount=0.9)
    # Q1 = 10 - 0.1 (10 - 0.5 - 9) = 9.95;  Q5 = 10 - 0.1 (10 - 0.9 * 9.95) = 9.8955
    # Q1 = 9.95 - 0.1 (9.95 - 1 - 0.9 * 9.8955) = 9.945595
    assert q.ravel() == pytest.approx([10, 9.945595, 10, 10, 10, 9.8955, 10, 10, 10, 10], abs=1e-12)


def test_the_theorems_rates():
    assert td.falling_rates(3, offset=41, discount=0.9) == pytest.approx([0.5, 20 / 41, 20 / 42])


def test_replay_reaches_the_bellman_solution():
    q = np.full((1, 2, 5), 10.0)
    td.replay(q, buffer((0, 1.0, 5), (5, 0.0, 0)), keys(1), passes=3000, rate=0.1, discount=0.9)
    assert q[0, :, 0] == pytest.approx([1 / 0.19, 0.9 / 0.19], abs=1e-9)


@pytest.mark.parametrize("numba", ["0", "1"])
@pytest.mark.parametrize(("robots", "samples"), [(1, 1), (3, 8), (35, 7)])
def test_replay_equals_a_textbook_loop(monkeypatch, numba, robots, samples):
    monkeypatch.setenv("NETMFG_NUMBA", numba)
    random = np.random.default_rng(0)
    pairs, ahead = random.integers(10, size=(2, samples, robots))
    rewards, q = random.random((samples, robots)), np.full((robots, 2, 5), 10.0)
    td.replay(q, Buffer(pairs, rewards, ahead), keys(robots), passes=3, rate=0.1, discount=0.9)
    for robot in range(robots):
        table, order = [10.0] * 10, list(range(samples))
        for number in range(3):
            for i, j in enumerate(td.swaps(keys(robots), number, samples)[:, robot]):
                order[i], order[j] = order[j], order[i]
            for m in order:
                s, r, then = pairs[m, robot], rewards[m, robot], ahead[m, robot]
                table[s] -= 0.1 * (table[s] - r - 0.9 * table[then])
        assert q[robot].ravel().tolist() == table


def test_every_shuffle_is_equally_likely():
    _, counts = np.unique(td.swaps(keys(24_000), 5, 4), axis=1, return_counts=True)
    assert len(counts) == 24
    assert chisquare(counts).pvalue > 1e-3


def experience(acted, paid):
    seen = Experience(7, 1)
    for step in acted:
        seen.note_actions(step, np.array([step]), np.array([0]))
    for step in paid:
        seen.note_rewards(step, np.array([step / 10]))
    return seen


def test_one_transition_is_stored_every_so_many_steps():
    stored = experience(range(7), range(7)).buffer(3, every=2)
    assert (stored.pairs.ravel() // 5).tolist() == [1, 3, 5]
    assert stored.rewards.ravel().tolist() == [0.1, 0.3, 0.5]
    assert (stored.next_pairs.ravel() // 5).tolist() == [2, 4, 6]


def test_a_gap_never_becomes_a_transition():
    stored = experience([0, 1, 2, 5, 6], [0, 1, 2, 4, 5]).buffer(6, every=1)
    assert (stored.pairs.ravel() // 5).tolist() == [0, 1, 5]


def test_the_return_is_discounted_and_regularised():
    seen = experience(range(7), range(7))
    total = seen.discounted_return(range(2, 4), 0.5, np.full((1, 7), 0.05))
    assert total == pytest.approx([0.25 + 0.5 * 0.35])
