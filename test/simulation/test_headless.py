import signal

import numpy as np
import pytest
from support.runs import assert_same_run, policies

from netmfg_ros import InputError, load_settings, simulate
from netmfg_ros.analysis.metrics import steps_to_settle
from netmfg_ros.learning import accelerator
from netmfg_ros.simulation.headless import run_into
from netmfg_ros.simulation.swarm import Simulation
from netmfg_ros.storage.paths import Paths
from netmfg_ros.storage.run_folder import RunFolder


def run(config="demo", **settings):
    return simulate(load_settings(config, **settings))


def settled(result):
    pairs = zip(result.metrics["steps"], result.metrics["mean_reward"], strict=True)
    return steps_to_settle([{"steps": steps, "mean_reward": reward} for steps, reward in pairs])


@pytest.mark.parametrize(("game", "first_return"), [("cluster", 2.7), ("target", 0.3)])
def test_the_papers_first_iteration_has_the_reference_return(game, first_return):
    returns = [
        run("paper", game=game, iterations=1, seed=s).metrics["average_return"] for s in range(5)
    ]
    assert np.mean(returns) == pytest.approx(first_return, abs=0.05)


@pytest.mark.parametrize("game", ["cluster", "target"])
def test_fast_settles_within_600_steps(game):
    assert all(settled(run("fast", game=game, seed=s, iterations=20)) <= 600 for s in range(3))


def test_scouts_unite_camps_that_would_stay_apart():
    short = {"game": "target", "radius": 0.2, "iterations": 60}
    assert settled(run("fast", **short))
    assert not settled(run("fast", scouting=0, **short))


def test_the_model_learner_copes_with_walls_and_slip():
    result = run("fast", game="target", targets=[7], walls=[3, 11, 19, 27], slip=0.05)
    assert result.distribution[7] > 0.8
    assert result.distribution[[3, 11, 19, 27]].sum() == 0


def test_replay_learns_where_online_does_not():
    central = {"architecture": "central", "robots": 50, "grid_width": 4, "grid_height": 4}
    gains = {}
    for learner in ("replay", "online"):
        reward = run("paper", learner=learner, iterations=100, **central).metrics["mean_reward"]
        gains[learner] = reward[-1] - reward[0]
    assert gains["replay"] > 0.3 > gains["online"]


@pytest.mark.parametrize(
    "settings",
    [
        {"learner": "model", "radius": 0.3, "game": "crowd", "slip": 0.1, "walls": [5]},
        {"learner": "model", "entropy": 0.1, "game": "target", "temperature": 0.5},
        {"learner": "replay", "replay_passes": 3, "entropy": 0.1, "update_failure": 0.3},
        {"learner": "online", "td_offset": 40, "game": "explore", "architecture": "independent"},
    ],
)
def test_results_are_identical_without_numba(monkeypatch, settings):
    pytest.importorskip("numba")
    assert accelerator.kernels(50)
    compiled = run("fast", robots=50, iterations=4, **settings)
    monkeypatch.setenv("NETMFG_NUMBA", "0")
    plain = run("fast", robots=50, iterations=4, **settings)
    np.testing.assert_equal(compiled.metrics, plain.metrics)
    np.testing.assert_array_equal(compiled.policies, plain.policies)


@pytest.mark.parametrize(("config", "robots"), [("paper", 250), ("fast", 2500)])
def test_results_do_not_depend_on_threads(monkeypatch, config, robots):
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("NETMFG_THREADS", threads)
        results.append(
            run(config, robots=robots, iterations=2, architecture="independent").policies
        )
    np.testing.assert_array_equal(*results)


def test_architectures_differ_in_steps_and_divergence():
    central, alone = run(architecture="central"), run(architecture="independent")
    assert central.metrics["steps"][0] == alone.metrics["steps"][0] == 31
    assert not central.metrics["policy_divergence"].any()
    assert alone.metrics["policy_divergence"].all()
    assert run(communication_rounds=3, steps_per_sample=2).metrics["steps"][0] == 61 + 10 + 3


@pytest.mark.parametrize("learner", ["online", "replay", "model"])
def test_a_failed_update_leaves_the_policy_as_it_was(learner):
    result = run(
        learner=learner, robots=400, update_failure=0.25, iterations=1, architecture="independent"
    )
    assert (result.policies == 0.2).all(axis=(1, 2)).mean() == pytest.approx(0.25, abs=0.07)


def test_joiners_arrive_at_their_iteration_and_adopt():
    result = run(robots=12, initial_robots=5, join_iteration=8, iterations=12)
    assert result.metrics["robots"].tolist() == [5] * 8 + [12] * 4
    assert result.metrics["mean_reward"][8] < 0.8 < result.metrics["mean_reward"][10]


def test_a_stored_config_repeats_its_run(tmp_path):
    simulate(load_settings("demo", seed=7, iterations=3), out=tmp_path / "a")
    simulate(load_settings(tmp_path / "a/config.yaml"), out=tmp_path / "b")
    assert_same_run(tmp_path / "a", tmp_path / "b")
    assert not np.array_equal(policies(tmp_path / "a"), run(seed=8, iterations=3).policies)


def test_a_learnt_policy_can_be_loaded_to_run_or_to_keep_learning(tmp_path):
    learnt = simulate(load_settings("demo", iterations=10), out=tmp_path / "a")
    frozen = run(initial_policy=tmp_path / "a", learn=False, robots=3, seed=5, iterations=3)
    np.testing.assert_array_equal(frozen.policies, learnt.policies[:3])
    assert frozen.metrics["mean_reward"][-1] > 0.9
    assert run(initial_policy=tmp_path / "a", seed=5, iterations=1).metrics["mean_reward"][0] > 0.7
    with pytest.raises(InputError, match="not learnt on a 8x2 grid"):
        run(initial_policy=tmp_path / "a", grid_width=8, grid_height=2)


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"format_version": 1, "policies": np.full((1, 16, 5), 0.3)}, "sum to 1"),
        ({"format_version": 1, "policies": np.array([{}])}, "damaged"),
        ({"format_version": 2, "policies": np.full((1, 16, 5), 0.2)}, "needs a newer"),
    ],
)
def test_a_bad_policy_file_is_refused(tmp_path, arrays, cause):
    np.savez(tmp_path / "p.npz", **arrays)
    with pytest.raises(InputError, match=cause):
        run(initial_policy=tmp_path / "p.npz")


def test_a_resumed_fleet_keeps_its_driven_paths(tmp_path):
    settings = load_settings("arena", iterations=2, sample_steps=3, evaluation_steps=1)
    folder = RunFolder.claim(tmp_path, settings)
    with pytest.raises(KeyboardInterrupt):
        run_into(folder, Simulation(settings), lambda *_: signal.raise_signal(signal.SIGINT))
    before = Paths.load(folder.paths).tracks()[0]
    run_into(folder, Simulation(settings), lambda *_: None)
    folder.release()
    after = Paths.load(folder.paths).tracks()[0]
    np.testing.assert_array_equal(after[: len(before)], before)
    assert len(after) > len(before) and (np.diff(after[:, 0]) >= 0).all()
