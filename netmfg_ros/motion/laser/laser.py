"""What a robot knows from its laser: whether it works, what it has seen, and what is in the way."""

import cmath
import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netmfg_ros.common.arrays import Bools, Complexes
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.laser_mount import LaserMount
from netmfg_ros.motion.geometry import Disc, Pose, Vector, wrap_angle
from netmfg_ros.motion.laser.beams import Beams, read_beams
from netmfg_ros.motion.laser.coverage import BLIND_SECTOR, BeamTrust, Coverage
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.laser.scan_age import ScanAge, sweep_seconds
from netmfg_ros.motion.laser.sectors import degree, degrees, wide
from netmfg_ros.motion.laser.view import View
from netmfg_ros.motion.pose.commanded import CommandLog
from netmfg_ros.motion.stops import Stop

TIMEOUT = 1.0
"""Seconds for which a scan is good enough to drive on."""
_MEMORY = 8.0
"""The least seconds for which floor that has left the field of view is taken to be as it was."""
_BERTH = 0.1
"""Metres that are kept from an unknown thing, beyond the margin."""
BLUR = 0.06
"""Metres by which a point may miss the robot or the wall that it is on, beyond the margin."""
_FROZEN_PATH, _FROZEN_TURN = 0.04, 0.25
_HIDDEN_AGE = 0.12
"""Seconds by which a scan may be older than it says, since some drivers stamp it as they send."""
_SMEAR = 0.1
"""Radians of turning from which an error in a scan's age matters."""
_FIRM = 0.9
"""The share of a laser's range within which an echo does not fade of itself."""
_NOWHERE: Complexes = np.empty(0, np.complex128)


class _Sight(NamedTuple):
    taken: float
    view: View
    coverage: Coverage
    range_max: float


