"""Runs the motion probe on one robot for the doctor, and says what would put its pose right."""

import cmath
import math
from collections.abc import Iterator
from typing import Protocol, TypeVar

import numpy as np

from netmfg_ros.motion.checkup.at_rest import source_of
from netmfg_ros.motion.checkup.finding import Finding, rounded
from netmfg_ros.motion.control.probe import CREEP, MotionProbe, Move
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import STILL, Command, Pose, wrap_angle
from netmfg_ros.motion.pose.commanded import CommandLog
from netmfg_ros.motion.pose.guard import LONGEST_ALLOWANCE
from netmfg_ros.motion.pose.plausibility import likely_scale
from netmfg_ros.motion.pose.reading import Sighting
from netmfg_ros.motion.pose.signature import Match

_ANGLE = 0.8
"""Radians to turn, to find where the tracked point is on the robot."""
_TURNED, _TILTED = 0.25, 0.1
"""Radians by which a heading or a tilt must vary, for that not to be noise."""
_AVERAGING, _SAMPLING = 0.6, 0.04
_MOST_STEPS_UNSEEN = 20
T = TypeVar("T")


class Rig(Protocol):
    def now(self) -> float: ...

    def hold(self, robot: int, command: Command | None, seconds: float) -> None:
        """Send a command for at least this long, or with None send nothing at all."""

    def traces(self) -> dict[int, list[tuple[float, Sighting]]]:
        """Return each robot's poses since the last call, and when they came."""


class _PosesStoppedError(Exception):
    pass


