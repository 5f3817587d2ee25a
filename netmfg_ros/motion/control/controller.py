"""The whole of one robot's driver: poses, goals and beacons in, safe velocities out."""

import math
from enum import Enum
from typing import NamedTuple

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.kinematics import floor_velocity, steer
from netmfg_ros.motion.control.neighbours import Neighbours
from netmfg_ros.motion.control.planner import Planner
from netmfg_ros.motion.control.right_of_way import CLAIM_LENGTH, Intent, make_way
from netmfg_ros.motion.control.safety_filter import SafetyFilter, nearest_allowed
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import STILL, Command, Pose, clamp
from netmfg_ros.motion.pose.cell_tracker import CellTracker
from netmfg_ros.motion.pose.estimate import PoseEstimate


class Stop(Enum):
    """Why a controller commands zero. When several hold, the first is reported."""

    EMERGENCY = "emergency stop"
    NO_POSE = "no pose yet"
    BAD_POSE = "the pose is not finite"
    STALE_POSE = "the pose is stale"
    OUTSIDE_ARENA = "outside the arena"
    SILENT_WORLD = "the world is silent"
    CUT_OFF = "nobody is heard on the radio"
    NO_GOAL = "no goal yet"


class Status(NamedTuple):
    #: The measured cell; the last one if the pose is lost, and None before the first pose.
    cell: int | None
    #: The tick of the goal that `arrived` is about.
    tick: int | None
    arrived: bool
    stop: Stop | None
    #: Stopped or silent robots leave no route to the goal cell.
    blocked: bool


class Output(NamedTuple):
    command: Command
    status: Status
    #: To broadcast, stopped or not. None before the first pose.
    beacon: Beacon | None


