"""A robot that is carried or pushed is avoided where it was trusted and where it is seen."""

import math

import pytest
from support.lab import Lab

from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.neighbours import Neighbours
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.simulated.scenario import BaseSettings, StagedFault
from netmfg_ros.motion.stops import Stop

FLEET = Fleet(
    Arena(width=3, height=2, cell_size=0.9), [Body()] * 2, [Pose(0.3, 0.45), Pose(1.35, 1.35)]
)


def parked(engine="kinematic"):
    """Return a fleet at rest, and a place on robot 0's way from cell 0 to cell 2."""
    fleet = Lab(FLEET, BaseSettings(engine=engine))
    fleet.drive([0, 4])
    fleet.wait(3)
    return fleet, (1.35, fleet.bases.true_pose(0).y)


def move(fleet, kind, place, speed=0.5):
    seconds = math.dist(fleet.bases.true_pose(1)[:2], place) / speed
    fleet.bases.stage(StagedFault(kind, 1, fleet.time, size=speed, place=place))
    fleet.wait(seconds + 1)
    assert fleet.bases.true_pose(1)[:2] == pytest.approx(place, abs=0.02)


def passes(fleet):
    return fleet.drive([2, 4])[0] == 2 and not [c for c in fleet.incidents if c.kind == "contact"]


@pytest.mark.parametrize(
    ("kind", "speed", "engine"),
    [
        ("carried", 0.5, "kinematic"),
        ("carried", 20, "kinematic"),
        ("carried", 1, "mujoco"),
        ("pushed", 0.04, "kinematic"),
        ("pushed", 0.2, "mujoco"),
    ],
)
def test_it_is_avoided_at_its_new_place(kind, speed, engine):
    fleet, lane = parked(engine)
    move(fleet, kind, lane, speed)
    assert passes(fleet)


@pytest.mark.parametrize("size", [0.5, 1.0])
def test_it_is_avoided_at_its_new_place_when_its_pose_then_jumps(size):
    fleet, lane = parked()
    move(fleet, "carried", lane, 20)
    fleet.bases.stage(StagedFault("jump", 1, fleet.time, size=size))
    fleet.wait(1)
    fleet.drive([2, 4])
    assert not [each for each in fleet.incidents if each.kind == "contact"]
    guard = fleet.controllers[1].guard
    assert math.dist(guard.belief[0][:2], lane) < guard.belief[1]


def test_a_push_too_slow_to_notice_is_followed():
    fleet, lane = parked()
    fleet.hold(1)  # or it would drive back
    move(fleet, "pushed", lane, 0.01)
    assert passes(fleet)


@pytest.mark.parametrize("silent", [False, True])
def test_it_is_avoided_when_moved_again(silent):
    fleet, lane = parked()
    move(fleet, "carried", (2.2, 1.4))
    move(fleet, "pushed", lane)
    if silent:
        fleet.cut_off.add(1)
    assert passes(fleet)


@pytest.mark.parametrize("kind", ["carried", "pushed"])
def test_it_is_avoided_when_moved_after_its_driver_has_died(kind):
    fleet, lane = parked()
    fleet.crash(1)
    move(fleet, kind, lane)
    assert fleet.statuses[0].stop is Stop.EMERGENCY
    fleet._dispatcher.mover.emergency.release()
    assert passes(fleet)


@pytest.mark.parametrize("released", [False, True])
def test_a_driver_that_starts_later_learns_of_both_places(released):
    fleet, lane = parked()
    was = fleet.bases.true_pose(1)[:2]
    move(fleet, "carried", lane, 20)
    if released:
        fleet.controllers[1].guard.release()
    late = Neighbours(FLEET, 0, sight=1.0)
    late.recall(fleet.controllers[1].step(fleet.time).beacon)
    discs = late.around(0.3, 0.45, 0.0).fixed
    for place in (was, lane):
        assert min(math.dist(disc[:2], place) for disc in discs) < 0.06


def test_after_a_release_it_rejoins_and_its_old_place_is_free():
    fleet, lane = parked()
    move(fleet, "carried", lane)
    assert fleet.controllers[1].guard.latched
    fleet.controllers[1].guard.release()
    assert fleet.drive([4, 2]).tolist() == [4, 2]
    assert fleet.controllers[0]._neighbours.around(0.0, 0.0, fleet.time).fixed == []


def stopped_at(x, y, to_second_place=(0.0, 0.0)):
    return Beacon(1.0, x, y, 0.0, 0.0, 0.0, 0.1, 0.0, 0.0, *to_second_place, 0.0)


def test_a_relayed_beacon_counts_while_its_robot_is_silent():
    neighbours = Neighbours(FLEET, 0, sight=1.0)
    neighbours.hear(stopped_at(1.0, 1.0), 0.0)
    neighbours.recall(stopped_at(2.0, 1.0))
    assert [disc.x for disc in neighbours.around(0.3, 0.45, 0.1).fixed] == [1.0]
    assert sorted(disc.x for disc in neighbours.around(0.3, 0.45, 5.0).fixed) == [1.0, 2.0]
    neighbours.hear(stopped_at(1.5, 1.0), 6.0)
    assert [disc.x for disc in neighbours.around(0.3, 0.45, 9.0).fixed] == [1.5]


def test_a_robot_does_not_flee_from_its_own_pose_in_anothers_source():
    neighbours = Neighbours(FLEET, 0, sight=1.0)
    neighbours.hear(stopped_at(1.0, 1.0, (-0.5, 0.0)), 0.0)
    assert [disc.x for disc in neighbours.around(0.53, 1.0, 0.0).fixed] == [1.0]
