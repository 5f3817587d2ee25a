"""A robot with a laser drives only where it can see, and a sound laser does not hold it up."""

import math

import numpy as np
import pytest
from motion.laser_floor import BOX, Floor

from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.stops import Stop

WIDE, NARROW = math.radians(240), math.radians(60)
AWAY = [(0.45, 0.45, 3.1)]
FAULTS = {
    "scan_silent": Stop.NO_SCAN,
    "scan_empty": Stop.BLIND,
    "scan_stuck": Stop.OLD_SCAN,
    "scan_frozen": Stop.FROZEN_SCAN,
    "scan_late": Stop.OLD_SCAN,
    "scan_nan": Stop.BLIND,
    "scan_zero": Stop.BLIND,
    "scan_inf": Stop.BLIND,
    "scan_too_near": Stop.BLIND,
}
BASES = {
    "differential": {},
    "forwards only": {"reverse": False},
    "holonomic": {"base": "holonomic"},
}
EACH_BASE = pytest.mark.parametrize("base", BASES.values(), ids=BASES)


@pytest.mark.parametrize("at", [0.5, 5])
@pytest.mark.parametrize("kind", FAULTS)
def test_a_failed_laser_holds_its_robot_until_it_works_again(kind, at):
    spell = {"at": at, "until": 15}
    floor = Floor(faults=[{"kind": kind} | spell, BOX | {"place": [1.7, 0.45]} | spell])
    assert not floor.drive(2, until=14.9)
    assert floor.outputs[0].status.stop is FAULTS[kind]
    assert floor.drive(2, until=30) and not floor.contacts


@pytest.mark.parametrize("kind", ["scan_nan", "scan_zero", "scan_inf", "scan_empty"])
def test_a_laser_that_never_saw_anything_is_not_a_clear_floor(kind):
    floor = Floor(faults=[{"kind": kind}])
    assert not floor.drive(2, until=5)
    assert list(floor.stops) == [Stop.BLIND] and floor.pose() == (0.45, 0.45, 0)


def test_ranges_that_froze_at_rest_are_found_out_by_turning_and_not_by_driving():
    box = {"kind": "box", "place": [0.7, 0.45], "size": 0.1, "at": 11}
    floor = Floor(faults=[{"kind": "scan_frozen", "at": 10}, box])
    floor.drive(0, until=10)
    floor.wait(12)
    before = floor.pose()
    assert not floor.drive(2, until=16)
    assert list(floor.stops) == [Stop.FROZEN_SCAN]
    assert math.dist(before[:2], floor.pose()[:2]) < 0.01


@EACH_BASE
@pytest.mark.parametrize("at", [0, 5])
@pytest.mark.parametrize("kind", ["scan_nan", "scan_zero", "scan_inf"])
def test_no_robot_drives_into_its_blind_sector(kind, at, base):
    sector = {"kind": kind, "size": 1.0, "at": at, "until": 20}
    floor = Floor(faults=[sector, BOX | {"at": at, "until": 20}], **base)
    assert not floor.drive(2, until=19.9)
    assert floor.drive(2, until=45) and not floor.contacts


@EACH_BASE
@pytest.mark.parametrize("view", [WIDE, math.pi, NARROW])
def test_a_robot_turns_to_look_and_finishes_its_moves(view, base):
    floor = Floor(AWAY, scan_field_of_view=view, scan_offset=[0.05, 0, 0], **base)
    assert floor.drive(2, until=25) and floor.drive(0, until=45)
    assert not floor.stops


@EACH_BASE
@pytest.mark.parametrize("view", [WIDE, NARROW])
def test_a_robot_does_not_back_into_what_it_cannot_see(view, base):
    floor = Floor(AWAY, faults=[BOX], scan_field_of_view=view, **base)
    assert not floor.drive(2, until=20)
    assert floor.pose().x > 0.7 and list(floor.stops) == [Stop.OBSTACLE] and not floor.contacts


@EACH_BASE
def test_a_narrow_laser_is_turned_to_see_a_leg_beside_the_way(base):
    leg = {"kind": "box", "place": [0.55, 0.54], "size": 0.02, "at": 20}
    floor = Floor([(0.4, 0.45, 0)], scan_field_of_view=NARROW, faults=[leg], **base)
    floor.drive(0, until=10)
    floor.wait(21)
    assert not floor.drive(2, until=35)
    assert Stop.OBSTACLE in floor.stops and not floor.contacts


@pytest.mark.parametrize("base", [BASES["differential"], BASES["holonomic"]])
def test_a_laser_that_faces_backwards_keeps_the_self_test_off_a_box_in_front(base):
    box = {"kind": "box", "place": [0.68, 0.45]}
    floor = Floor(faults=[box], scan_offset=[0, 0, math.pi], scan_field_of_view=math.pi, **base)
    floor.drive(0, until=15)
    assert floor.controllers[0].verified and not floor.contacts


def test_a_base_that_cannot_drive_where_its_laser_looks_says_so():
    floor = Floor(scan_offset=[0, 0, math.pi], scan_field_of_view=math.pi, reverse=False)
    assert not floor.drive(2, until=5)
    assert list(floor.stops) == [Stop.UNSEEN] and floor.pose() == (0.45, 0.45, 0)


@EACH_BASE
@pytest.mark.parametrize("view", [math.tau, WIDE])
def test_a_crowd_makes_way_with_no_stop(view, base):
    starts = [(0.45, 0.3, 0), (1.35, 0.45, 1.5), (2.25, 0.6, 0), (0.45, 0.65, 3)]
    floor = Floor(starts, scan_field_of_view=view, simulation={"scan_delay": 0.1}, **base)
    assert floor.drive(2, 1, 0, 1, until=45)
    assert not floor.stops and not floor.contacts


