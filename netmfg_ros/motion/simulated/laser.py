"""A simulated spinning laser, and the ways in which real ones fail."""

import math
import random
from collections import deque
from collections.abc import Sequence

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.laser_mount import LaserMount
from netmfg_ros.motion.geometry import Pose, wrap_angle
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.simulated.engine import Engine, slab_crossings
from netmfg_ros.motion.simulated.scenario import BaseSettings, StagedFault

PERIOD = 0.2
"""Seconds per turn."""
_STEP = math.tau / 360
_RANGE_MIN = 0.05
_NOISE = 0.003
_DRAWS = 4096
_FILLS = {"scan_nan": math.nan, "scan_zero": 0.0, "scan_inf": math.inf, "scan_too_near": -math.inf}

Trail = Sequence[tuple[float, Sequence[Pose]]]
"""Times, oldest first, each with every robot's pose."""


class SimulatedLaser:
    """It has a beam per degree, and a post at the robot's rim in each declared shadow."""

    def __init__(
        self,
        robot: int,
        mount: LaserMount,
        engine: Engine,
        settings: BaseSettings,
        *,
        arena: Arena | None,
        seed: int,
    ) -> None:
        self._robot, self._mount, self._engine, self._settings = robot, mount, engine, settings
        self._room = arena.bounds.shrunk(-settings.room) if arena else None
        count = min(round(mount.field_of_view / _STEP) + 1, 360)
        self._first = -_STEP * (count // 2)
        angles = self._first + _STEP * np.arange(count)
        self._bearings, self._shares = mount.bearings(angles), np.arange(count) / count
        rim = mount.rim(self._bearings, engine.bodies[robot].radius)
        self._posts = np.where(mount.shadowed(angles), np.maximum(rim, _RANGE_MIN), np.inf)
        self._sweep = PERIOD * count / 360
        self._random = np.random.default_rng(random.Random(f"{seed}/{robot}/laser").getrandbits(64))
        self._errors = self._random.normal(0.0, _NOISE, _DRAWS + count)
        self._errors[self._random.random(_DRAWS + count) < settings.scan_dropout] = np.nan
        self._scanned = -math.inf
        self._scene: object = None
        self._true = self._posts
        self._last: Scan | None = None
        self._under_way: deque[tuple[float, Scan]] = deque()

    def publish(self, trail: Trail, stamp: float, staged: Sequence[StagedFault]) -> Scan | None:
        """Return the scan that arrives at the trail's last time, which the clock calls `stamp`."""
        now = trail[-1][0]
        if now - self._scanned >= PERIOD - 1e-6:
            self._scanned = now
            holding = [f for f in staged if f.robot == self._robot and f.holds(now)]
            faults = {fault.kind: fault for fault in holding}
            if "scan_silent" not in faults:
                if not ("scan_stuck" in faults and self._last):
                    self._last = self._scan(trail, stamp, frozen="scan_frozen" in faults)
                late = faults["scan_late"].amount if "scan_late" in faults else 0.0
                self._send(
                    now + self._settings.scan_delay + late, self._spoilt(self._last, holding)
                )
        scan = None
        while self._under_way and self._under_way[0][0] <= now + 1e-6:
            scan = self._under_way.popleft()[1]
        return scan

    def _send(self, due: float, scan: Scan) -> None:
        while self._under_way and self._under_way[-1][0] > due:
            self._under_way.pop()  # overtaken, as a delay ends
        self._under_way.append((due, scan))

    def _scan(self, trail: Trail, stamp: float, *, frozen: bool) -> Scan:
        longest = self._settings.scan_range
        if frozen and self._last:
            ranges = self._last.ranges
        else:
            start, true = self._random.integers(_DRAWS), self._true_ranges(trail)
            ranges = true + self._errors[start : start + len(true)]
            ranges[ranges >= longest] = np.inf
            ranges[ranges < _RANGE_MIN] = -np.inf
        began = max(stamp - self._sweep, 0.0)
        return Scan(began, self._first, _STEP, PERIOD / 360, _RANGE_MIN, longest, ranges)

    def _true_ranges(self, trail: Trail) -> Floats:
        """Cast each beam from where the robot was at the time. The rest stands where it is now."""
        now, poses = trail[-1]
        then, earlier = next((e for e in reversed(trail) if e[0] < now - PERIOD + 1e-6), trail[0])
        last, before = poses[self._robot], earlier[self._robot]
        if (scene := (before, *poses, *self._engine.present, *self._engine.lifted)) != self._scene:
            self._scene = scene
            back = (1 - self._shares) * min(self._sweep / max(now - then, 1e-9), 1.0)
            headings = last.heading - back * wrap_angle(last.heading - before.heading)
            drift = back * complex(before.x - last.x, before.y - last.y)
            drift = drift + np.exp(1j * headings) * complex(*self._mount.offset[:2])
            angles = headings + self._bearings
            found = self._engine.ranges(self._robot, Pose(last.x, last.y), angles, drift)
            if self._room:
                starts, rays = complex(last.x, last.y) + drift, np.exp(1j * (angles + 1e-9))
                found = np.minimum(found, np.abs(slab_crossings([self._room], starts, rays)[1][0]))
            self._true = np.minimum(found, self._posts)
        return self._true

    def _spoilt(self, scan: Scan, faults: list[StagedFault]) -> Scan:
        for fault in faults:
            if fault.kind == "scan_empty":
                return scan._replace(ranges=scan.ranges[:0])
            if fault.kind in _FILLS:
                aside = np.abs((self._bearings - fault.bearing + math.pi) % math.tau - math.pi)
                ranges = np.where(aside <= fault.amount / 2, _FILLS[fault.kind], scan.ranges)
                scan = scan._replace(ranges=ranges)
        return scan
