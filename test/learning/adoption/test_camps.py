"""The `camps` rule on whole swarms. benchmarks/tasks.py has the figures over many seeds."""

import dataclasses

import numpy as np
import pytest
from support.runs import GAMES

from netmfg_ros import InputError, load_settings, simulate
from netmfg_ros.learning.learner import Learner
from netmfg_ros.simulation.swarm import Simulation


def ending(column, **settings):
    """Return the median over three seeds of a column's last values."""
    runs = (simulate(load_settings(seed=seed, **settings)).metrics[column] for seed in range(3))
    return np.median([values[-3:].mean() for values in runs])


@pytest.mark.parametrize(("radius", "iterations"), [(1.0, 10), (0.2, 20)])
@pytest.mark.parametrize("task", [{"shape": "ring"}, {"shape": "depots", "walls": "rooms"}])
def test_a_shape_is_formed(task, radius, iterations):
    assert ending("misplaced_share", radius=radius, iterations=iterations, **task) <= 0.05


def test_a_settled_swarm_stands_still():
    assert ending("move_share", shape="ring", iterations=15) < 0.02


@pytest.mark.parametrize(("radius", "iterations"), [(1.0, 9), (0.2, 18)])
@pytest.mark.parametrize("game", ["cluster", "target", f"{GAMES}:BestSite", f"{GAMES}:Teams"])
def test_games_in_which_company_pays(game, radius, iterations):
    assert ending("mean_reward", game=game, radius=radius, iterations=iterations) >= 0.9


def test_a_game_that_pays_for_moving_keeps_robots_moving():
    assert ending("mean_reward", game=f"{GAMES}:Patrol", iterations=20) > 0.45


@pytest.mark.parametrize("game", ["Depots", "Chase"])
def test_a_swarm_rests_at_an_equilibrium_where_cells_differ(game):
    assert ending("regret", game=f"{GAMES}:{game}", iterations=18) <= 0.03


@pytest.mark.parametrize("game", ["Depots", "Chase"])
def test_camps_that_cannot_hear_each_other_even_out(game):
    assert ending("deviation_gain", game=f"{GAMES}:{game}", radius=0.3, iterations=25) <= 0.05


def test_small_camps_far_apart_come_to_rest():
    sparse = {"shape": "3........1/........../....2...../.1......4.", "robots": 110, "radius": 0.15}
    assert ending("move_share", iterations=25, **sparse) < 0.012


def test_robots_learn_their_way_round_what_the_floor_plan_lacks():
    assert ending("mean_reward", game=f"{GAMES}:Fence", robots=60, iterations=22) >= 0.97


def test_a_newcomer_takes_the_best_scored_policy_of_its_camp():
    simulation = Simulation(load_settings(game="target", robots=30))
    for _ in range(8):
        simulation.iterate()
    learner, tick = simulation.learner, 8 * 42 + 41
    choose, chosen = learner.choose, []

    def with_one_best(_, cells, offers):
        scores = np.where(offers.robots == 17, 6.0, 5.0)
        chosen.append(choose(tick, cells, dataclasses.replace(offers, scores=scores)))
        return chosen[-1]

    learner.choose = with_one_best
    simulation.iterate()
    assert chosen[0].ravel().tolist() == [17] * 17 + [-1] + [17] * 12


def test_noise_is_averaged_and_a_biased_sensor_is_believed():
    field = {"field": "0.1 0.3 0.5 / 0.2 0.9 0.4", "grid_width": 3, "grid_height": 2}
    sensors = {"sensor_noise": 0.2, "sensor_bias": 0.05, "robots": 60, "iterations": 12}
    assert ending("misplaced_share", game="cover", **field, **sensors) <= 0.06


def test_one_robot_to_a_cell_follows_a_noisy_field_that_changes():
    fields = ["0.9 0.8 0.2 0.1 / 0.8 0.7 0.2 0.1", "0.1 0.2 0.7 0.8 / 0.1 0.2 0.8 0.9"]
    given = {"game": "source", "capacity": 1, "robots": 3, "grid_width": 4, "grid_height": 2}
    tasks = [{"field": field, "iterations": 3} for field in fields]
    paid = simulate(load_settings(**given, tasks=tasks, sensor_noise=0.1)).metrics["mean_reward"]
    assert min(paid[2], paid[5]) >= 0.95 * 2.5 / 3


@pytest.mark.parametrize("first", [{"shape": "depots"}, {"game": "cluster"}])
def test_the_swarm_follows_a_change_of_task(first):
    tasks = [first | {"iterations": 15}, {"shape": "cross", "iterations": 10}]
    assert ending("misplaced_share", robots=240, tasks=tasks) <= 0.05


def test_survivors_fill_the_gaps():
    settings = load_settings(shape="ring", robots=240)
    whole, half = Simulation(settings), Simulation(dataclasses.replace(settings, robots=120))
    for _ in range(12):
        whole.iterate()
    half.restore({k: v if k == "iteration" else v[:120] for k, v in whole.state().items()})
    outcomes = [half.iterate() for _ in range(10)]
    gaps = [np.abs(o.summary.distribution - o.activity.wanted).sum() / 2 for o in outcomes]
    assert gaps[0] > 0.05 > gaps[-1]


@pytest.mark.parametrize("liars", [1, 25])
def test_liars_are_outvoted(liars):
    for game in ("cluster", "target"):
        assert ending("mean_reward", game=game, liars=liars, iterations=20) >= 0.9
    assert ending("misplaced_share", shape="ring", liars=liars, iterations=20) <= 0.1


def test_one_liar_ruins_the_papers_rule():
    assert ending("mean_reward", game="target", liars=1, adoption="softmax", iterations=12) < 0.3


def test_what_is_out_of_range_changes_nothing():
    settings = load_settings(shape="ring", radius=0.2, robots=60, iterations=3)
    simulation, heard = Simulation(settings), []
    simulation.iterate()
    choose = simulation.learner.choose

    def with_and_without_the_far(tick, cells, offers):
        near = simulation.tasks.grid.in_range(cells[0], cells, 0.2)
        for kept in (np.ones_like(near), near):
            alone = Learner(settings, np.arange(1))
            alone.restore({name: array[:1] for name, array in before.items()})
            alone.begin(1)
            alone.experience.note_steps(steps[0])
            alone.reach(tick - 10)
            alone.experience.note_steps(steps[1])
            alone.reach(tick)
            alone.offer(tick, cells[:1])
            news = type(offers.news)(*(array[kept] for array in vars(offers.news).values()))
            parts = (array[kept] for array in list(vars(offers).values())[:5])
            some = type(offers)(*parts, news)
            alone.adopt(some, alone.choose(tick, cells[:1], some))
            heard.append((kept.sum(), alone.state()))
        return choose(tick, cells, offers)

    before, steps = {k: v.copy() for k, v in simulation.learner.state().items()}, []
    simulation.learner.choose = with_and_without_the_far
    simulation.iterate(steps.append)
    assert heard[0][0] > heard[1][0] > 1
    np.testing.assert_equal(heard[0][1], heard[1][1])


def test_a_presets_rule_gives_way_to_another_learner_but_a_chosen_one_does_not():
    assert load_settings("fast").adoption == "camps"
    assert load_settings("paper").adoption == "softmax"
    assert load_settings("fast", learner="replay").adoption == "softmax"
    assert load_settings("fast", format_version=1).adoption == "softmax"
    with pytest.raises(InputError, match="adoption: camps needs learner: model"):
        load_settings("paper", adoption="camps")
