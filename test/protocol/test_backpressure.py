"""A simulation's clock waits for its observers, but not for a dead one."""

import numpy as np
import pytest
from support.memory_swarm import MemorySwarm

from netmfg_ros import load_settings
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.backpressure import Backpressure, Window
from netmfg_ros.protocol.packets import Update
from netmfg_ros.protocol.timeout_clock import TimeoutClock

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

    swarm.run_for(0.4)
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
    s = load_settings("demo", robots=2, base_station=False, deadline=2)
    swarm = MemorySwarm(s)
    held, _ = (swarm.start_agent([robot]).world.stepper for robot in range(2))
    held.backpressure.on_receipt(m.Receipt("scribe"), 0)
    swarm.run_for(5)
    assert held.tick == Window.of(s).steps
    assert sum(to == 1 for _, to in swarm.packets(Update)) > held.tick + 12
    assert sum(step.robots[0] == 0 for step in swarm.of(m.Step)) <= held.tick + 10
    swarm.run_for(3)
    assert held.tick > Window.of(s).steps + 30


def test_nobody_looks_silent_while_this_process_or_the_simulated_clock_stands():
    clock = TimeoutClock(0)
    clock.advance(100)
    assert clock.now == clock.listened == 0.25
    for wall in np.arange(1, 81) / 8:
        clock.advance(100 + wall, simulated=3.0)
    assert (clock.now, clock.listened) == (0.5, 10.25)
    for step in range(1, 9):  # at a quarter of real time
        clock.advance(110 + step / 4, simulated=3 + step / 16)
    assert clock.now == 1.0
