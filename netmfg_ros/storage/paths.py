"""A bounded sample of the poses of wheeled robots, for the report's replay of the floor."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import load_arrays, save_arrays
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Pose

PERIOD = 0.2
"""Seconds between frames, until a run is so long that they must be thinned."""
_MOST_POINTS = 120_000
_SILENCE = 1.0
"""Seconds without a pose after which nobody knows what a robot did meanwhile."""
_STILL_METRES, _STILL_RADIANS = 0.002, 0.02
_ROUNDING = 1e-4  # of a frame

Point = tuple[int, Pose]
"""A frame, which is a time in units of `PERIOD`, and the pose at it."""


class Paths:
    """Keeps every robot's pose at the same moments, so that bodies are seen as they stood.

    A robot that stands still has two points with one pose, at the first and the last frame of
    the wait. Between any other points that are more than a `period` apart, it was not heard.
    When there are too many points the period doubles, and those that stay are as exact as before.

    Releases before 0.3 kept no `radii` and no `steps`, and their headings are NaN here.
    """

    def __init__(self, arena: Arena, radii: Iterable[float] = ()) -> None:
        self.arena, self.radii = arena, tuple(radii)
        self._stride, self._size, self._shift = 1, 0, 0.0
        self._points: dict[int, list[Point]] = {}
        self._ticks: dict[int, int] = {}
        self._heard: dict[int, tuple[float, Pose]] = {}

    @classmethod
    def of(cls, fleet: Fleet, earlier: "Paths | None" = None) -> "Paths":
        """Return empty paths for a fleet, or the `earlier` ones of a run that it resumes."""
        paths = earlier or cls(fleet.arena)
        paths.radii = tuple(body.radius for body in fleet.bodies)
        return paths

    @property
    def period(self) -> float:
        return self._stride * PERIOD

    @property
    def end(self) -> float:
        """The time of the last point, or 0."""
        return PERIOD * max((kept[-1][0] for kept in self._points.values() if kept), default=0)

    def add(self, robot: int, time: float, pose: Pose) -> None:
        """Take a pose. If the clock has started afresh, go on from the end of what is kept."""
        if not math.isfinite(time + sum(pose)):
            return
        points = self._points.setdefault(robot, [])
        if points and time + self._shift < points[-1][0] * PERIOD - _SILENCE:
            self._shift = self.end + self.period - time
            self._heard.clear()
        now = (time + self._shift) / PERIOD
        then, before = self._heard.get(robot, (-math.inf, pose))
        if now <= then:
            return
        self._heard[robot] = now, pose
        if (now - then) * PERIOD > _SILENCE:
            then, before = now, pose
        for frame in self._frames(then - _ROUNDING, now + _ROUNDING):
            if points and frame <= points[-1][0]:
                continue
            found = _between(before, pose, (frame - then) / (now - then)) if now > then else pose
            if points and points[-1][0] == frame - self._stride and _is_near(points[-1][1], found):
                found = points[-1][1]
            self._size += _keep(points, frame, found)
        self._thin()

    def reach(self, time: float, tick: int) -> None:
        """Note that the swarm is at this step, which says what shape is wanted by then."""
        if not math.isfinite(time) or tick == next(reversed(self._ticks.values()), None):
            return
        frame = max(math.ceil((time + self._shift) / PERIOD), next(reversed(self._ticks), 0))
        self._ticks[frame + -frame % self._stride] = tick
        self._thin()

    def _frames(self, first: float, last: float) -> range:
        return range(
            math.ceil(first / self._stride) * self._stride, math.floor(last) + 1, self._stride
        )

    def _thin(self) -> None:
        while self._size + len(self._ticks) > _MOST_POINTS:
            self._stride *= 2
            for points in self._points.values():
                kept = list(self._on_frames(points))
                self._size -= len(points)
                points.clear()
                self._size += sum(_keep(points, *point) for point in kept)
            self._ticks = {f + -f % self._stride: tick for f, tick in self._ticks.items()}

    def _on_frames(self, points: list[Point]) -> Iterator[Point]:
        """Yield the points that fall on a frame, and the first and last frames of each wait."""
        for (frame, pose), (until, then) in pairwise(points + points[-1:]):
            frames = self._frames(frame, until if then == pose else frame)
            yield from ((each, pose) for each in (*frames[:1], *frames[-1:]))

    def tracks(self) -> dict[int, Floats]:
        """Return each robot's points as [point, (time, x, y, heading)]."""
        return {
            robot: np.array([(frame * PERIOD, *pose) for frame, pose in points])
            for robot, points in sorted(self._points.items())
            if points
        }

    def steps(self) -> Floats:
        """Return [change, (time, the swarm's step from then on)]."""
        return np.reshape([(f * PERIOD, tick) for f, tick in self._ticks.items()], (-1, 2))

    def save(self, path: Path) -> None:
        tracks = [np.insert(track, 0, robot, axis=1) for robot, track in self.tracks().items()]
        rows = np.concatenate([np.empty((0, 5)), *tracks])
        arena = (self.arena.width, self.arena.height, self.arena.cell_size, *self.arena.origin)
        arrays = {"points": rows[:, :4], "headings": rows[:, 4], "radii": np.array(self.radii)}
        about = {"period": self.period, "steps": self.steps(), "arena": np.array(arena)}
        save_arrays(path, arrays | about)

    @classmethod
    def load(cls, path: Path) -> "Paths":
        stored = load_arrays(path, "points", "arena")
        try:
            return cls._from(stored)
        except (ValueError, TypeError, KeyError, IndexError, OverflowError) as error:
            raise InputError(f"{path}: damaged, or not written by netmfg_ros ({error})") from error

    @classmethod
    def _from(cls, stored: dict[str, Any]) -> "Paths":
        width, height, size, x, y = stored["arena"].tolist()
        arena = Arena(width=int(width), height=int(height), cell_size=size, origin=(x, y))
        paths = cls(arena, map(float, stored.get("radii", ())))
        paths._stride = max(1, round(float(stored.get("period", PERIOD)) / PERIOD))
        paths._ticks = {round(time / PERIOD): int(tick) for time, tick in stored.get("steps", ())}
        if not np.isfinite(stored["points"]).all() or not math.isfinite(sum(paths.radii)):
            raise ValueError("a number is not finite")
        if "headings" in stored:
            rows = np.column_stack([stored["points"], stored["headings"]]).tolist()
        else:
            rows = list(_with_waits(stored["points"]))
        for robot, time, x, y, heading in rows:
            # Tuples that hold the very same NaN are equal, as the two ends of a wait must be.
            pose = Pose(x, y, heading if math.isfinite(heading) else math.nan)
            points = paths._points.setdefault(int(robot), [])
            paths._size += _keep(points, round(time / PERIOD), pose)
        return paths


