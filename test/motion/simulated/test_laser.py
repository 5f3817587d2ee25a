"""The simulated laser."""

import math

import numpy as np
import pytest
from motion.laser_floor import fleet_file
from pytest import approx

from netmfg_ros.motion.geometry import Command
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.scenario import StagedFault


def scanner(*starts, simulation=(), **keys):
    """Return bases, and a function that lets time pass and gives robot 0's scan."""
    file = fleet_file(*starts, simulation={"scan_dropout": 0, **dict(simulation)}, **keys)
    fleet = file.fleet
    bases = Bases(fleet.bodies, fleet.starts, file.bases, arena=fleet.arena)

    def scan(after=0.2):
        bases.advance(after)
        return bases.scan(0, file.wiring[0], 100 + bases.time)

    return bases, scan


def at(scan, *degrees):
    return scan.ranges[[round(d - math.degrees(scan.angle_min)) for d in degrees]]


@pytest.mark.parametrize("engine", ["kinematic", "mujoco"])
def test_it_sees_robots_the_room_and_a_box_while_it_is_there(engine):
    box = {"kind": "box", "at": 1, "until": 2, "place": [0.45, 0.8]}
    _, scan = scanner([(0.45, 0.3, 0), (0.95, 0.3, 0)], faults=[box], simulation={"engine": engine})
    for left in (1.1, 0.4, 1.1):
        assert at(scan(0.5), 0, 90, -180, -90) == approx([0.4, left, 0.95, 0.8], abs=0.015)
        scan(0.5)


def test_it_is_mounted_as_the_fleet_file_says():
    keys = {"scan_offset": [0.05, 0, 0], "scan_upside_down": True, "scan_shadows": [[-0.1, 0.1]]}
    seen = scanner([(0.45, 0.3, 0)], scan_field_of_view=math.pi, **keys)[1]()
    assert len(seen.ranges) == 181
    assert at(seen, 90, -90) == approx([0.8, 1.1], abs=0.015)
    assert not (at(seen, 0) > 0.065).any()


def test_scans_come_five_times_a_second_and_are_stamped_at_their_first_beam():
    _, scan = scanner(simulation={"scan_delay": 0.1})
    stamps = [seen and seen.stamp for seen in (scan(0.1) for _ in range(4))]
    assert stamps == [None, approx(99.9), None, approx(100.1)]


def test_a_sweep_takes_time():
    bases, scan = scanner([(1.35, 0.45, 0)], simulation={"slip": 0, "command_timeout": 0})
    bases.command(0, Command(0.2))
    for _ in range(5):
        seen = scan()
    assert at(seen, 179)[0] - at(seen, -180)[0] == approx(0.04, abs=0.012)


def test_a_sector_fails_for_as_long_as_it_is_staged():
    bases, scan = scanner()
    bases.stage(StagedFault("scan_zero", at=0.3, until=0.5, size=0.36, bearing=math.pi / 2))
    zeros = [np.flatnonzero(scan().ranges == 0).tolist() for _ in range(3)]
    assert zeros == [[], list(range(260, 281)), []]
