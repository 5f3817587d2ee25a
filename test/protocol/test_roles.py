"""Whole fleets on the bus: who ends when, and how far a stop spreads."""

import random

import numpy as np
import pytest
from search.deployment import Deployment
from search.radio import Impairment, Radio

from netmfg_ros import load_settings
from netmfg_ros.protocol.messages import Status
from netmfg_ros.protocol.roles.agent import Agent
from netmfg_ros.protocol.roles.role import Participant
from netmfg_ros.simulation.bus import Bus


def deploy(tmp_path):
    (path := tmp_path / "lab.yaml").write_text(
        "arena: {width: 2, height: 1, cell_size: 0.8}\nsettings: {robots: 3, base_station: false}\n"
    )
    lab = Deployment(load_settings(path), Radio(random.Random(0), 0), [1] * 3, encodes=True)
    wait(lab, 3)
    return lab


def wait(lab, seconds):
    for _ in range(round(10 * seconds)):
        lab.floor.step()


def stopped(lab):
    return [driver.side.emergency.engaged for driver in lab.floor.drivers.values()]


@pytest.mark.parametrize("releases", [1, 3])
@pytest.mark.parametrize("pause", [0, 2])
def test_a_stop_spreads_from_a_robot_that_was_launched_again(tmp_path, releases, pause):
    lab = deploy(tmp_path)
    for _ in range(releases):
        for request in ("stop", "release"):
            lab.request(request)
            wait(lab, 0.5)
    for name in ("robot_0/agent", "robot_0/driver"):
        lab.bus.kill(name)
        lab.start(name)
    wait(lab, pause)
    assert stopped(lab) == [False] * 3
    lab.request("stop", only=0)
    wait(lab, 1)
    assert stopped(lab) == [True] * 3


def test_robots_are_released_one_by_one_and_stopped_again_by_one_that_was_not(tmp_path):
    lab = deploy(tmp_path)
    lab.request("stop", only=2)
    wait(lab, 0.5)
    for robot in (0, 1):
        lab.request("release", only=robot)
        wait(lab, 1)
    assert stopped(lab) == [False, False, True]
    lab.request("stop", only=2)
    wait(lab, 0.5)
    assert stopped(lab) == [True] * 3


def test_an_agent_that_has_heard_nobody_yet_stops_its_own_driver(tmp_path):
    lab = deploy(tmp_path)
    lab.radio.impairments.append(Impairment({(1, 0), (2, 0)}, loss=1.0))
    for name in ("robot_0/agent", "robot_0/driver"):
        lab.bus.kill(name)
    wait(lab, 0.5)
    for name in ("robot_0/agent", "robot_0/driver"):
        lab.start(name)
    wait(lab, 1)
    lab.request("stop", only=0)
    wait(lab, 0.5)
    assert stopped(lab) == [True] * 3


def test_the_end_of_another_run_ends_nothing(tmp_path):
    lab = deploy(tmp_path)
    stranger = lab.bus.connect("stranger", 7)
    stranger.send(Status(stranger.session, 999, "finished", 16, 3))
    lab.bus.kill("robot_1/driver")
    lab.start("robot_1/driver")  # which finds that status latched
    wait(lab, 2)
    roles = (*lab.roles.values(), *lab.floor.drivers.values())
    assert not any(role.finished for role in roles)


@pytest.mark.parametrize("gap", [6, 100])
def test_a_fast_robot_that_goes_deaf_does_not_end_the_run_for_the_others(gap):
    settings = load_settings("demo", base_station=False, robots=3, iterations=4, tick_rate=3)
    bus = Bus(settings)
    agents = [
        bus.start(f"{n}", n, lambda port, n=n: Agent(port, np.array([n]), slowness=1 + n))
        for n in range(3)
    ]
    bus.network = lambda sender, receiver: () if receiver == 0 and 0 < bus.time - 60 < gap else (0,)
    observer = bus.start("observer", 3, lambda port: Participant(port, "monitor"))
    while not (agents[1].finished or agents[2].finished or observer.finished):
        assert bus.time < 200
        bus.advance_to(bus.time + 0.25)
        bus.turn()
    assert agents[1].world.stepper.tick >= agents[1].side.learner.schedule.ticks


def test_a_world_waits_for_the_release_of_a_fleet_that_is_all_held(tmp_path):
    (path := tmp_path / "lab.yaml").write_text(
        "arena: {width: 2, height: 1, cell_size: 0.8}\nsettings: {robots: 1, start_timeout: 5}\n"
        "simulation: {faults: [{kind: jump, robot: 0, at: 8, until: 10, size: 0.25}]}\n"
    )
    lab = Deployment(load_settings(path), Radio(random.Random(0), 0), [1], encodes=True)
    wait(lab, 40)
    world = lab.roles["world"].side
    assert not len(world.robots)
    lab.request("release")
    wait(lab, 10)
    assert len(world.robots) == 1
