"""What the doctor says of a laser."""

import math

import numpy as np
import pytest
from motion.laser_floor import BOX, fleet_file

from netmfg_ros.motion.checkup.laser_at_rest import review_laser
from netmfg_ros.motion.simulated.bases import Bases

STARTS = [(0.45, 1.35, 0), (1.2, 2.1, 0)]


def findings(real=(), declared=(), tamper=lambda scan: scan, **scene):
    """The laser is mounted as `real` says, and the fleet file says `declared`."""
    true = fleet_file(STARTS, size=(3, 3), **dict(real), **scene)
    fleet, scans = true.fleet, []
    bases = Bases(fleet.bodies, fleet.starts, true.bases, arena=fleet.arena)
    for _ in range(3):
        bases.advance(0.2)
        if scan := bases.scan(0, true.wiring[0], 100 + bases.time):
            scans.append(tamper(scan))
    file = fleet_file(STARTS, size=(3, 3), **dict(declared))
    return list(review_laser(file, 0, scans, dict(enumerate(fleet.starts))))


@pytest.mark.parametrize("keys", [{}, {"scan_field_of_view": 4.2, "scan_shadows": [[1, 1.3]]}])
def test_a_sound_laser_gets_no_remark(keys):
    assert findings(keys, keys) == []


@pytest.mark.parametrize(
    ("fault", "weight", "text"),
    [
        ({"kind": "scan_silent"}, "problem", "no scan has come on robot_0/scan"),
        ({"kind": "scan_stuck"}, "problem", "the same stamp"),
        ({"kind": "scan_empty"}, "problem", "no valid ranges"),
        ({"kind": "scan_inf"}, "problem", "no echo at all"),
        ({"kind": "scan_nan", "size": math.pi / 3, "bearing": 3}, "warning", "blind over 6"),
        (BOX, "warning", "something unknown in the arena, at (1.30, 0.5"),
    ],
)
def test_a_fault_is_named(fault, weight, text):
    (found,) = findings(faults=[fault])
    assert found.weight == weight and text in found.text


def test_a_laser_that_is_upside_down_is_found_by_the_other_robots():
    (found,) = findings({"scan_upside_down": True})
    assert found.fix == {"scan_upside_down": True}


def test_the_shadows_that_are_proposed_cover_the_robots_posts():
    def posts(scan):
        return scan._replace(ranges=np.where(np.arange(360) % 90 // 8 == 5, 0.11, scan.ranges))

    (found,) = findings(tamper=posts)
    assert len(found.fix["scan_shadows"]) == 4
    assert findings(declared=found.fix, tamper=posts) == []
