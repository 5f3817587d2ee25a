"""Over real DDS, a run gives the numbers of the headless one, bit for bit."""

import pytest
from support.runs import BEACON, assert_same_run, netmfg, sets

from netmfg_ros import load_settings, simulate

SHORT_RANGE = {"radius": 0.3, "communication_rounds": 3, "iterations": 3, "replay_passes": 5}
LAYOUTS = {
    "one per process": {"robots": 3},
    "grouped": {"robots": 7, "robots_per_process": 4, "temperature": 0.5},
}


def compare(tmp_path, config="demo", **settings):
    done = netmfg("swarm", config, *sets(record=False, **settings), "--out", tmp_path / "ros")
    simulate(load_settings(config, **settings), out=tmp_path / "headless")
    assert_same_run(tmp_path / "ros", tmp_path / "headless")
    assert [line for line in done.stderr.splitlines() if "still waiting" not in line] == []
    return done.stdout


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("learner", ["online", "replay", "model"])
@pytest.mark.parametrize("architecture", ["networked", "independent", "central"])
def test_each_architecture_and_learner(tmp_path, architecture, learner, layout):
    compare(tmp_path, architecture=architecture, learner=learner, **SHORT_RANGE | LAYOUTS[layout])


def test_a_users_game_with_joiners_failures_a_liar_and_the_classic_executor(tmp_path):
    compare(
        tmp_path, game=BEACON, walls=5, slip=0.1, entropy=0.05, update_failure=0.3, robots=5,
        initial_robots=3, join_iteration=1, robots_per_process=2, sampled_exploitability=2,
        liars=1, executor="classic", **SHORT_RANGE,
    )  # fmt: skip


def test_robots_that_trade_camps_under_a_capacity(tmp_path):
    shape = "....\n.##.\n.##.\n.#.."
    compare(tmp_path, capacity=1, shape=shape, robots=5, robots_per_process=2, iterations=2)


def test_fast_groups_its_250_robots(tmp_path):
    assert "Starting 4 nodes" in compare(tmp_path, "fast", iterations=6, radius=0.2, deadline=30)


@pytest.mark.crowded
def test_40_processes_find_each_other(tmp_path):
    compare(tmp_path, robots=40, robots_per_process=1, iterations=1, deadline=60)
