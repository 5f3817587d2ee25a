"""What is wrong with the laser of a robot that stands still."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.motion.checkup.finding import Finding, rounded
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.fleet.laser_mount import LaserMount
from netmfg_ros.motion.geometry import Disc, Pose
from netmfg_ros.motion.laser.beams import read_beams
from netmfg_ros.motion.laser.coverage import Coverage
from netmfg_ros.motion.laser.laser import BLUR
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.laser.sectors import DEGREES
from netmfg_ros.motion.laser.view import View

_RIM = 0.04
"""Metres beyond the body within which a return is probably from the robot itself."""
_SPARE = 0.03
"""Radians added on each side of a shadow."""
_LEAST_POINTS = 3


def review_laser(
    file: FleetFile, robot: int, scans: Sequence[Scan], poses: dict[int, Pose]
) -> Iterator[Finding]:
    """`scans` are the last few, oldest first. `poses` are those known, in the arena's frame."""
    wires, radius = file.wiring[robot], file.fleet.bodies[robot].radius
    if not (mount := wires.laser):
        return
    if not scans:
        yield Finding(f"no scan has come on {wires.scan_topic}")
        return
    scan = scans[-1]
    if len(scans) > 1 and scan.stamp == scans[0].stamp != 0:
        yield Finding(f"the scans on {wires.scan_topic} all have the same stamp")
    beams = read_beams(scan, mount, radius, zero_is_far=not np.isposinf(scan.ranges).any())
    coverage = Coverage(beams, trusted=np.ones(DEGREES, np.bool_))
    if coverage.is_blind:
        yield Finding("its laser gives no valid ranges. Does it spin, and is it uncovered?")
        return
    if not (beams.echo.any() or mount.open_floor):
        yield Finding(
            "its laser has no echo at all. Either it is covered, or nothing is in its range. "
            "Only in the second case, set scan_open_floor to true",
            "problem" if coverage.all_round else "warning",
        )
    if blind := np.count_nonzero(coverage.faulty):
        text = f"its laser is blind over {blind}°, and the robot will not drive towards that side"
        yield Finding(text, "warning")
    near = beams.hits < beams.layout.own + _RIM
    if near.any():
        angles = scan.angle_min + scan.angle_increment * np.flatnonzero(near)
        shadows = [*map(list, mount.shadows), *_sectors(angles, abs(scan.angle_increment))]
        text = "its laser sees something at the robot's rim, which may be a part of the robot"
        yield Finding(text, "warning", {"scan_shadows": shadows})
    elif robot in poses:
        yield from _against_the_floor(file, robot, mount, scan, poses)


def _sectors(angles: Floats, step: float) -> list[list[float]]:
    angles = np.sort(angles)
    runs = np.split(angles, np.flatnonzero(np.diff(angles) > 2 * _SPARE + 1.5 * step) + 1)
    return [rounded(float(run[0]) - _SPARE, float(run[-1]) + _SPARE) for run in runs]


def _against_the_floor(
    file: FleetFile, robot: int, mount: LaserMount, scan: Scan, poses: dict[int, Pose]
) -> Iterator[Finding]:
    fleet, pose = file.fleet, poses[robot]
    others = [Disc(at.x, at.y, fleet.bodies[n].radius) for n, at in poses.items() if n != robot]

    def unknown(mounted: LaserMount) -> list[complex]:
        beams = read_beams(scan, mounted, fleet.bodies[robot].radius, zero_is_far=True)
        view = View(beams, pose, pose, mounted.offset, others)
        return list(view.unknown_points(fleet.arena, math.inf, fleet.settings.margin + BLUR))

    if len(points := unknown(mount)) < _LEAST_POINTS:
        return
    nearest = min(points, key=lambda point: abs(point - complex(pose.x, pose.y)))
    text = f"its laser sees something unknown in the arena, at ({nearest.real:.2f}, "
    text += f"{nearest.imag:.2f})"
    if len(unknown(replace(mount, upside_down=not mount.upside_down))) < len(points) / 4:
        text += ". Its scan fits the floor if the laser is the other way up"
        yield Finding(text, "warning", {"scan_upside_down": not mount.upside_down})
    else:
        yield Finding(f"{text}. If the floor is clear, check scan_offset", "warning")