@pytest.mark.parametrize("zeros", [False, True])
def test_a_hall_larger_than_the_range_is_a_clear_floor_once_the_beams_have_had_an_echo(zeros):
    def tamper(scan, now):
        return scan._replace(ranges=np.where(np.isinf(scan.ranges) & zeros, 0.0, scan.ranges))

    pillar = {"kind": "box", "place": [-1, 0.45], "size": 0.4}
    floor = Floor(faults=[pillar], simulation={"room": 10, "scan_range": 2.5}, tamper=tamper)
    assert floor.drive(2, until=30)
    floor.wait(35)  # with the pillar out of range
    assert floor.drive(0, until=50) and not floor.stops


def test_an_empty_hall_must_be_declared_and_a_box_in_it_is_seen():
    floor = Floor(faults=[BOX | {"until": 12}], simulation={"room": 10}, scan_open_floor=True)
    assert floor.drive(2, until=25)
    assert list(floor.stops) == [Stop.OBSTACLE] and not floor.contacts


@pytest.mark.parametrize("dropped", [math.nan, 0.0, math.inf])
def test_dropped_beams_stop_no_robot(dropped):
    def tamper(scan, now):
        return scan._replace(ranges=np.where(np.isnan(scan.ranges), dropped, scan.ranges))

    floor = Floor(simulation={"scan_dropout": 0.15}, tamper=tamper)
    assert floor.drive(2, until=12) and not floor.stops


def test_a_laser_with_no_noise_or_no_stamps_is_not_taken_for_frozen():
    def tamper(scan, now):
        return scan._replace(stamp=0.0, ranges=floor.bases._lasers[0]._true)

    floor = Floor(tamper=tamper)
    assert floor.drive(1, until=12)
    floor.wait(20)
    assert floor.drive(2, until=26) and not floor.stops


@pytest.mark.parametrize("step", [-30, -0.9, 30])
def test_a_step_of_the_lasers_clock_stops_no_robot(step):
    floor = Floor(tamper=lambda scan, now: scan._replace(stamp=scan.stamp + step * (now > 5)))
    assert floor.drive(2, until=12) and not floor.stops


def test_old_scans_that_are_played_again_hold_the_robot():
    sent = []

    def tamper(scan, now):
        sent.append(scan)
        return sent[-10] if now > 4 else scan

    floor = Floor(tamper=tamper)
    assert not floor.drive(2, until=15) and list(floor.stops) == [Stop.OLD_SCAN]


def test_the_robots_own_posts_hold_it_until_they_are_declared():
    def posts(scan, now):
        return scan._replace(ranges=np.where(np.arange(360) % 90 // 8 == 5, 0.11, scan.ranges))

    assert not Floor(tamper=posts).drive(2, until=12)
    shadows = [[math.radians(at - 2), math.radians(at + 10)] for at in (-140, -50, 40, 130)]
    floor = Floor(tamper=posts, scan_shadows=shadows)
    assert floor.drive(2, until=20) and not floor.stops


WRONG_TIMES = {
    "a clock that is behind": lambda scan, now: scan._replace(stamp=scan.stamp - 0.35),
    "a clock that is slewed": lambda scan, now: scan._replace(stamp=scan.stamp - now / 12),
    "stamped when sent": lambda scan, now: scan._replace(stamp=1000 + now, time_increment=0.0),
}


@pytest.mark.parametrize("tamper", WRONG_TIMES.values(), ids=WRONG_TIMES)
def test_a_turning_robot_does_not_stop_for_its_neighbours_when_stamps_mislead(tamper):
    starts = [(0.3, 0.3, 1.5), (0.62, 0.3, 1.5), (0.45, 0.6, -1.5)]
    floor = Floor(starts, tamper=tamper, reverse=False)
    assert floor.drive(1, 1, 1, until=25) and floor.drive(0, 0, 0, until=45)
    assert floor.drive(1, 1, 1, until=65) and not floor.stops


def test_a_clock_that_was_stepped_while_the_laser_was_silent_does_not_hold_the_robot():
    floor = Floor(
        faults=[{"kind": "scan_silent", "at": 2, "until": 8}],
        tamper=lambda scan, now: scan._replace(stamp=scan.stamp - 3 * (now > 5)),
    )
    assert floor.drive(2, until=20) and list(floor.stops) == [Stop.NO_SCAN]


@pytest.mark.parametrize("base", [BASES["differential"], BASES["holonomic"]])
def test_a_robot_does_not_make_way_into_what_is_behind_it(base):
    floor = Floor([(1.35, 0.45, 1.57), (0.45, 0.45, 0)], scan_field_of_view=math.pi, **base)
    floor.drive(1, 0, until=10)
    floor.wait(20)
    parked = floor.pose()
    passing = floor.outputs[1].beacon._replace(
        **dict(zip("xy", parked.compose(Pose(0.26, 0.05))[:2], strict=True)),
        claim_x=-0.4 * math.cos(parked.heading),
        claim_y=-0.4 * math.sin(parked.heading),
        priority=99.0,
    )
    commands = []
    for _ in range(30):
        floor.outputs[1] = floor.outputs[1]._replace(beacon=passing)
        floor.step()
        commands.append(floor.outputs[0].command)
    assert math.dist(parked[:2], floor.pose()[:2]) > 0.05
    assert min(command.forward for command in commands) >= 0


def test_a_robot_turns_when_all_that_is_in_range_stands_behind_a_post():
    pillar = {"kind": "box", "place": [0.45, 2.45], "size": 0.3}
    floor = Floor(faults=[pillar], simulation={"room": 10}, scan_shadows=[[1.48, 1.66]])
    assert floor.drive(1, until=25) and not floor.stops
