"""With no base station, robots drive only while the radio lets them keep apart."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.lab import Lab

from netmfg_ros.motion.control.quorum import Quorum
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.stops import Stop

FLEET = Fleet.in_cells(Arena(width=3, height=1, cell_size=1.0), [Body()] * 4, [0, 0, 2, 2])
PAIRS = list(itertools.permutations(range(4), 2))


@given(st.sets(st.sampled_from(PAIRS)))
def test_whatever_links_are_broken_any_two_that_may_drive_hear_each_other(broken):
    quorums = [Quorum(FLEET, robot) for robot in range(4)]
    for _ in range(3):
        for listener, speaker in set(PAIRS) - broken:
            quorums[listener].hear(speaker, quorums[speaker].hears(0), 0)
    free = [n for n, q in enumerate(quorums) if q.last_contact() >= 0 and not q.misses_someone(0)]
    assert not broken & set(itertools.permutations(free, 2))
    assert broken or free == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("deaf", "stopped"),
    [
        (
            {pair for pair in PAIRS if (pair[0] < 2) != (pair[1] < 2)},
            {2: Stop.NO_MAJORITY, 3: Stop.NO_MAJORITY},
        ),
        ({(1, 2), (2, 1)}, {1: Stop.UNHEARD, 2: Stop.UNHEARD}),
        ({(0, 3), (1, 3), (2, 3)}, {3: Stop.NO_MAJORITY}),
    ],
)
def test_a_radio_that_fails_as_two_groups_meet_stops_only_those_that_must(deaf, stopped):
    fleet = Lab(FLEET, base_station=False)
    fleet.drive([0, 0, 2, 2])
    fleet.set_goals([2, 2, 0, 0])
    fleet.wait(2.5)
    fleet.deaf = deaf
    fleet.wait(10)
    assert {n: status.stop for n, status in enumerate(fleet.statuses) if status.stop} == stopped
    fleet.deaf = set()
    assert fleet.drive([2, 2, 0, 0]).tolist() == [2, 2, 0, 0]
    assert fleet.least_gap > 0
