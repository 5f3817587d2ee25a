"""Whether a pose moves as the robot was told to, and the likely cause if it does not."""

import cmath
import math
from collections import deque
from typing import NamedTuple

from netmfg_ros.motion.geometry import Pose, wrap_angle
from netmfg_ros.motion.pose.commanded import Motion
from netmfg_ros.motion.stops import Fault, Stop

_SAMPLES = 25
_SLIP = 0.3
"""The part of a commanded distance that may be lost or gained."""
_TURN_SLIP, _TURN_ERROR = 0.5, 0.6
_VEER = 0.6
"""Radians per metre by which wheels that grip unevenly may turn a robot."""
_SWAY = 0.03
"""Metres by which the tracked point may move per radian, for being off the turning point."""
_TIMING = 0.7
"""The part of a sample's motion that may show a sample early or late."""


class Step(NamedTuple):
    """From one pose to the next. `moved` is in the robot's frame, as forward + i left."""

    moved: complex
    turned: float
    told: Motion

    @classmethod
    def of(cls, before: Pose, after: Pose, told: Motion) -> "Step":
        turned = wrap_angle(after.heading - before.heading)
        moved = complex(after.x - before.x, after.y - before.y)
        return cls(moved * cmath.rect(1, -before.heading - turned / 2), turned, told)


class Agreement:
    """Compares every stretch that ends now. `tolerance` is the metres that noise may explain."""

    def __init__(self, tolerance: float) -> None:
        self._tolerance = tolerance
        self._steps: deque[Step] = deque(maxlen=_SAMPLES)
        self._doubted = False
        #: How far the robot is from its pose, in its own frame, if it did as it was told.
        self.discrepancy = 0j

    def forget(self) -> None:
        self._steps.clear()
        self._doubted = False

    def add(self, step: Step) -> Fault | None:
        """Return a fault once two samples in a row have shown it."""
        self._steps.appendleft(step)
        fault = self._disagreement()
        confirmed, self._doubted = self._doubted, fault is not None
        return fault if confirmed else None

    def _disagreement(self) -> Fault | None:
        moved = travel = 0j
        turned = turn = 0.0
        newest = self._steps[0].told
        room = self._tolerance + _TIMING * newest.path
        turn_room = _TURN_ERROR + _TIMING * newest.swing
        for step_moved, step_turned, told in self._steps:
            moved, travel = moved + step_moved, travel + told.travel
            turned, turn = turned + step_turned, turn + told.turn
            room += _SLIP * told.path + told.slow_path + _SWAY * told.swing
            turn_room += _TURN_SLIP * told.swing + told.slow_swing + _VEER * told.path
            if abs(moved - travel) > room:
                self.discrepancy = travel - moved
                return travel_fault(moved, travel)
            if abs(turned - turn) > turn_room:
                self.discrepancy = travel - moved
                return _turn_fault(turned, turn)
        return None


def travel_fault(moved: complex, told: complex) -> Fault:
    """Name the likely cause of a pose that `moved` otherwise than the robot was `told` to."""
    if abs(told) < 0.2 * abs(moved):
        return Fault(Stop.WRONG_ROBOT, "it moved without a command. Or was the robot pushed?")
    ratio = moved / told
    if abs(ratio) < 0.35:
        backwards = told.real < -abs(told.imag)
        hint = " backwards. If the base cannot reverse, set reverse: false" if backwards else ""
        return Fault(Stop.STUCK, f"it moved {abs(moved):.2f} m of {abs(told):.2f} m{hint}")
    if abs(angle := cmath.phase(ratio)) > 0.4:
        side = "left" if angle > 0 else "right"
        return Fault(Stop.WRONG_HEADING, f"it drives {abs(math.degrees(angle)):.0f}° {side} of it")
    return Fault(Stop.WRONG_SCALE, f"the pose moved {abs(ratio):.1f} times as far as commanded")


def _turn_fault(turned: float, told: float) -> Fault:
    evidence = f"it turned {turned:.1f} rad when told {told:.1f}"
    if abs(told) < 0.3 * abs(turned):
        return Fault(Stop.WRONG_ROBOT, f"{evidence}. Or is a wheel caught?")
    return Fault(Stop.WRONG_AXES if turned / told < -0.5 else Stop.STUCK, evidence)
