import logging

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.memory_swarm import MemorySwarm

from netmfg_ros import InputError, load_settings, simulate
from netmfg_ros.games.grid import Grid
from netmfg_ros.protocol import messages as m
from netmfg_ros.simulation.preflight import preflight
from netmfg_ros.simulation.swarm import Simulation
from netmfg_ros.world.capacity import admitted, nearest_room
from netmfg_ros.world.grid_world import starting_cells


def ends(cells, goals, priorities=None, absent=(), capacity=1):
    priorities = np.array(priorities or [0.5] * len(cells))
    grid, absent = Grid(3, 3, capacity=capacity), np.array(absent, int)
    return admitted(grid, np.array(cells), np.array(goals), priorities, absent).tolist()


def test_a_robot_may_follow_another_but_not_into_a_cell_that_stays_full():
    assert ends([0, 1], [1, 2]) == [1, 2]
    assert ends([0, 1, 2], [1, 2, 2]) == [0, 1, 2]
    assert ends([0, 1], [1, 2], absent=[2]) == [0, 1]
    assert ends([0, 1, 4, 3], [1, 4, 3, 0]) == [1, 4, 3, 0]


def test_robots_change_places_only_where_a_cell_holds_several():
    assert ends([0, 1], [1, 0]) == [0, 1]
    assert ends([0, 0, 1, 1], [1, 0, 0, 1], capacity=2) == [1, 0, 0, 1]


def test_the_highest_priorities_get_in():
    assert ends([1, 3, 5], [4, 4, 4], [0.2, 0.9, 0.5]) == [1, 4, 5]
    assert ends([1, 3, 5], [4, 4, 4], [0.2, 0.9, 0.5], capacity=2) == [1, 4, 4]


def test_a_cell_that_is_over_full_lets_robots_out_and_nobody_in():
    assert ends([0, 0, 0, 3], [1, 0, 0, 0]) == [1, 0, 0, 3]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 3), st.floats(0.1, 1))
def test_no_cell_ever_holds_too_many(seed, capacity, filled):
    grid, random = Grid(5, 4, [7, 12], capacity), np.random.default_rng(seed)
    cells = starting_cells(seed, np.arange(max(int(18 * capacity * filled), 1)), grid)
    for _ in range(10):
        assert np.bincount(cells).max() <= capacity and grid.open[cells].all()
        goals = grid.next_cell[cells, random.integers(5, size=len(cells))]
        after = admitted(grid, cells, goals, random.random(len(cells)), cells[:0])
        assert ((after == goals) | (after == cells)).all()
        moves = {(a, b) for a, b in zip(cells, after, strict=True) if a != b}
        assert capacity > 1 or not moves & {(b, a) for a, b in moves}
        cells = after


def test_a_start_does_not_depend_on_who_else_is_asked_for():
    grid = Grid(4, 4, capacity=2)
    starts = starting_cells(3, np.arange(30), grid)
    assert starting_cells(3, np.array([5, 22]), grid).tolist() == starts[[5, 22]].tolist()


def test_a_robot_whose_cell_is_taken_gets_the_nearest_with_room():
    grid = Grid(4, 1, capacity=1)
    assert nearest_room(grid, np.array([0, 1]), np.array([0])).tolist() == [2, 1]
    assert nearest_room(grid, np.array([0, 1]), np.array([0, 2, 3])) is None


def test_more_robots_than_fit_are_refused():
    with pytest.raises(InputError, match="62 open cells with a capacity of 2 hold 124 robots"):
        load_settings("fast", capacity=2, walls=[0, 1])


@pytest.mark.parametrize(
    ("overrides", "warning"),
    [
        ({"game": "cluster"}, "cluster pays up to 1.00 for a crowd, but 0.00 at most"),
        ({"game": "target", "capacity": 4}, "target pays up to 1.00 for a crowd, but 0.60"),
        ({"shape": "##\n##"}, "wants 5 robots in one cell, and 16 will not fit"),
        ({"game": "explore"}, None),
        ({"shape": "#####\n" * 4}, None),
        ({"game": "cluster", "capacity": 20}, None),
    ],
)
def test_a_game_that_needs_more_room_gets_a_warning(overrides, warning, caplog):
    size = {"grid_width": 8, "grid_height": 8}
    with caplog.at_level(logging.WARNING, "netmfg"):
        preflight(load_settings("fast", **{"robots": 20, "capacity": 1} | size | overrides))
    assert warning in caplog.text if warning else not caplog.text


PAPER = {"robots": 12, "grid_width": 4, "grid_height": 4, "capacity": 1, "game": "explore"}
PAPER |= {"iterations": 3, "sample_steps": 20, "evaluation_steps": 5, "replay_passes": 2}


def test_the_papers_learner_runs_under_a_capacity_and_late_robots_take_up_their_starts():
    simulation = Simulation(load_settings("paper", **PAPER, initial_robots=9, join_iteration=1))
    waiting, steps = simulation.world.absent, []
    for _ in range(3):
        simulation.iterate(steps.append)
    trail = [cells for each in steps if hasattr(each, "cells") for cells in each.cells]
    for cells in trail:
        assert len({*cells, *waiting[: 12 - len(cells)]}) == 12
    assert (trail[-1] != trail[-27]).sum() > 6


@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_a_world_and_its_agents_give_the_numbers_of_a_headless_run(preset):
    s = load_settings(preset, **PAPER, radius=0.4, slip=0.1, initial_robots=9, join_iteration=1)
    rows, headless = MemorySwarm(s, repeat=0.1).finish(), simulate(s).metrics
    for name in ("average_return", "exploitability", "policy_divergence", "move_share"):
        assert [row[name] for row in rows] == headless[name].tolist()


def test_a_dead_robot_keeps_its_cell():
    swarm = MemorySwarm(load_settings("paper", **PAPER))
    swarm.run_to(10)
    swarm.kill(swarm.agents[4])
    swarm.run_until(lambda: len(swarm.world.robots) == 11)
    (cell,) = swarm.world.roster.members[4].cells
    swarm.finish()
    later = [state.cells for state in swarm.of(m.State) if len(state.cells) == 11]
    assert len(later) > 50 and cell not in np.array(later)
