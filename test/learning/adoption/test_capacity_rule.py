"""What swarms do under a capacity. Drawings have their top row first."""

import dataclasses

import numpy as np
import pytest

from netmfg_ros import load_settings
from netmfg_ros.learning.experience import Steps
from netmfg_ros.simulation.swarm import Simulation
from netmfg_ros.storage.adoptions import Round

BLOCK = "........\n..####..\n..####..\n..####..\n........"
DEAD_END = {"shape": "...#####\n........", "walls": "........\n...#####"}


def start(seed=0, **given):
    """The grid is as large as the drawing."""
    rows = given.get("tasks", [given])[0].get("shape", ".....\n" * 5).split()
    size = {"grid_width": len(rows[0]), "grid_height": len(rows)}
    return Simulation(load_settings("fast", **{"capacity": 1, "seed": seed} | size | given))


def run(simulation, iterations):
    """Return the cells at each step, and the rounds."""
    events = []
    for _ in range(iterations):
        simulation.iterate(events.append)
    trail = np.concatenate([each.cells for each in events if isinstance(each, Steps)])
    return trail, [each for each in events if isinstance(each, Round)]


def wanted(simulation, task=0):
    return set(np.flatnonzero(simulation.tasks.rules[task].wanted).tolist())


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "given",
    [
        {"shape": BLOCK, "robots": 12},
        {"shape": BLOCK, "robots": 12, "radius": 0.3},
        {"robots": 5, **DEAD_END},
    ],
)
def test_robots_fill_a_shape_and_then_stand(given, seed):
    simulation = start(seed, **given)
    trail, _ = run(simulation, 4)
    assert set(trail[-1].tolist()) == wanted(simulation)
    assert (trail[-42:] == trail[-1]).all()


def test_robots_in_each_others_way_take_each_others_policies():
    _, rounds = run(start(robots=5, **DEAD_END), 1)
    trades = [each for each in rounds if (each.sources != each.robots).any()]
    assert trades
    for each in trades:
        assert (each.sources[each.sources] == each.robots).all()


def test_too_few_robots_take_the_best_cells():
    trail, _ = run(start(shape="1111..3\n.......\n3..1113", robots=3), 3)
    assert set(trail[-1].tolist()) == {0, 6, 20}


def test_with_too_many_robots_the_rest_stand_clear():
    simulation = start(shape=BLOCK, robots=18, scouting=0)
    trail, _ = run(simulation, 3)
    assert wanted(simulation) <= set(trail[-1].tolist())
    assert (trail[-42:] == trail[-1]).all()


def test_robots_with_nothing_to_do_find_cells_that_have_begun_to_pay():
    tasks = [{"shape": "###...\n......", "iterations": 2}]
    tasks += [{"shape": "###...\n.....#", "iterations": 18}]
    simulation = start(tasks=tasks, robots=7)
    trail, _ = run(simulation, 20)
    assert wanted(simulation, 1) <= set(trail[-1].tolist())


@pytest.mark.parametrize("radius", [1.0, 0.4])
def test_a_swarm_follows_a_change_of_shape(radius):
    edges = "########\n" + "........\n" * 3 + "##....##"
    tasks = [{"shape": BLOCK, "iterations": 2}, {"shape": edges, "iterations": 4}]
    simulation = start(tasks=tasks, robots=12, radius=radius)
    assert set(run(simulation, 6)[0][-1].tolist()) == wanted(simulation, 1)


def test_robots_work_round_dead_ones():
    simulation = start(shape=".....##\n.....##\n.......\n.......", robots=4)
    simulation.cells[:], simulation.world.absent = [14, 15, 21, 22], np.array([10, 17, 24, 18])
    trail, _ = run(simulation, 3)
    assert set(trail[-1].tolist()) == wanted(simulation)


def test_larger_cells_are_filled_as_a_drawing_asks():
    simulation = start(shape="3..1\n.2..\n...3", robots=27, capacity=9)
    counts = np.bincount(run(simulation, 4)[0][-1], minlength=12)
    assert counts.tolist() == [0, 0, 0, 9, 0, 6, 0, 0, 9, 0, 0, 3]


def test_where_company_pays_robots_fill_cells_to_their_capacity():
    trail, _ = run(start(game="cluster", robots=16, capacity=4), 8)
    assert set(np.bincount(trail[-1]).tolist()) == {0, 4}


def test_a_resumed_run_has_the_same_numbers():
    whole, halves = (start(shape=BLOCK, robots=14, radius=0.25, slip=0.2) for _ in range(2))
    run(halves, 1)
    resumed = Simulation(dataclasses.replace(halves.settings))
    resumed.restore(halves.state())
    np.testing.assert_array_equal(run(resumed, 2)[0], run(whole, 3)[0][42:])
