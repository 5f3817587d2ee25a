"""A driver's side of the protocol: it feeds a controller from poses, goals and other robots."""

import math
from collections.abc import Callable

from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.controller import Controller, Status
from netmfg_ros.motion.control.stop_log import StopLog
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Command, Pose
from netmfg_ros.motion.pose.fusion import FusedPose
from netmfg_ros.motion.pose.odometry import OdometryFrame
from netmfg_ros.motion.pose.reading import Calibration, Reading, Sighting
from netmfg_ros.motion.stops import ESCAPED, Stop
from netmfg_ros.protocol.emergency import StopLatch
from netmfg_ros.protocol.fleet_clock import FleetClock
from netmfg_ros.protocol.messages import Dropped, Goals, Position, Stamp

_LATE_BEACONS = -1
"""The source under which a beacon is kept that came too late to drive by."""
_FORGOTTEN = 60.0
_SERIALS, _MOST_OVERTAKEN = 2**16 - 1, 600
"""A position that seems further behind is not overtaken. The serial before it was wrong."""


class DriverSide:
    """Every `now` is the robot's own time, which a simulator may set.

    `tell` gets the kind and the text of each incident.
    """

    def __init__(
        self,
        fleet: FleetFile,
        robot: int,
        *,
        session: int,
        send: Callable[[Position], None],
        tell: Callable[[str, str], None] = lambda kind, text: None,
        base_station: bool = True,
    ) -> None:
        self._wiring = wires = fleet.wiring_of(robot)
        self.controller = Controller(
            fleet.fleet, robot, laser=wires.laser, base_station=base_station
        )
        self.emergency = StopLatch(released_together=base_station)
        self.status = Status(None, None, False, None, False)
        self.trouble = "not started"
        self.foreign_frame = ""
        #: Whether the world has said that this robot is still on its start.
        self.on_start = False
        self.fused = FusedPose()
        self._fleet, self._robot, self._session, self._send = fleet.fleet, robot, session, send
        self._tell, self._stops = tell, StopLog(self.controller)
        self._fleet_number = fleet.number
        self._stamp = Stamp(0, 0, 0)
        self._serial = 0
        self._newest: dict[int, Position] = {}
        self._sensed: dict[str, float] = {}
        self._odometry: OdometryFrame | None = None
        self._unplaced = False
        self._duplicate_heard = self._old_driver_heard = -math.inf
        self._clock, self._base_station = FleetClock(fleet.fleet.settings, robot), base_station

    def _is_repeat(self, source: str, stamp: float) -> bool:
        """A stuck relay repeats one stamp. A source that stamps nothing cannot be checked."""
        before, self._sensed[source] = self._sensed.get(source), stamp
        return stamp == before != 0

    def on_pose(self, reading: Reading, now: float) -> None:
        if self._is_repeat("pose", reading.stamp):
            return
        seen = self._wiring.calibration.sighting(reading)
        if self._wiring.pose_type == "odometry":
            if self._odometry:
                pose = self._odometry.locate(seen.pose, now)
                self.controller.hear_pose(Sighting(pose, seen.stamp), now)
            return
        self.foreign_frame = seen.foreign_frame
        if self._wiring.odometry_topic:
            self.fused.hear_fix(seen.pose, seen.stamp)
        else:
            self.controller.hear_pose(seen, now)

    def on_odometry(self, reading: Reading, now: float) -> None:
        if self._is_repeat("odometry", stamp := reading.stamp):
            return
        if pose := self.fused.locate(Calibration().sighting(reading).pose, stamp):
            seen = Sighting(pose, stamp, self.foreign_frame, doubt=self.fused.doubt)
            self.controller.hear_pose(seen, now)

    def on_goals(self, goals: Goals, now: float) -> None:
        if goals.fleet != self._fleet_number:
            raise RunError(
                f"the fleet file of robot_{self._robot} is not the world's. "
                "Put the same file on every host."
            )
        if len(goals.cells) != len(self._fleet):
            raise Dropped("malformed")
        before, guard = self.emergency.count, self.controller.guard
        self.emergency.hear_world(goals.emergency)
        if guard.latched and self.emergency.count > before and not self.emergency.engaged:
            guard.release()
        if goals.stamp[:2] != self._stamp[:2]:
            self.controller.clear_goal()
        elif goals.stamp.tick < self._stamp.tick:
            raise Dropped("late")
        self._stamp = goals.stamp
        if (cell := int(goals.cells[self._robot])) >= 0:
            self.controller.set_goal(goals.stamp.tick, cell)
        self.on_start = not goals.moved
        self.controller.hear_world(now, self.recall(goals, source=0))

    def recall(self, goals: Goals, source: int | None = None) -> dict[int, Beacon]:
        """Take where robots were last seen, from the world or from any robot of the fleet.

        Other robots' agents are told apart by their epochs.
        """
        if goals.fleet != self._fleet_number or len(goals.cells) != len(self._fleet):
            raise Dropped("malformed")
        seen = {r: Beacon(*row[1:]) for r, row in enumerate(goals.last_seen.tolist()) if row[0]}
        for beacon in seen.values():
            self.controller.recall_beacon(beacon, goals.stamp.epoch if source is None else source)
        guard = self.controller.guard
        if goals.moved and not guard.newest and (last := seen.get(self._robot)):
            guard.expected = Pose(last.x, last.y, last.heading)
        if self._odometry is None:
            self._place_odometry(seen.get(self._robot), goals.moved)
        return seen

    def _place_odometry(self, last: Beacon | None, moved: bool) -> None:
        """Only the world can say where an earlier driver left this robot, and only if at rest."""
        self._unplaced = bool(last.driving) if last else moved
        if not self._unplaced:
            start = Pose(last.x, last.y, last.heading) if last else self._fleet.starts[self._robot]
            self._odometry = OdometryFrame(start, self._fleet.bodies[self._robot])

    def on_position(self, position: Position, now: float) -> None:
        """Take any robot's beacon, of whatever run: a body is in the way regardless."""
        if position.session == self._session:
            return
        beacon, robot = position.beacon, int(position.beacon.robot)
        self.emergency.hear_driver(position.emergency, robot)
        if robot == self._robot:
            self._duplicate_heard = now
        if not (self._base_station or position.hears >> robot & 1):
            self._old_driver_heard = now
        if self._is_overtaken(position, robot):
            return
        late = self._clock.lateness(position.clock, robot, now) if position.clock else 0.0
        if late is None:
            self.controller.recall_beacon(beacon, _LATE_BEACONS)
        else:
            verified, hears = position.verified, position.hears
            self.controller.hear_beacon(beacon, now, verified=verified, hears=hears, late=late)

    def _is_overtaken(self, position: Position, robot: int) -> bool:
        """The fleet's clock may have jumped so that old positions in transit look punctual."""
        newest = self._newest.get(robot, position)
        comparable = newest.session == position.session and newest.serial and position.serial
        if comparable and 0 < (newest.serial - position.serial) % _SERIALS <= _MOST_OVERTAKEN:
            return True
        self._newest[robot] = position
        return False

    @property
    def is_untold(self) -> bool:
        """Whether `trouble` is worth a warning, and is not among the incidents."""
        told = (stop.value for stop in Stop if stop is not Stop.NO_POSE)
        return not self.trouble.startswith(tuple(told))

    def step(self, now: float) -> Command:
        """Run one control step, tell the others, and return the velocity to command."""
        duplicate = abs(now - self._duplicate_heard) <= self._fleet.settings.world_timeout
        self.controller.set_emergency_stop(self.emergency.engaged or duplicate)
        command, status, beacon = self.controller.step(now)
        self.status = status
        self.trouble = self._stops.describe(status.stop) or "blocked" * status.blocked
        if self.controller.escaped:
            self.emergency.engage()
            self._tell("fleet stop", ESCAPED)
        elif begun := self._stops.begun(status.stop, now):
            self._tell("stop", begun)
        if self._unplaced and self._wiring.pose_type == "odometry":
            self.trouble = (
                "nobody knows where this robot is. Put it on its start, "
                "and launch the world again with resume:=true"
            )
        if duplicate:
            self.trouble = f"another driver also claims robot_{self._robot}"
        if beacon and status.cell is not None:
            # An emergency stop hides every other reason, but the world must know of a lost pose.
            stop = self.controller.pose_problem(now) or status.stop
            arrived = status.arrived and status.tick == self._stamp.tick
            # With no base station, a driver of release 0.2 would take the clock for robots heard.
            among_old_drivers = abs(now - self._old_driver_heard) < _FORGOTTEN
            self._serial = self._serial % _SERIALS + 1
            self._send(
                Position(
                    self._stamp,
                    self._session,
                    self.emergency.count,
                    status.cell,
                    arrived,
                    stop,
                    beacon,
                    self.controller.verified,
                    self.controller.hears(now),
                    0 if among_old_drivers else self._clock.read(now),
                    self._serial,
                )
            )
        return command
