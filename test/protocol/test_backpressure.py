"""A simulation's clock waits for its observers, but not for a dead one."""

import numpy as np
import pytest
from support.memory_swarm import MemorySwarm

from netmfg_ros import load_settings
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.backpressure import Backpressure, Window
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.peers.peer_side import PeerSide
from netmfg_ros.protocol.timeout_clock import TimeoutClock
from netmfg_ros.world.task_schedule import TaskSchedule

SETTINGS = load_settings("demo", robots=2, iterations=4, deadline=2)
WINDOW = Window.of(SETTINGS).steps


def held(warn=print):
    backpressure = Backpressure(SETTINGS, warn)
    backpressure.on_receipt(m.Receipt("recorder"), 0)
    for _ in range(WINDOW):
        assert not backpressure.holds(0)
        backpressure.step()
    assert backpressure.holds(0)
    return backpressure


def test_the_slowest_observer_sets_the_pace():
    backpressure = held()
    backpressure.on_receipt(m.Receipt("monitor"), 1)
    assert backpressure.holds(1)
    backpressure.on_receipt(m.Receipt("recorder"), 1)
    assert not backpressure.holds(1)


def test_a_busy_observer_is_waited_for_and_a_silent_one_is_not():
    warnings = []
    backpressure = held(warnings.append)
    backpressure.on_receipt(m.Receipt("recorder", "busy"), 100)
    assert backpressure.holds(106)
    assert not backpressure.holds(106.1)
    assert not backpressure.holds_end(106.1)
    assert warnings == ["going on without the recorder, silent for 6 s"]


def test_an_observer_that_leaves_is_not_waited_for():
    backpressure = held(pytest.fail)
    backpressure.on_receipt(m.Receipt("recorder", "leaving"), 0)
    assert not backpressure.holds(0)


@pytest.mark.parametrize("receipt", [m.Receipt("stranger"), m.Receipt("monitor", "asleep")])
def test_an_unknown_receipt_is_dropped(receipt):
    with pytest.raises(m.Dropped, match="malformed"):
        held().on_receipt(receipt, 0)


def test_the_world_waits_without_losing_a_robot_and_ends_only_when_all_was_taken():
    swarm = MemorySwarm(SETTINGS)
    world = swarm.world

    def acknowledge():
        world.backpressure.on_receipt(m.Receipt("monitor"), swarm.now)

    acknowledge()
    swarm.run_for(5)
    assert world.stamp.tick == WINDOW
    while world.stamp.tick < world.schedule.ticks:
        acknowledge()
        swarm.run_for(1)
    for _ in range(2):
        assert not world.finished
        acknowledge()
        swarm.run_for(1)
    assert world.finished
    assert not swarm.warnings
    assert swarm.finish() == MemorySwarm(SETTINGS).finish()


def test_an_agent_with_no_base_station_waits_but_stays_in_touch():
    s, sent = load_settings("demo", robots=1, base_station=False, deadline=2), []
    tasks = TaskSchedule(s)
    mover = GridMover(s, tasks.grid)
    side = PeerSide(s, np.arange(1), tasks, session=2, send=sent.append, mover=mover, pace=0.01)
    side.start(1, 0, 0)
    side.backpressure.on_receipt(m.Receipt("scribe"), 0)
    for now in np.arange(0, 5, 0.01):
        side.poll(now)
    assert side.tick == Window.of(s).steps
    assert sum(isinstance(message, m.NeighbourUpdate) for message in sent) > 100
    assert sum(isinstance(message, m.Step) for message in sent) <= side.tick + 10
    for now in np.arange(6, 7, 0.01):
        side.poll(now)
    assert side.tick > Window.of(s).steps + 50


def test_nobody_looks_silent_while_this_process_or_the_simulated_clock_stands():
    clock = TimeoutClock(0)
    clock.advance(100)
    assert clock.now == clock.listened == 0.25
    for wall in np.arange(1, 81) / 8:
        clock.advance(100 + wall, simulated=3.0)
    assert (clock.now, clock.listened) == (0.625, 10.25)
    clock.advance(110.125, simulated=3.1)
    assert clock.now == 0.75
