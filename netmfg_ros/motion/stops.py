"""Why a robot stands still. docs/troubleshooting.md has the remedies."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple


class Stop(Enum):
    """The order is the wire's numbering, from 1, so add new ones at the end."""

    EMERGENCY = "emergency stop"
    NO_POSE = "no pose yet"
    BAD_POSE = "the pose is not finite"
    STALE_POSE = "the pose is stale"
    OUTSIDE_ARENA = "outside the arena"
    SILENT_WORLD = "the world is silent"
    CUT_OFF = "nobody is heard on the radio"
    NO_GOAL = "no goal yet"
    FROZEN = "the pose is frozen"
    JUMP = "the pose jumped"
    WRONG_ROBOT = "the pose is another robot's"
    WRONG_HEADING = "the heading is wrong"
    WRONG_AXES = "the axes are wrong"
    WRONG_SCALE = "the scale is wrong"
    WRONG_FRAME = "the pose is in another frame"
    LATE = "the pose comes too late"
    STUCK = "the robot is stuck"
    OBSTACLE = "something is in the way"
    NO_SCAN = "the laser is silent"
    NO_MAJORITY = "it is not in radio contact with most of the fleet"
    UNHEARD = "it cannot hear a robot that others hear"
    OLD_SCAN = "the laser's scans are old"
    BLIND = "the laser sees nothing"
    FROZEN_SCAN = "the laser's ranges are frozen"
    UNSEEN = "the laser cannot see the way"
    NO_BASE_STATION = "it is not in radio contact with the base station"


ROUTINE = (Stop.NO_POSE, Stop.SILENT_WORLD, Stop.NO_GOAL)
"""Stops that every start of a run goes through."""
DISTRUST = (
    Stop.FROZEN,
    Stop.JUMP,
    Stop.WRONG_ROBOT,
    Stop.WRONG_HEADING,
    Stop.WRONG_AXES,
    Stop.WRONG_SCALE,
    Stop.WRONG_FRAME,
    Stop.LATE,
    Stop.STUCK,
)
"""Stops after which the pose is not believed until the operator releases the robot."""
UNLOCATED = (Stop.NO_POSE, Stop.BAD_POSE, Stop.STALE_POSE, Stop.OUTSIDE_ARENA, *DISTRUST)
SILENT_DRIVER = "its driver is silent, so its watchdog sends zero"
STRAYED = "moved while its driver was silent"
ESCAPED = "left the arena"


class Fault(NamedTuple):
    stop: Stop
    evidence: str = ""

    def __str__(self) -> str:
        return f"{self.stop.value}: {self.evidence}" if self.evidence else self.stop.value


@dataclass(frozen=True)
class Incident:
    """A `kind` of contact, stop, timeout or sensor, at a `time` in seconds on the robots' clock."""

    time: float
    robot: int
    kind: str
    text: str