def _keep(points: list[Point], frame: int, pose: Pose) -> bool:
    """Add a point, or lengthen the wait that it belongs to. Say whether there is one more."""
    if points and frame <= points[-1][0]:
        return False
    if len(points) > 1 and points[-2][1] == points[-1][1] == pose:
        points[-1] = frame, pose
        return False
    points.append((frame, pose))
    return True


def _between(start: Pose, end: Pose, part: float) -> Pose:
    turn = math.remainder(end.heading - start.heading, math.tau)
    x, y = start.x + part * (end.x - start.x), start.y + part * (end.y - start.y)
    return Pose(x, y, math.remainder(start.heading + part * turn, math.tau))


def _is_near(one: Pose, other: Pose) -> bool:
    turn = math.remainder(one.heading - other.heading, math.tau)
    return math.dist(one[:2], other[:2]) < _STILL_METRES and abs(turn) < _STILL_RADIANS


def _with_waits(points: Floats) -> Iterator[list[float]]:
    """Read the rows of releases that kept a place only once a robot had driven on from the last.

    Each place holds until the next. Where a resumed run's clock began again, it is moved on.
    """
    tracks = [points[points[:, 0] == robot] for robot in np.unique(points[:, 0])]
    sessions = [np.cumsum(np.diff(t[:, 1], prepend=-np.inf) < -_SILENCE) for t in tracks]
    lengths = np.zeros(1 + max((session[-1] for session in sessions), default=0))
    for track, session in zip(tracks, sessions, strict=True):
        np.maximum.at(lengths, session, track[:, 1] + PERIOD)
    for track, session in zip(tracks, sessions, strict=True):
        times = track[:, 1] + (lengths.cumsum() - lengths)[session]
        frames = np.r_[np.ceil(times / PERIOD), np.ceil(lengths.sum() / PERIOD) + 1].tolist()
        for (robot, _, x, y), (first, after) in zip(track.tolist(), pairwise(frames), strict=True):
            if first < after:
                yield from ([robot, f * PERIOD, x, y, math.nan] for f in (first, after - 1))