class Nudge:
    """After `findings` have been read, `proven` says whether the pose did as it should."""

    def __init__(self, rig: Rig, file: FleetFile, robot: int) -> None:
        self.proven = False
        self._rig, self._file, self._robot = rig, file, robot
        self._body, self._wires = file.fleet.bodies[robot], file.wiring[robot]
        self._settings, self._log = file.fleet.settings, CommandLog()
        self._probe = MotionProbe(file.fleet, robot, self._log, averaging=_AVERAGING)
        #: What every robot's source has said during the last move.
        self._seen: dict[int, list[Sighting]] = {}
        self._unseen = 0

    def findings(self) -> Iterator[Finding]:
        try:
            yield from self._findings()
        except _PosesStoppedError:
            self._rig.hold(self._robot, STILL, self._settings.period)
            yield Finding("its poses stopped coming while it was nudged")

    def _findings(self) -> Iterator[Finding]:
        probe, run = self._probe, self._run
        self._rig.traces()
        while not probe.trace:
            self._step(STILL)
        start = run(probe.settle())
        if wrong := self._wrong_turn(run(probe.spin())):
            run(probe.turn(-self._log.turn_until(probe.now)))
            run(probe.settle())
            yield wrong
            return
        yield self._delay()
        first = run(probe.settle())
        run(probe.turn(_ANGLE))
        turned = run(probe.settle())
        yield self._timeout()
        run(probe.turn(wrap_angle(start.heading - run(probe.settle()).heading)))
        yield from self._drive(first, turned)

    def _run(self, move: Move[T]) -> T:
        self._seen = {}
        while True:
            self._probe.now = self._rig.now()
            try:
                command = next(move)
            except StopIteration as end:
                measured: T = end.value
                return measured
            self._step(command)

    def _step(self, command: Command) -> None:
        probe = self._probe
        self._log.add(self._rig.now(), command)
        self._rig.hold(self._robot, command, self._settings.period)
        traces = self._rig.traces()
        for robot, trace in traces.items():
            self._seen.setdefault(robot, []).extend(seen for _, seen in trace)
        for when, seen in traces.get(self._robot, []):
            if not probe.trace or when - probe.trace[-1][0] >= _SAMPLING:
                probe.hear(when, seen.pose)
        self._unseen = 0 if traces.get(self._robot) else self._unseen + 1
        if self._unseen > _MOST_STEPS_UNSEEN:
            raise _PosesStoppedError

    def _wrong_turn(self, match: Match | None) -> Finding | None:
        if np.ptp([seen.tilt for seen in self._seen.get(self._robot, [])] or [0.0]) > _TILTED:
            other_axis = "y" if self._wires.calibration.up_axis == "z" else "z"
            return Finding("its pose tilts when it turns", fix={"up_axis": other_axis})
        if match and match.robot == self._robot:
            mirrored = "its pose turns the other way: an axis is mirrored in the pose's source"
            return Finding(mirrored) if match.gain < 0 else None
        turned = [robot for robot, seen in self._seen.items() if _swing(seen) > _TURNED]
        if self._robot in turned:
            return Finding("its pose turned, but not as it was told. Is it over a second late?")
        for other in turned:
            fix = source_of(self._file.wiring[other])
            return Finding(f"when it was turned, the pose of robot_{other} moved", fix=fix)
        return Finding("no pose moved when it was told to turn. Are its motors on?")

    def _delay(self) -> Finding:
        """A command is held for a period, which the lag counts half of and the fleet file not."""
        delay = max(self._probe.lag - self._settings.period / 2, 0.0)
        text, stated = f"its pose shows a command after {delay:.2f} s", self._settings.command_delay
        if delay > stated + LONGEST_ALLOWANCE:
            return Finding(f"{text}, which is too late to drive on")
        return Finding(text, "warning" if delay > stated + 0.1 else "note")

    def _timeout(self) -> Finding:
        """Fall silent while it turns on the spot, where no harm can come of it."""
        rig, robot, rate = self._rig, self._robot, min(1.0, self._body.max_turn_rate)
        rig.hold(robot, Command(turn=-rate), 0.3)
        rig.hold(robot, None, self._settings.base_timeout + 1.0)
        rig.traces()
        rig.hold(robot, None, 0.5)
        swing = _swing([seen for _, seen in rig.traces().get(robot, [])])
        rig.hold(robot, STILL, rate / self._body.max_turn_acceleration)
        if swing < 0.2 * rate:
            return Finding("its base stops by itself", "note")
        return Finding(
            "its base does not stop by itself. Run its watchdog on the robot's own computer",
            "warning",
        )

    def _drive(self, first: Pose, turned: Pose) -> Iterator[Finding]:
        probe, bodies = self._probe, self._file.fleet.bodies
        start = self._run(probe.settle())
        gaps = [
            math.dist(seen[-1].pose[:2], start[:2]) - bodies[other].radius
            for other, seen in self._seen.items()
            if other != self._robot and seen
        ]
        absolute = self._wires.pose_type != "odometry"
        if absolute and min(gaps, default=math.inf) < self._body.radius + 2 * CREEP:
            yield Finding(
                "another robot is too near for it to be driven, so it was only turned", "warning"
            )
            return
        moved, told = self._run(probe.creep(start))
        ahead = moved / told
        if abs(ahead) < 1e-4 or 0.05 < abs(ahead) < 0.3:
            yield Finding(f"it moved {abs(moved):.3f} m of {told:.2f} m. Is it stuck?")
            return
        faults = list(self._calibration(ahead, first, turned))
        self.proven = not faults
        yield from faults or [
            Finding(f"its heading is right to {abs(math.degrees(cmath.phase(ahead))):.0f}°", "note")
        ]
        if not self._body.reverse:
            return
        moved, told = self._run(probe.creep(self._run(probe.settle()), math.pi))
        if abs(moved) / told > abs(ahead) / 2:
            yield Finding("its base reverses", "note")
        else:
            yield Finding("its base does not reverse", fix={"reverse": False})

    def _calibration(self, ahead: complex, first: Pose, turned: Pose) -> Iterator[Finding]:
        """`ahead` is how the pose moved per metre commanded, as forward + i left."""
        source, ratio = self._wires.calibration, abs(ahead)
        if not 0.65 < ratio < 1.35:
            factor = likely_scale(first, self._file.fleet.starts[self._robot]) or 1 / ratio
            fix: dict[str, object] = {"pose_scale": float(f"{source.scale * factor:.3g}")}
            yield Finding(f"its pose moved {ratio:.3g} times as far as commanded", fix=fix)
            return
        error = -cmath.phase(ahead)
        square = round(error / (math.pi / 2)) * math.pi / 2
        error = square if abs(error - square) < 0.25 else error
        # The tracked point goes round the turning point, which gives its place on the robot.
        facing = [cmath.rect(1, pose.heading - error) for pose in (first, turned)]
        lever = complex(turned.x - first.x, turned.y - first.y) / (facing[1] - facing[0])
        lever = lever if abs(lever) > 0.03 else 0j
        if error or lever:
            fix = {
                "pose_offset": rounded(*Pose(lever.real, lever.imag, error).compose(source.offset))
            }
            text = f"its heading is out by {math.degrees(error):.0f}°"
            yield Finding(f"{text}, and its position by {abs(lever):.2f} m", fix=fix)


def _swing(sightings: list[Sighting]) -> float:
    """Return the angle that the headings span. With none, it may be any."""
    headings = [seen.pose.heading for seen in sightings]
    return float(np.ptp(np.unwrap(headings))) if headings else math.inf
