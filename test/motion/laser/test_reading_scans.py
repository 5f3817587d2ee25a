"""What a scan's beams mean, and where on the floor they are put."""

import math

import numpy as np
import pytest
from motion.laser_floor import fleet_file
from pytest import approx

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.laser_mount import LaserMount
from netmfg_ros.motion.geometry import Command, Pose
from netmfg_ros.motion.laser.beams import read_beams
from netmfg_ros.motion.laser.laser import Laser
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.commanded import CommandLog
from netmfg_ros.motion.stops import Stop

STEP, MIDDLE = math.tau / 360, Pose(1.35, 1.35)
FLEET = fleet_file(size=(3, 3)).fleet


def room(**ranges):
    """Return a scan of far walls. `at_90=0.3` sets the beam at 90 degrees."""
    scan = Scan(0.0, 0.0, STEP, 0.0, 0.12, 8.0, np.full(360, 3.0))
    for name, value in ranges.items():
        scan.ranges[int(name.removeprefix("at_"))] = value
    return scan


def heard(scan, pose=MIDDLE, log=None, **mount):
    laser = Laser(FLEET, 0, LaserMount(**mount), log or CommandLog(), list)
    laser.hear(scan, 10.0, 500.0)
    laser.update(pose, 10.0)
    return laser


@pytest.mark.parametrize(
    ("value", "zero_is_far", "hit", "echo", "no_echo"),
    [
        (1.0, True, 1.0, True, False),
        (math.inf, False, math.inf, False, True),
        (8.0, False, math.inf, False, True),
        (0.0, True, math.inf, False, True),
        (0.0, False, math.inf, False, False),
        (math.nan, True, math.inf, False, False),
        (-1.0, True, math.inf, False, False),
        (-math.inf, True, 0.12, False, False),
        (0.11, True, 0.11, False, False),
        (0.05, True, math.inf, False, False),
    ],
)
def test_what_a_range_means(value, zero_is_far, hit, echo, no_echo):
    beams = read_beams(room(at_7=value), LaserMount(), 0.1, zero_is_far=zero_is_far)
    assert (beams.hits[7], beams.echo[7], beams.no_echo[7]) == (hit, echo, no_echo)


@pytest.mark.parametrize(
    "field",
    [
        {"angle_min": math.nan},
        {"angle_increment": 0.0},
        {"angle_increment": math.inf},
        {"range_max": 0.0},
        {"range_min": math.nan},
        {"ranges": np.where(np.arange(360) % 4, np.nan, 3.0)},
    ],
)
def test_a_senseless_scan_shows_nothing(field):
    assert heard(room()._replace(**field)).objection() is Stop.BLIND


def test_something_too_near_to_measure_is_in_the_way():
    laser = heard(room(at_0=-math.inf))
    assert laser.objection((0.1, 0.0)) is Stop.OBSTACLE and laser.objection((-0.1, 0.0)) is None


def test_no_chair_leg_is_lost_among_other_things():
    for leg in range(0, 60):
        scan = room()
        scan.ranges[120:300], scan.ranges[leg] = 0.3, 0.33
        laser = heard(scan)
        assert laser.objection((math.cos(leg * STEP), math.sin(leg * STEP))) is Stop.OBSTACLE
        assert any(disc.x > 1.5 for disc in laser.discs())


@pytest.mark.parametrize(
    ("step", "upside_down", "side"), [(1, False, 1), (-1, False, -1), (1, True, -1), (-1, True, 1)]
)
def test_clockwise_scans_and_lasers_that_are_upside_down(step, upside_down, side):
    scan = room(at_90=0.3)
    scan = scan._replace(angle_increment=step * STEP, ranges=scan.ranges[:120])
    laser = heard(scan, upside_down=upside_down, offset=Pose(0.05, 0.0))
    assert laser.things == approx([complex(1.4, 1.35 + 0.3 * side)])
    assert laser.coverage.in_sight[[60 * side, -60 * side]].tolist() == [True, False]


def test_each_beam_is_placed_where_the_robot_was_at_its_time():
    log = CommandLog()
    log.add(5.0, Command(turn=2.0))
    scan = room(at_0=0.3, at_180=0.3)._replace(stamp=499.6, time_increment=0.2 / 360)
    offsets = heard(scan, log=log).things - complex(1.35, 1.35)
    assert np.angle(offsets) == approx([-2.0 * 0.4, math.pi - 2.0 * 0.3])


@pytest.mark.parametrize(
    ("shadows", "cause"),
    [([[30, 40]], "in radians"), ([[0.5, 0.4]], "half a turn"), ([1, 2], r"list of \[from, to\]")],
)
def test_shadows_that_make_no_sense_are_refused(shadows, cause):
    with pytest.raises(InputError, match=cause):
        fleet_file(scan_shadows=shadows)


def test_how_a_laser_is_mounted_is_no_part_of_the_digest():
    assert fleet_file(scan_upside_down=True, scan_shadows=[[3, -3]]).digest == fleet_file().digest
