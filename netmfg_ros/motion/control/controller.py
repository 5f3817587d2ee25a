"""The whole of one robot's driver: poses, goals and beacons in, safe velocities out."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.itinerary import Itinerary
from netmfg_ros.motion.control.kinematics import course, floor_velocity, steer, turn_on_the_spot
from netmfg_ros.motion.control.looking import Looking
from netmfg_ros.motion.control.neighbours import Neighbours
from netmfg_ros.motion.control.planner import Planner
from netmfg_ros.motion.control.radio_contact import RadioContact
from netmfg_ros.motion.control.right_of_way import CLAIM_LENGTH, Intent, make_way
from netmfg_ros.motion.control.safety_filter import SafetyFilter, nearest_allowed
from netmfg_ros.motion.control.self_test import SelfTest
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.laser_mount import LaserMount
from netmfg_ros.motion.geometry import STILL, Command, Pose, clamp
from netmfg_ros.motion.laser.laser import Laser
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.cell_tracker import CellTracker
from netmfg_ros.motion.pose.commanded import SLOW_SPEED
from netmfg_ros.motion.pose.estimate import PoseEstimate
from netmfg_ros.motion.pose.guard import PoseGuard
from netmfg_ros.motion.pose.reading import Sighting
from netmfg_ros.motion.stops import Stop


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

    Every `now` is in seconds on this robot's own clock, at the moment of the call. `laser` is
    how its laser is mounted, or just that laser's pose on the robot, if it has one.
    """

    def __init__(
        self,
        fleet: Fleet,
        robot: int,
        *,
        laser: LaserMount | Pose | None = None,
        base_station: bool = True,
    ) -> None:
        if not 0 <= robot < len(fleet):
            raise InputError(f"fleet: no robot {robot}. The fleet has 0 to {len(fleet) - 1}.")
        self._fleet = fleet
        self._robot = robot
        self._body = fleet.bodies[robot]
        self._settings = fleet.settings
        self._tracker = CellTracker(fleet.arena, hysteresis=fleet.settings.hysteresis)
        self._safety = SafetyFilter(fleet, robot)
        self._radio = RadioContact(fleet, robot, base_station=base_station)
        self._neighbours = Neighbours(fleet, robot, sight=_sight(fleet))
        self.guard = PoseGuard(fleet, robot, self._neighbours.robot_at)
        self._self_test: SelfTest | None = None
        self._laser: Laser | None = None
        self._looking: Looking | None = None
        if laser:
            mount = LaserMount(laser) if isinstance(laser, Pose) else laser
            self._laser = Laser(fleet, robot, mount, self.guard.log, self._neighbours.bodies)
            self._looking = Looking(self._laser, self._body)
        self._itinerary: Itinerary | None = None
        self._tick: int | None = None
        self._emergency = False
        self._pose = PoseEstimate(horizon=fleet.settings.horizon(self._body))
        self._pose_is_bad = self._was_inside = False
        self._world_time = self._step_time = -math.inf
        self._command = STILL
        #: When the beacons began to say `driving`; None at rest.
        self._announced: float | None = None
        #: True for the one step at which a robot in the game is first found outside the arena.
        self.escaped = False

    @property
    def verified(self) -> bool:
        """Whether the pose has agreed with the robot's motion, or need not."""
        return self.guard.verified or not self._settings.check_poses

    @property
    def has_goal(self) -> bool:
        return self._itinerary is not None

    def hear_pose(self, seen: Sighting, now: float) -> None:
        self._pose_is_bad = not seen.pose.is_finite()
        if self._pose_is_bad:
            return
        if self._settings.check_poses and not self.guard.hear(seen, now):
            self._pose.repeat(now)
        else:
            self._pose.measure(seen.pose, now, seen.doubt)

    def hear_scan(self, scan: Scan, now: float) -> None:
        if self._laser:
            when, seen = self.guard.newest or (now, None)
            self._laser.hear(scan, now, seen.stamp + now - when if seen and seen.stamp else 0.0)

    def hear_world(self, now: float, seen: Mapping[int, Beacon] | None = None) -> None:
        """Take the world's heartbeat, and the last beacon that it has `seen` of each robot."""
        self._world_time = now
        self._radio.hear_world(seen or {}, now)

    def hear_beacon(
        self, beacon: Beacon, now: float, *, verified: bool = True, hears: int = 0, late: float = 0
    ) -> None:
        """Take another robot's beacon. Malformed ones, and this robot's own, are dropped.

        It is `late` by so many seconds more than the fleet file allows for.
        """
        if self._neighbours.hear(beacon, now - late, verified=verified):
            self._radio.hear_robot(int(beacon.robot), hears, now)

    def hears(self, now: float) -> int:
        """Return what to send with the beacon: a bit for this robot, and for each that it hears."""
        return self._radio.hears(now)

    def recall_beacon(self, beacon: Beacon, source: int = 0) -> None:
        """Take an old beacon, for a robot that this one does not hear in time itself."""
        self._neighbours.recall(beacon, source)

    def set_goal(self, tick: int, cell: int) -> None:
        """Drive to `cell`. A goal of an earlier tick than the present one is dropped."""
        if self._tick is not None and tick < self._tick:
            return
        if self._itinerary is None or self._itinerary.goal != cell:
            self._itinerary = Itinerary(self._fleet, self._robot, cell, self._safety)
        self._tick = tick

    def clear_goal(self) -> None:
        """Stand still and accept any tick next, as when the world starts a new run."""
        self._itinerary = self._tick = None

    def set_emergency_stop(self, engaged: bool) -> None:
        """Engage or release the emergency stop. Nothing else releases it."""
        self._emergency = engaged

    def step(self, now: float) -> Output:
        elapsed = clamp(now - self._step_time, 0.0, self._settings.period)
        self._step_time = now
        self._locate(now, elapsed)
        if self._laser and self._pose.estimate and not self.pose_problem(now):
            self._laser.update(self._pose.estimate, now)
        elif self._laser:
            self._laser.forget()
        measured, pose, cell = self._pose.measured, self._pose.estimate, self._tracker.cell
        intent, command, stop = Intent(), STILL, self._stop(now)
        arrived = blocked = False
        if stop or self.verified or self.guard.interrupted:
            self._self_test = None
        if measured and pose and self._itinerary and cell is not None:
            planner = self._itinerary.leg(cell)
            if located := self.pose_problem(now) is None:
                planner.locate(measured.x, measured.y)
            if stop is None and self.verified:
                intent, command, stop = self._drive(pose, planner, now, elapsed)
                blocked = planner.blocked
            elif stop is None:
                command, blocked, stop = self._test(pose, now, elapsed)
            arrived = planner.arrived and planner.cell == self._itinerary.goal
            arrived &= located and self.verified
        if stop is not None:
            self._announced = None
        self._command = command
        self.guard.commanded(now, command)
        beacon = self._beacon(intent, mobile=stop is None and self.verified)
        if beacon:
            self._radio.say(beacon, now)
        return Output(command, Status(cell, self._tick, arrived, stop, blocked), beacon)

    def _locate(self, now: float, elapsed: float) -> None:
        self.guard.check(now, under_way=self.has_goal)
        self._pose.advance(self._command, elapsed, self.guard.unseen())
        self.escaped = False
        if pose := self._pose.measured:
            if self.guard.fault and self._tracker.cell is not None:
                return
            self._tracker.update(pose.x, pose.y)
            inside = self._fleet.arena.contains(pose.x, pose.y)
            self.escaped = self._was_inside and not inside and self.has_goal
            self._was_inside = inside

    def pose_problem(self, now: float) -> Stop | None:
        if self.guard.fault:
            return self.guard.fault.stop
        if self._pose_is_bad:
            return Stop.BAD_POSE
        if self._pose.measured is None:
            return Stop.NO_POSE
        # A clock that jumps back makes old news stale too.
        if abs(now - self._pose.measured_at) > self._settings.pose_timeout:
            return Stop.STALE_POSE
        return None if self._was_inside else Stop.OUTSIDE_ARENA

    def _stop(self, now: float) -> Stop | None:
        no_contact = self._radio.objection(now)
        if self._emergency:
            return Stop.EMERGENCY
        if problem := self.pose_problem(now):
            return problem
        if abs(now - self._world_time) > self._settings.world_timeout:
            return Stop.SILENT_WORLD
        if self._itinerary is None:
            return Stop.NO_GOAL
        if no_contact:
            return no_contact
        return self._laser.fault(now) if self._laser else None

    def _test(self, pose: Pose, now: float, elapsed: float) -> tuple[Command, bool, Stop | None]:
        guard = self.guard
        if not (guard.newest and self._may_drive(True, now)):
            return STILL, False, None
        if self._laser and (stop := self._laser.objection()):
            return STILL, False, stop
        if self._looking and (rate := self._looking.turn(pose, None, now)) != 0:
            self._self_test = None
            if rate is None:
                return STILL, False, Stop.UNSEEN
            return turn_on_the_spot(self._body, rate, self._command, elapsed), False, None
        test = self._self_test = self._self_test or SelfTest(
            self._fleet, self._robot, guard.expected, guard.log, longest_lag=guard.longest_lag
        )
        bodies = self._neighbours.bodies(padded=True) + (self._laser.discs() if self._laser else [])
        command = test.step(now, guard.newest[0], guard.newest[1].pose, bodies, self._looking)
        if test.fault:
            guard.latch(test.fault)
        elif test.done:
            guard.verify(test.lag)
        return command, test.blocked, None

    def _drive(
        self, pose: Pose, planner: Planner, now: float, elapsed: float
    ) -> tuple[Intent, Command, Stop | None]:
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
            floor=planner.floor,
        )
        if intent.priority > own.priority:
            planner.excuse()
        wish = intent.wish
        if self._laser and any(wish) and (stop := self._laser.objection(wish)):
            planner.excuse()
            return Intent(), STILL, stop
        wanted = wish != (0.0, 0.0) or self._command != STILL
        if not wanted and self._announced is not None:
            planner.come_to_rest(x, y)
        if not self._may_drive(wanted, now):
            return intent, STILL, None
        if self._laser:  # making way for others must not lead into it either
            around = around._replace(fixed=around.fixed + self._laser.discs())
        limits, wish = self._safety.limits(x, y, self._pose.doubt, around, wish)
        if planner.arrived:
            # Making way must not change the cell that the robot is rewarded for.
            inside = planner.box.shrunk(settings.arrival_depth)
            wish = nearest_allowed(*wish, limits + self._safety.walls(x, y, inside))
        looking, last, delay = self._looking, self._command, settings.command_delay
        bearing = course(body, wish, limits) if looking else None
        if looking and bearing is not None and (rate := looking.turn(pose, bearing, now)) != 0:
            planner.excuse()
            if rate is None:
                return Intent(), STILL, Stop.UNSEEN
            return intent, turn_on_the_spot(body, rate, last, elapsed), None
        sight = looking.sight(pose) if looking else None
        command = steer(
            body, heading, wish, limits, last, elapsed=elapsed, delay=delay, sight=sight
        )
        if self.guard.in_dead_band and math.hypot(command.forward, command.left) < SLOW_SPEED:
            command = Command(turn=command.turn)  # if the pose is frozen, this would creep unseen
        return intent, command, None

    def _may_drive(self, wanted: bool, now: float) -> bool:
        """Leave rest only once a quorum has heard that it will.

        So a robot that falls silent at rest is where it was last heard.
        """
        if not wanted:
            self._announced = None
            return False
        if self._announced is None:
            self._announced = now
        self._announced = min(self._announced, now)  # The clock may have jumped back.
        return self._announced < now and self._radio.has_heard(self._announced)

    def _beacon(self, intent: Intent, *, mobile: bool) -> Beacon | None:
        if self._pose.estimate is None:
            return None
        pose, doubt, to_second_place = self.guard.whereabouts(self._pose.estimate, self._pose.doubt)
        return Beacon(
            float(self._robot),
            *pose,
            *floor_velocity(self._command, pose.heading),
            self._body.radius + doubt,
            float(mobile),
            float(self._announced is not None),
            *(intent.claim if mobile else to_second_place),
            intent.priority,
        ).rounded()


def _sight(fleet: Fleet) -> float:
    """Return the distance from which another body can matter, by its claim or its speed."""
    settings = fleet.settings
    radius = max(body.radius for body in fleet.bodies)
    lateness = settings.message_delay + settings.radio_timeout
    braking = max(body.max_speed * (settings.horizon(body) + lateness) for body in fleet.bodies)
    claim = (CLAIM_LENGTH + 0.5) * (2 * radius + settings.margin)
    return radius + settings.margin + max(2 * braking, claim)
