import math

import numpy as np
import pytest
from support.runs import BEACON, rules_of

from netmfg_ros import Game, Grid, InputError, load_settings, simulate
from netmfg_ros.games.rules import Rules
from netmfg_ros.world.grid_world import World, starting_cells


def rules(**settings):
    return rules_of(load_settings("fast", **{"grid_width": 3, "grid_height": 2} | settings))


def test_moves_stop_at_edges_and_walls():
    grid = Grid(3, 2, walls=[4])
    assert grid.next_cell[0].tolist() == [0, 1, 3, 0, 0]
    assert grid.next_cell[1].tolist() == [1, 2, 1, 0, 1]
    assert grid.next_cell[5].tolist() == [5, 5, 5, 5, 2]


def test_range_is_a_fraction_of_the_diagonal_and_includes_its_edge():
    grid = Grid(3, 4)  # a diagonal of 5
    assert grid.in_range(0, np.array([3, 9, 10]), 0.6).tolist() == [True, True, False]


def test_rewards_are_for_the_cell_and_the_crowd_before_the_move():
    cells, east = np.array([0, 0, 0, 2]), np.ones(4, dtype=int)
    expected = {
        "cluster": [1 + math.log(3 / 4) / math.log(4)] * 3 + [0],
        "target": [0.875] * 3 + [0],  # a robot alone on a corner earns nothing
        "explore": [-math.log(3 / 4) / math.log(4)] * 3 + [1],
    }
    for game, rewards in expected.items():
        paid, after = World(lambda _, game=game: rules(game=game), 0, np.arange(4)).step(
            0, cells, east
        )
        assert paid == pytest.approx(rewards, abs=1e-15)
        assert after.tolist() == [1, 1, 1, 2]


def test_targets_can_be_moved():
    share = np.array([0.5, 0.5, 0, 0, 0, 0])
    assert rules(game="target", targets=[1]).rewards(share, 4)[:, 0].tolist() == [0, 0.75, *[0] * 4]


@pytest.mark.parametrize("game", ["cluster", "target", "explore", "crowd"])
def test_one_robot_on_one_cell_is_defined(game):
    settings = load_settings("demo", game=game, robots=1, grid_width=1, grid_height=1, iterations=2)
    metrics = simulate(settings).metrics
    assert np.isnan(metrics.pop("misplaced_share")).all()
    assert all(np.isfinite(column).all() for column in metrics.values())


@pytest.mark.parametrize(("settings", "moved"), [({"slip": 0.5}, 0.6), ({"game": "crowd"}, 0.1)])
def test_moves_fail_as_often_as_documented(settings, moved):
    count = 20_000
    world = World(lambda _: rules(**settings), 0, np.arange(count))
    _, after = world.step(0, np.zeros(count, dtype=int), np.ones(count, dtype=int))
    assert (after == 1).mean() == pytest.approx(moved, abs=0.015)


def test_a_crowd_slows_only_its_own_cell():
    moves = rules(game="crowd").moves(np.array([0.99, 0.01, 0, 0, 0, 0]), 100)
    assert moves[0, 1, 1] < 0.11 and moves[1, 1, 1] > 0.9


def test_robots_start_evenly_on_open_cells():
    counts = np.bincount(starting_cells(0, np.arange(10_000), Grid(3, 2, walls=[4])))
    assert counts / 10_000 == pytest.approx([0.2, 0.2, 0.2, 0.2, 0, 0.2], abs=0.02)


def test_the_example_game_is_learnt():
    result = simulate(load_settings("demo", game=BEACON, iterations=15))
    assert result.distribution.argmax() == 10
    assert result.metrics["exploitability"][-1] < result.metrics["exploitability"][0]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("def reward(self, share, robots): return share - 1", r"lie in \[0, 1\]"),
        ("def reward(self, share, robots): return share * float('nan')", "from nan"),
        ("def reward(self, share, robots): return share[:2]", r"returned shape \(2,\)"),
        ("def reward(self, share, robots): return 1 / 0", "ZeroDivisionError"),
        ("pass", "must define reward"),
        ("def reward(self, s, n): return s\n def transition(self, s, n): return [[1]*5]*5", "sum"),
        ("def (", "SyntaxError"),
    ],
)
def test_a_broken_game_is_refused_with_its_cause(tmp_path, body, cause):
    (tmp_path / "g.py").write_text(f"from netmfg_ros import Game\nclass G(Game):\n {body}\n")
    with pytest.raises(InputError, match=cause):
        rules(game=f"{tmp_path}/g.py:G")


def test_a_shape_pays_alike_where_every_cell_has_its_due():
    game = rules(shape="3 0 0 / 0 0 1")
    assert game.wanted.tolist() == [0, 0, 0.25, 0.75, 0, 0]
    paid = game.rewards(game.wanted, 100_000)[:, 0]
    assert paid == pytest.approx([0, 0, 0.5, 0.5, 0, 0], abs=1e-4)
    assert game.rewards(np.array([0, 0, 0.5, 0.5, 0, 0]), 100)[2:4, 0] == pytest.approx(
        [1 / 3, 0.6], abs=0.01
    )


@pytest.mark.parametrize(
    ("member", "warned"),
    [
        ("wanted = 3", False),
        ("def wanted(self): return [1]", True),
        ("def wanted(self, x): pass", True),
    ],
)
def test_a_game_that_means_something_else_by_wanted_still_runs(member, warned, tmp_path, caplog):
    (file := tmp_path / "old.py").write_text(
        f"from netmfg_ros import Game\nclass Old(Game):\n    {member}\n"
        "    def reward(self, share, robots): return share\n"
    )
    assert rules(game=f"{file}:Old").wanted is None
    assert ("Old.wanted() failed" in caplog.text) == warned


def test_a_game_may_work_in_float32():
    class Strip(Game):
        def reward(self, share, robots):
            return np.full(len(share), np.float32(1) + np.finfo(np.float32).eps)

        def transition(self, share, robots):
            return np.float32(0.025) + np.float32(0.875) * np.eye(5, dtype=np.float32)

    rules, share = Rules(Strip(Grid(2, 2), ())), np.full(4, 0.25)
    assert rules.rewards(share, 4).max() == 1
    np.testing.assert_allclose(rules.moves(share, 4).sum(axis=-1), 1, rtol=1e-15)