class Laser:
    """Call `hear` with every scan, and `update` at every control step that has a sound pose.

    `log` has the robot's commands, and `robots` returns the bodies of the others. A robot that
    wants to go nowhere has only one scan read per second. Points on the floor are x + iy.
    """

    def __init__(
        self,
        fleet: Fleet,
        robot: int,
        mount: LaserMount,
        log: CommandLog,
        robots: Callable[[], list[Disc]],
    ) -> None:
        body, settings = fleet.bodies[robot], fleet.settings
        self._arena, self._mount, self._body = fleet.arena, mount, body
        self._log, self._robots = log, robots
        self._lag = settings.command_delay + settings.period / 2
        self._blur = settings.margin + BLUR
        self._clearance = body.radius + settings.margin + _BERTH
        self._off_centre = math.hypot(mount.offset.x, mount.offset.y)
        #: Metres in which the robot can stop, with time for a scan to arrive.
        self.braking = body.max_speed * (settings.horizon(body) + 0.2)
        self._lookahead = self._reach = 0.0
        self._memory = max(_MEMORY, 1.5 * math.tau / body.max_turn_rate)
        self._age, self._trust = ScanAge(), BeamTrust(open_floor=mount.open_floor)
        self._zero_is_far = True
        self._heard = self._taken = self._changed = self._read = -math.inf
        self._content: int | None = None
        self._unread: tuple[Scan, float, float] | None = None
        self._frozen = False
        self._newest: _Sight | None = None
        self._earlier: deque[_Sight] = deque()
        self._bodies: list[Disc] = []
        self._now, self._pose = 0.0, Pose(0.0, 0.0)
        #: Unknown points in the newest scan, and those seen earlier where it cannot see.
        self.things = self.remembered = _NOWHERE
        self._remembered_at = np.empty(0)

    def hear(self, scan: Scan, now: float, pose_time: float) -> None:
        """`pose_time` is the present on the clock that stamps the poses, or 0."""
        self._heard, content = now, hash(scan.ranges.tobytes())
        if (age := self._age.hear(scan, content, now, pose_time)) is None or age > TIMEOUT:
            return
        self._taken = now - age
        repeated, self._content = content == self._content, content
        if repeated and (self._unread or (self._newest and self._newest.view.beams.echo.any())):
            return  # It may be frozen, so it shows nothing that the first of its kind did not.
        self._unread, self._changed, self._frozen = (scan, self._taken, now), self._taken, False

    def update(self, pose: Pose, now: float) -> None:
        self._now, self._pose = now, pose
        if abs(now - self._read) >= TIMEOUT or not self._newest or self._newest.coverage.is_blind:
            self._catch_up()

    def objection(self, wish: Vector | None = None) -> Stop | None:
        """Read the newest scan, and say why the robot must not move, or not with this velocity."""
        self._catch_up()
        if stop := self.fault(self._now):
            return stop
        barred = wish and len(self.in_the_way(self.things, math.atan2(wish[1], wish[0])))
        return Stop.OBSTACLE if barred else None

    def _catch_up(self) -> None:
        if self._unread:
            unread, self._unread, self._read = self._unread, None, self._now
            self._take_in(*unread)

    def forget(self) -> None:
        """Drop all that was placed by a pose that has turned out wrong."""
        self._earlier.clear()
        self.things = self.remembered = _NOWHERE
        self._remembered_at = np.empty(0)
        self._newest = self._newest and self._newest._replace(taken=-math.inf)

    def fault(self, now: float) -> Stop | None:
        if abs(now - self._heard) > TIMEOUT:
            return Stop.NO_SCAN
        if abs(now - self._taken) > TIMEOUT or not self._newest:
            return Stop.OLD_SCAN
        coverage = self._newest.coverage
        if coverage.is_blind and not coverage.may_improve:
            return Stop.BLIND
        self._frozen = self._frozen or self._should_have_changed(self._newest.view)
        return Stop.FROZEN_SCAN if self._frozen else None

    @property
    def coverage(self) -> Coverage:
        """That of the newest scan. There is one whenever there is no `fault`."""
        assert self._newest
        return self._newest.coverage

    @property
    def is_current(self) -> bool:
        """Whether the ranges have changed lately. If not, only moving tells if they still can."""
        return self._newest is not None and abs(self._now - self._newest.taken) <= TIMEOUT

    def unseen(self, points: Complexes) -> Complexes:
        """Return those of the points that no recent scan has covered."""
        for taken, view, coverage, _ in filter(None, (self._newest, *self._earlier)):
            if not len(points) or abs(self._now - taken) > self._memory:
                break
            points = points[~view.covers(points, coverage.in_sight, self._reach)]
        return points

    def in_the_way(self, points: Complexes, bearing: float) -> Complexes:
        """Return the points that driving on this bearing would come too near to."""
        if not len(points):
            return points
        local = (points - complex(self._pose.x, self._pose.y)) * cmath.rect(1, -bearing)
        passing = np.abs(local - np.minimum(local.real, self._lookahead))
        return points[(local.real > 0) & (passing < self._clearance)]

    def discs(self) -> list[Disc]:
        """Return the nearest unknown point in each 15 degrees, grown by the distance to keep."""
        if not len(self.things) + len(self.remembered):
            return []
        points = np.concatenate((self.things, self.remembered))
        offsets = points - complex(self._pose.x, self._pose.y)
        order = np.abs(offsets).argsort()
        _, firsts = np.unique(degrees(np.angle(offsets[order])) // 15, return_index=True)
        return [Disc(p.real, p.imag, self._clearance) for p in points[order[firsts]].tolist()]

    def _take_in(self, scan: Scan, taken: float, heard: float) -> None:
        self._zero_is_far = self._zero_is_far and not (scan.ranges == np.inf).any()
        beams = read_beams(scan, self._mount, self._body.radius, zero_is_far=self._zero_is_far)
        # Stop while a thing is still far enough from the laser to be measured.
        dead_zone = scan.range_min + self._off_centre if beams.echo.any() else 0.0
        self._lookahead = self.braking + max(0.0, dead_zone - self._clearance)
        self._reach = self._clearance + self._lookahead + self._off_centre
        self._reach += self._body.max_speed * TIMEOUT
        view, things = self._place(beams, sweep_seconds(scan), taken, heard)
        self._update_trust(view)
        sight = _Sight(taken, view, Coverage(beams, self._trust.trusted), scan.range_max)
        self._remember(sight)
        self._newest, self.things = sight, things

    def _place(
        self, beams: Beams, sweep: float, taken: float, heard: float
    ) -> tuple[View, Complexes]:
        """Lay a scan on the floor, and return its unknown points too.

        Stamps can mislead, and a turn then smears known robots and walls over free floor. So the
        scan is also tried as younger and as older, and moved if that explains most of its points.
        """
        before, self._bodies = self._bodies, self._robots()
        follows = self._newest and abs(taken - self._newest.taken) < TIMEOUT / 2
        bodies = before + self._bodies if follows else self._bodies

        def placed(ended: float) -> tuple[View, Complexes]:
            first, last = self._pose_at(ended - sweep), self._pose_at(ended)
            view = View(beams, first, last, self._mount.offset, bodies)
            return view, view.unknown_points(self._arena, self._reach, self._blur)

        best = placed(taken)
        for ended in (heard, taken - _HIDDEN_AGE) if len(best[1]) else ():
            early, late = sorted((ended - self._lag, taken - self._lag))
            if self._log.between(early - sweep, late).swing > _SMEAR and early < late:
                other = placed(ended)
                best = other if len(other[1]) < len(best[1]) / 2 else best
        return best

    def _update_trust(self, view: View) -> None:
        beams, before = view.beams, self._newest
        self._trust.learn(beams)
        if before and wide(~beams.echo & beams.layout.unshadowed, BLIND_SECTOR).any():
            old, turned = before.view, degree(before.view.heading - view.heading)
            firm = old.beams.hits < _FIRM * before.range_max
            fixed = firm.copy()
            fixed[firm] = ~old.on_robots(old.points(firm), self._blur)

            def expected(hits: Bools) -> Bools:
                """Count only where there was an echo, both for that beam and that way."""
                echoes = hits[old.beams.layout.nearest] & old.beams.echo
                return echoes & np.roll(echoes, turned)

            self._trust.compare(beams, expected(fixed), expected(firm))

    def _remember(self, sight: _Sight) -> None:
        """Keep what earlier scans showed of the floor that `sight` does not cover."""
        earlier, before = self._earlier, self._newest
        if sight.coverage.all_round or not before:
            earlier.clear()
            self.remembered, self._remembered_at = _NOWHERE, self._remembered_at[:0]
            return
        earlier.appendleft(before)
        while earlier and abs(sight.taken - earlier[-1].taken) > self._memory:
            earlier.pop()
        if len(points := np.concatenate((self.things, self.remembered))):
            times = np.concatenate((np.full(len(self.things), before.taken), self._remembered_at))
            kept = ~sight.view.covers(points, sight.coverage.in_sight, math.inf)
            kept &= np.abs(sight.taken - times) <= self._memory + TIMEOUT
            self.remembered, self._remembered_at = points[kept], times[kept]

    def _pose_at(self, time: float) -> Pose:
        """Take the present pose back by the commands that have acted since `time`."""
        told = self._log.between(time - self._lag, self._now - self._lag)
        if not (told.path or told.turn):
            return self._pose
        ahead = told.travel * cmath.rect(1, told.turn / 2)
        return self._pose.compose(Pose(ahead.real, ahead.imag, told.turn).inverse())

    def _should_have_changed(self, view: View) -> bool:
        """Say whether the ranges stayed the same while both commands and pose moved the robot."""
        if self._unread or self._taken == self._changed:
            return False
        told = self._log.between(self._changed - self._lag, self._taken - 2 * self._lag)
        moved = math.dist(self._pose[:2], view.last[:2])
        turned = abs(wrap_angle(self._pose.heading - view.last.heading))
        return min(told.path, moved) > _FROZEN_PATH or min(told.swing, turned) > _FROZEN_TURN
