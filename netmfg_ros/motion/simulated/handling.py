"""A person who carries or pushes simulated robots."""

import cmath
import math

from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.geometry import Pose, Vector, shorten
from netmfg_ros.motion.simulated.engine import Engine
from netmfg_ros.motion.simulated.scenario import StagedFault

_CLEARANCE = 0.1
"""Metres that the person leaves between the robot and any other robot, box or wall."""
_SEARCH_STEP, _SEARCH_RINGS, _SEARCH_BEARINGS = 0.05, 40, 16


class Handling:
    """Plays the faults `carried` and `pushed`, one at a time for each robot.

    The person causes no contact. A push ends short of whatever is in the way, and a robot whose
    place is taken is put down at the nearest free one.
    """

    def __init__(self, engine: Engine, arena: Arena | None) -> None:
        self._engine, self._arena = engine, arena
        self._waiting: list[StagedFault] = []
        self._held: dict[int, tuple[StagedFault, Pose]] = {}

    def stage(self, fault: StagedFault) -> None:
        if fault.kind in ("carried", "pushed"):
            self._waiting.append(fault)

    def advance(self, now: float, seconds: float) -> None:
        """Call after the engine has rolled for the same `seconds`."""
        for fault in [fault for fault in self._waiting if fault.holds(now)]:
            if fault.robot not in self._held:
                self._waiting.remove(fault)
                self._held[fault.robot] = fault, self._engine.poses[fault.robot]
        for robot, (fault, pose) in list(self._held.items()):
            move = self._carry if fault.kind == "carried" else self._push
            if move(fault, pose, fault.holds(now), fault.amount * seconds):
                self._held[robot] = fault, self._engine.poses[robot]
            else:
                del self._held[robot]

    def _carry(self, fault: StagedFault, pose: Pose, holds: bool, reach: float) -> bool:
        """Move a robot by up to `reach` metres. Say whether it is still in the air."""
        spot = self._free_spot(fault.robot, fault.place if holds else pose[:2])
        lifted = spot is None or math.dist(spot, pose[:2]) > reach
        self._engine.put(fault.robot, _towards(pose, spot or pose[:2], reach), lifted=lifted)
        return lifted

    def _push(self, fault: StagedFault, _: Pose, holds: bool, reach: float) -> bool:
        """Slide a robot by up to `reach` metres. Say whether the push goes on."""
        robot, pose = fault.robot, self._engine.poses[fault.robot]
        after = _towards(pose, fault.place, reach)
        gaps = zip(self._gaps(robot, pose[:2]), self._gaps(robot, after[:2]), strict=True)
        if not holds or any(new < min(old, _CLEARANCE) for old, new in gaps):
            return False
        self._engine.put(robot, after, lifted=False)
        return math.dist(fault.place, pose[:2]) > reach

    def _free_spot(self, robot: int, wanted: Vector) -> Vector | None:
        for ring in range(_SEARCH_RINGS):
            for bearing in range(_SEARCH_BEARINGS if ring else 1):
                aside = cmath.rect(ring * _SEARCH_STEP, math.tau * bearing / _SEARCH_BEARINGS)
                spot = wanted[0] + aside.real, wanted[1] + aside.imag
                depth = self._arena.bounds.depth(*spot) if self._arena and ring else math.inf
                inside = depth > self._engine.bodies[robot].radius + _SEARCH_STEP
                if inside and all(gap >= _CLEARANCE for gap in self._gaps(robot, spot)):
                    return spot
        return None

    def _gaps(self, robot: int, spot: Vector) -> list[float]:
        """Return the distance from a robot at `spot` to each thing on the floor."""
        engine = self._engine
        distances = [
            math.dist(spot, pose[:2]) - body.radius
            for other, (pose, body) in enumerate(zip(engine.poses, engine.bodies, strict=True))
            if other != robot and other not in engine.lifted
        ]
        boxes = (box for box, there in zip(engine.boxes, engine.present, strict=True) if there)
        distances += [math.hypot(*box.towards(*spot)) for box in boxes]
        return [distance - engine.bodies[robot].radius for distance in distances]


def _towards(pose: Pose, place: Vector, reach: float) -> Pose:
    x, y = shorten(place[0] - pose.x, place[1] - pose.y, reach)
    return Pose(pose.x + x, pose.y + y, pose.heading)
