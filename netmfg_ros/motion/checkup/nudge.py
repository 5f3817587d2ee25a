"""Turns and drives one robot a little, and says what its pose and its base did."""

import cmath
import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from netmfg_ros.motion.checkup.at_rest import source_of
from netmfg_ros.motion.checkup.finding import Finding, rounded
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import STILL, Command, Pose, wrap_angle
from netmfg_ros.motion.pose.guard import LONGEST_ALLOWANCE
from netmfg_ros.motion.pose.reading import Sighting
from netmfg_ros.motion.pose.suspicions import likely_scale

_DISTANCE, _SPEED = 0.06, 0.1
_ANGLE, _RATE = 0.8, 1.0
_SETTLING = 1.3


class Rig(Protocol):
    def hold(self, robot: int, command: Command | None, seconds: float) -> float:
        """Send a command for a time, or with None send nothing at all.

        Return the seconds that it really took, which on a busy computer are more.
        """

    def traces(self) -> dict[int, list[tuple[float, Sighting]]]:
        """Return each robot's poses since the last call, with the seconds since that call."""


class Nudge:
    """After `findings` have been read, `proven` says whether the pose did as it should."""

    def __init__(self, rig: Rig, file: FleetFile, robot: int) -> None:
        self.proven = False
        self._rig, self._file, self._robot = rig, file, robot
        self._body, self._wires = file.fleet.bodies[robot], file.wiring[robot]
        self._rate, self._speed = (
            min(_RATE, self._body.max_turn_rate),
            min(_SPEED, self._body.max_speed),
        )

    def findings(self) -> Iterator[Finding]:
        robot, before = self._robot, self._rest()
        seconds = self._turn(_ANGLE)
        trace = self._rig.traces().get(robot, [])
        after = self._rest()
        turns = {
            n: wrap_angle(after[n].pose.heading - before[n].pose.heading)
            for n in before.keys() & after.keys()
        }
        tilted = robot in turns and abs(after[robot].tilt - before[robot].tilt) > 0.2
        if tilted or turns.get(robot, 0.0) < _ANGLE / 3:
            self._turn(-_ANGLE)
            yield self._wrong_turn(turns, tilted=tilted)
            return
        yield self._delay(trace, before[robot].pose, turns[robot], seconds)
        yield self._timeout()
        self._turn(wrap_angle(before[robot].pose.heading - self._rest()[robot].pose.heading))
        yield from self._drive(before[robot].pose, after[robot].pose)

    def _rest(self) -> dict[int, Sighting]:
        """Return every robot's mean pose over a moment."""
        self._rig.traces()
        self._rig.hold(self._robot, STILL, 0.5)
        return {n: _mean([seen for _, seen in t]) for n, t in self._rig.traces().items() if t}

    def _turn(self, angle: float) -> float:
        rate = math.copysign(self._rate, angle)
        seconds = self._rig.hold(self._robot, Command(turn=rate), angle / rate)
        self._rig.hold(self._robot, STILL, _SETTLING)
        return seconds

    def _wrong_turn(self, turns: dict[int, float], *, tilted: bool) -> Finding:
        if tilted:
            other_axis = "y" if self._wires.calibration.up_axis == "z" else "z"
            return Finding("its pose tilts when it turns", fix={"up_axis": other_axis})
        if turns.get(self._robot, 0.0) < -_ANGLE / 3:
            return Finding("its pose turns the other way: an axis is mirrored in the pose's source")
        for other in (n for n, turn in turns.items() if abs(turn) > _ANGLE / 3):
            fix = source_of(self._file.wiring[other])
            return Finding(f"when it was turned, the pose of robot_{other} moved", fix=fix)
        return Finding("no pose moved when it was told to turn. Are its motors on?")

    def _delay(
        self, trace: list[tuple[float, Sighting]], start: Pose, turned: float, seconds: float
    ) -> Finding:
        angles = [wrap_angle(seen.pose.heading - start.heading) for _, seen in trace]
        half_way = np.interp(turned / 2, np.maximum.accumulate(angles), [when for when, _ in trace])
        ramp = self._rate / self._body.max_turn_acceleration / 2
        delay = max(float(half_way) - seconds / 2 - ramp, 0.0)
        text, stated = (
            f"its pose shows a command after {delay:.2f} s",
            self._file.fleet.settings.command_delay,
        )
        if delay > stated + LONGEST_ALLOWANCE:
            return Finding(f"{text}, which is too late to drive on")
        return Finding(text, "warning" if delay > stated + 0.1 else "note")

    def _timeout(self) -> Finding:
        """Fall silent while it turns on the spot, where no harm can come of it."""
        self._rig.hold(self._robot, Command(turn=-self._rate), 0.3)
        self._rig.hold(self._robot, None, self._file.fleet.settings.base_timeout + 1.0)
        self._rig.traces()
        self._rig.hold(self._robot, None, 0.5)
        headings = [seen.pose.heading for _, seen in self._rig.traces().get(self._robot, [])]
        self._rig.hold(self._robot, STILL, _SETTLING)
        if headings and abs(wrap_angle(headings[-1] - headings[0])) < 0.15 * self._rate:
            return Finding("its base stops by itself", "note")
        return Finding(
            "its base does not stop by itself. Run its watchdog on the robot's own computer",
            "warning",
        )

    def _drive(self, first: Pose, turned: Pose) -> Iterator[Finding]:
        seen = self._rest()
        start, bodies = seen.pop(self._robot).pose, self._file.fleet.bodies
        gaps = [math.dist(s.pose[:2], start[:2]) - bodies[n].radius for n, s in seen.items()]
        absolute = self._wires.pose_type != "odometry"
        if absolute and min(gaps, default=math.inf) < self._body.radius + 1.5 * _DISTANCE:
            yield Finding(
                "another robot is too near for it to be driven, so it was only turned", "warning"
            )
            return
        ahead = self._creep(1.0, start)
        if abs(ahead) < 1e-4 * _DISTANCE or 0.05 < abs(ahead) / _DISTANCE < 0.3:
            yield Finding(f"it moved {abs(ahead):.3f} m of {_DISTANCE} m. Is it stuck?")
            return
        faults = list(self._calibration(ahead, first, turned))
        self.proven = not faults
        yield from faults or [
            Finding(f"its heading is right to {abs(math.degrees(cmath.phase(ahead))):.0f}°", "note")
        ]
        if not self._body.reverse:
            return
        if abs(self._creep(-1.0, self._rest()[self._robot].pose)) > abs(ahead) / 2:
            yield Finding("its base reverses", "note")
        else:
            yield Finding("its base does not reverse", fix={"reverse": False})

    def _creep(self, sign: float, start: Pose) -> complex:
        """Return how the pose moved, as forward + i left, per `_DISTANCE` commanded."""
        planned = _DISTANCE / self._speed
        seconds = self._rig.hold(self._robot, Command(sign * self._speed), planned)
        self._rig.hold(self._robot, STILL, _SETTLING)
        moved = complex(*start.inverse().compose(self._rest()[self._robot].pose)[:2])
        return moved * planned / max(seconds, planned)

    def _calibration(self, ahead: complex, first: Pose, turned: Pose) -> Iterator[Finding]:
        source, ratio = self._wires.calibration, abs(ahead) / _DISTANCE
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


def _mean(sightings: list[Sighting]) -> Sighting:
    last = sightings[-1]
    parts = [(x, y, wrap_angle(heading - last.pose.heading)) for (x, y, heading), *_ in sightings]
    x, y, turn = np.mean(parts, axis=0).tolist()
    return last._replace(pose=Pose(x, y, last.pose.heading + turn))
