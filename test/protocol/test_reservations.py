"""Agents with no base station never put too many robots in a cell, whatever the radio does."""

import numpy as np
import pytest
from support.memory_swarm import MemorySwarm

from netmfg_ros import load_settings
from netmfg_ros.protocol.agent import reservations
from netmfg_ros.protocol.packets import Reservation

RESTLESS = {"game": "explore", "architecture": "independent", "learn": False, "iterations": 500}


class Floor:
    """Robots that walk at random. After every message, the cells are counted."""

    def __init__(self, *, capacity=1, robots=6, size=(3, 3), seed=0, **network):
        given = {"grid_width": size[0], "grid_height": size[1], "deadline": 1.0, "seed": seed}
        s = load_settings(
            "fast", **RESTLESS, **given, robots=robots, capacity=capacity, base_station=False
        )
        self.swarm = swarm = MemorySwarm(s, seed=seed, **network)
        self.agents = [swarm.start_agent([robot]) for robot in range(robots)]
        self.capacity, self.moves = capacity, np.zeros(robots, int)
        swarm.run_until(lambda: all(agent.world.stepper.live for agent in self.agents))

    @property
    def cells(self):
        return np.concatenate([agent.world.stepper.locate() for agent in self.agents])

    def run_for(self, seconds):
        """Return each robot's moves."""
        until, before, moves = self.swarm.now + seconds, self.cells, np.zeros(len(self.agents))
        while self.swarm.now < until:
            self.swarm.turn()
            cells = self.cells
            assert np.bincount(cells).max() <= self.capacity
            moves, before = moves + (cells != before), cells
        return moves

    def cut(self, is_cut):
        usual = self.swarm._delays
        self.swarm.bus.network = lambda one, other: [] if is_cut(one, other) else usual(one, other)


@pytest.mark.parametrize(("capacity", "size"), [(1, (3, 3)), (2, (2, 2))])
def test_all_keep_moving_while_messages_are_lost_and_repeated(capacity, size):
    assert Floor(capacity=capacity, size=size, loss=0.3, repeat=0.1).run_for(4).min() > 0


def test_messages_that_overtake_each_other_do_no_harm():
    floor = Floor()
    floor.swarm.bus.network = lambda *_: [0.3 * floor.swarm.random.random() ** 4]
    assert floor.run_for(5).sum() > 10


def test_two_robots_that_cannot_hear_each_other_both_go_on():
    floor = Floor(robots=4, size=(3, 2))
    floor.cut(lambda one, other: {one, other} == {0, 1})
    floor.run_for(2)
    assert floor.run_for(3).min() > 0


def test_a_robot_that_is_not_heard_stands_and_the_others_go_round_it():
    floor = Floor(robots=4, size=(3, 3))
    floor.cut(lambda sender, receiver: sender == 2 != receiver)
    floor.run_for(2)
    assert (floor.run_for(3) > 0).tolist() == [True, True, False, True]


def test_only_the_larger_part_of_a_split_swarm_moves_until_it_heals():
    floor = Floor(robots=5, size=(4, 3))
    floor.cut(lambda one, other: (one < 2) != (other < 2))
    floor.run_for(2)
    assert (floor.run_for(2) > 0).tolist() == [False, False, True, True, True]
    floor.cut(lambda *_: False)
    assert floor.run_for(3).min() > 0


def test_a_dead_robot_keeps_its_cell_and_one_that_is_restarted_finds_room():
    floor = Floor(robots=4, size=(3, 2))  # one that dies in a move keeps both of its cells
    floor.run_for(1)
    floor.swarm.kill(floor.agents[3])
    assert floor.run_for(4).sum() > 0
    floor.agents[3] = again = floor.swarm.start_agent([3])
    floor.swarm.run_until(lambda: again.world.stepper.tick % 31)
    assert floor.run_for(2).sum() > 0


@pytest.mark.parametrize("lost", [{3}, {1, 3}])
def test_the_cell_of_a_robot_that_wandered_far_from_all_and_was_cut_off_is_kept_for_it(lost):
    floor = Floor(robots=5, size=(30, 30))
    for _ in range(4):
        floor.run_for(0.9)
        floor.cut(lambda one, other: (one in lost) != (other in lost))
        floor.run_for(1.5)
        for agent in (floor.agents[n] for n in {*range(5)} - lost):
            known = agent.world.stepper._reserving.reservations._holdings.values()
            assert {*floor.cells[list(lost)]} <= {cell for each in known for cell in each.held}
        floor.cut(lambda *_: False)


def test_beyond_its_witnesses_a_robot_seldom_asks_those_far_from_it(monkeypatch):
    monkeypatch.setattr(reservations, "_MOST_WITNESSES", 1)
    floor = Floor(robots=6, size=(40, 40))
    before = len(floor.swarm.packets(Reservation))
    moves = floor.run_for(3).sum()
    asked = (len(floor.swarm.packets(Reservation)) - before) / 2 / moves
    assert 1 <= asked < 1 + 0.25 * 4