class Controller:
    """Drives robot number `robot` of `fleet`. Call `step` once per control period.

    Every `now` is in seconds on this robot's own clock, at the moment of the call.
    """

    def __init__(self, fleet: Fleet, robot: int) -> None:
        if not 0 <= robot < len(fleet):
            raise InputError(f"fleet: no robot {robot}. The fleet has 0 to {len(fleet) - 1}.")
        self._fleet = fleet
        self._robot = robot
        self._body = fleet.bodies[robot]
        self._settings = fleet.settings
        self._bounds = fleet.arena.bounds
        self._tracker = CellTracker(fleet.arena, hysteresis=fleet.settings.hysteresis)
        self._safety = SafetyFilter(fleet, robot)
        self._neighbours = Neighbours(fleet, robot, sight=_sight(fleet))
        self._planner: Planner | None = None
        self._tick: int | None = None
        self._emergency = False
        self._pose = PoseEstimate(horizon=fleet.settings.horizon(self._body))
        self._pose_is_bad = False
        self._world_time = self._step_time = -math.inf
        self._command = STILL
        #: When the beacons began to say `driving`; None at rest.
        self._announced: float | None = None

    def hear_pose(self, pose: Pose, now: float) -> None:
        """Take a measured pose in the arena frame."""
        self._pose_is_bad = not pose.is_finite()
        if not self._pose_is_bad:
            self._pose.measure(pose, now)
            self._tracker.update(pose.x, pose.y)

    def hear_world(self, now: float) -> None:
        """Take the world's heartbeat."""
        self._world_time = now

    def hear_beacon(self, beacon: Beacon, now: float) -> None:
        """Take another robot's beacon. Malformed ones, and this robot's own, are dropped."""
        self._neighbours.hear(beacon, now)

    def recall_beacon(self, beacon: Beacon) -> None:
        """Take an old beacon at second hand, for a robot that this one has not heard itself."""
        self._neighbours.recall(beacon)

    def set_goal(self, tick: int, cell: int) -> None:
        """Drive to `cell`. A goal of an earlier tick than the present one is dropped."""
        if self._tick is not None and tick < self._tick:
            return
        if self._planner is None or self._planner.cell != cell:
            self._planner = Planner(self._fleet, self._robot, cell, self._safety.floor)
        self._tick = tick

    def clear_goal(self) -> None:
        """Stand still and accept any tick next, as when the world starts a new run."""
        self._planner = self._tick = None

    def set_emergency_stop(self, engaged: bool) -> None:
        """Engage or release the emergency stop. Nothing else releases it."""
        self._emergency = engaged

    def step(self, now: float) -> Output:
        elapsed = clamp(now - self._step_time, 0.0, self._settings.period)
        self._step_time = now
        self._pose.advance(self._command, elapsed)
        measured, pose = self._pose.measured, self._pose.estimate
        planner, stop = self._planner, self._stop(now)
        intent, command = Intent(), STILL
        arrived = blocked = False
        if measured is not None and pose is not None and planner is not None:
            planner.locate(measured.x, measured.y)
            if stop is None:
                intent, command = self._drive(pose, planner, now, elapsed)
                blocked = planner.blocked
            arrived = planner.arrived and self.pose_problem(now) is None
        if stop is not None:
            self._announced = None
        self._command = command
        status = Status(self._tracker.cell, self._tick, arrived, stop, blocked)
        return Output(command, status, self._beacon(intent, mobile=stop is None))

    def pose_problem(self, now: float) -> Stop | None:
        if self._pose_is_bad:
            return Stop.BAD_POSE
        pose = self._pose.measured
        if pose is None:
            return Stop.NO_POSE
        # A clock that jumps back makes old news stale too.
        if abs(now - self._pose.measured_at) > self._settings.pose_timeout:
            return Stop.STALE_POSE
        if self._bounds.depth(pose.x, pose.y) < 0:
            return Stop.OUTSIDE_ARENA
        return None

    def _stop(self, now: float) -> Stop | None:
        if self._emergency:
            return Stop.EMERGENCY
        if problem := self.pose_problem(now):
            return problem
        silence = abs(now - self._world_time)
        if silence > self._settings.world_timeout:
            return Stop.SILENT_WORLD
        heard = self._neighbours.last_heard
        if heard is not None and min(silence, abs(now - heard)) > self._settings.radio_timeout:
            return Stop.CUT_OFF
        return Stop.NO_GOAL if self._planner is None else None

    def _drive(
        self, pose: Pose, planner: Planner, now: float, elapsed: float
    ) -> tuple[Intent, Command]:
        body, settings = self._body, self._settings
        x, y, heading = pose
        around = self._neighbours.around(x, y, now)
        own = planner.intent(x, y, around, elapsed)
        intent = make_way(
            own,
            x,
            y,
            around.mobile,
            clearance=body.radius + settings.margin,
            top_speed=body.max_speed,
            floor=self._safety.floor,
        )
        if intent.priority > own.priority:
            planner.excuse()
        wish = intent.wish
        if not self._may_drive(wish != (0.0, 0.0) or self._command != STILL, now):
            return intent, STILL
        limits, (out_x, out_y) = self._safety.limits(x, y, self._pose.doubt, around)
        if wish != (0.0, 0.0):
            wish = wish[0] + out_x, wish[1] + out_y
        if planner.arrived:
            # Making way must not change the cell that the robot is rewarded for.
            inside = planner.box.shrunk(settings.arrival_depth)
            wish = nearest_allowed(*wish, limits + self._safety.walls(x, y, inside))
        return intent, steer(
            body,
            heading,
            wish,
            limits,
            self._command,
            elapsed=elapsed,
            delay=settings.command_delay,
        )

    def _may_drive(self, wanted: bool, now: float) -> bool:
        """Leave rest only after saying so, over a radio that still works afterwards.

        So a robot that falls silent at rest is where it was last heard.
        """
        if not wanted:
            self._announced = None
            return False
        if self._announced is None:
            self._announced = now
        heard = self._neighbours.last_heard
        self._announced = min(self._announced, now)  # The clock may have jumped back.
        return heard is None or max(heard, self._world_time) > self._announced

    def _beacon(self, intent: Intent, *, mobile: bool) -> Beacon | None:
        pose = self._pose.estimate
        if pose is None:
            return None
        return Beacon(
            float(self._robot),
            *pose,
            *floor_velocity(self._command, pose.heading),
            self._body.radius + self._pose.doubt,
            float(mobile),
            float(self._announced is not None),
            *intent.claim,
            intent.priority,
        )


def _sight(fleet: Fleet) -> float:
    """Return the distance from which another body can matter, by its claim or its speed."""
    settings = fleet.settings
    radius = max(body.radius for body in fleet.bodies)
    lateness = settings.message_delay + settings.radio_timeout
    braking = max(body.max_speed * (settings.horizon(body) + lateness) for body in fleet.bodies)
    claim = (CLAIM_LENGTH + 0.5) * (2 * radius + settings.margin)
    return radius + settings.margin + max(2 * braking, claim)
