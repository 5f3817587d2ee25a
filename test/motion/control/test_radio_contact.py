"""Robots drive only while the radio lets them keep apart."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.lab import Lab

from netmfg_ros.motion.control.radio_contact import RadioContact
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.stops import Stop
from netmfg_ros.simulation.bus import BASE_STATION

FLEET = Fleet.in_cells(Arena(width=3, height=1, cell_size=1.0), [Body()] * 4, [0, 0, 2, 2])
PAIRS = list(itertools.permutations(range(4), 2))


@given(st.sets(st.sampled_from(PAIRS)))
def test_whatever_links_are_broken_any_two_that_may_drive_hear_each_other(broken):
    radios = [RadioContact(FLEET, robot, base_station=False) for robot in range(4)]
    for _ in range(3):
        for listener, speaker in set(PAIRS) - broken:
            radios[listener].hear_robot(speaker, radios[speaker].hears(0), 0)
    free = [robot for robot, radio in enumerate(radios) if radio.objection(0) is None]
    assert not broken & set(itertools.permutations(free, 2))
    assert broken or free == [0, 1, 2, 3]


def under_way(base_station):
    """Return two groups that are about to meet."""
    lab = Lab(FLEET, base_station=base_station)
    lab.drive([0, 0, 2, 2])
    lab.set_goals([2, 2, 0, 0])
    lab.wait(2.5)
    return lab


def stops(lab):
    return {robot: status.stop for robot, status in enumerate(lab.statuses) if status.stop}


SPLIT = {pair for pair in PAIRS if (pair[0] < 2) != (pair[1] < 2)}


@pytest.mark.parametrize(
    ("base_station", "deaf", "stopped"),
    [
        (False, SPLIT, {2: Stop.NO_MAJORITY, 3: Stop.NO_MAJORITY}),
        (False, {(1, 2), (2, 1)}, {1: Stop.UNHEARD, 2: Stop.UNHEARD}),
        (False, {(0, 3), (1, 3), (2, 3)}, {3: Stop.NO_MAJORITY}),
        (True, SPLIT, dict.fromkeys(range(4), Stop.UNHEARD)),
        (True, {(1, 2), (2, 1)}, {1: Stop.UNHEARD, 2: Stop.UNHEARD}),
        (True, {(1, 2)}, {1: Stop.UNHEARD}),
        (True, {(host, 3) for host in (BASE_STATION, 0, 1, 2)}, {3: Stop.NO_BASE_STATION}),
        (True, {(BASE_STATION, 3)}, {}),
    ],
)
def test_a_radio_that_fails_as_two_groups_meet_stops_only_those_that_must(
    base_station, deaf, stopped
):
    lab = under_way(base_station)
    lab.deaf = deaf
    lab.wait(5)
    assert stops(lab) == stopped
    lab.deaf = set()
    assert lab.drive([2, 2, 0, 0]).tolist() == [2, 2, 0, 0]
    assert lab.least_gap > 0


@pytest.mark.parametrize("base_station", [True, False])
def test_robots_stand_while_every_message_is_late(base_station):
    lab = under_way(base_station)
    lab.latency = 1.5
    lab.wait(6)
    assert len(stops(lab)) == 4
    lab.latency = 0.1
    assert lab.drive([2, 2, 0, 0]).tolist() == [2, 2, 0, 0]
    assert lab.least_gap > 0


@pytest.mark.parametrize("base_station", [True, False])
def test_hosts_clocks_need_not_agree_or_keep_time(base_station):
    lab = Lab(FLEET, base_station=base_station)
    for robot, rate in enumerate([0.92, 1.0, 1.08, 1.0]):
        clock = lab.floor.bus.clocks[robot]
        clock.time, clock.rate = 1000 + 4.23 * robot, rate
    lab.wait(2)
    assert lab.drive([2, 2, 0, 0]).tolist() == [2, 2, 0, 0]
    assert lab.incidents == []
