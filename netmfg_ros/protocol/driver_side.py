"""A driver's side of the protocol: it feeds a controller from poses, goals and other robots."""

import math
from collections.abc import Callable

from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.controller import Controller
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Command, Pose
from netmfg_ros.motion.pose.fusion import FusedPose
from netmfg_ros.motion.pose.odometry import OdometryFrame
from netmfg_ros.protocol.emergency import StopLatch
from netmfg_ros.protocol.messages import Dropped, Goals, Position, Stamp


class DriverSide:
    """Every `now` is the robot's own time, which a simulator may set."""

    def __init__(
        self, fleet: FleetFile, robot: int, *, session: int, send: Callable[[object], None]
    ) -> None:
        self.controller = Controller(fleet.fleet, robot)
        self.emergency = StopLatch()
        self.trouble = "not started"
        self._fleet, self._robot, self._session, self._send = fleet.fleet, robot, session, send
        self._wiring = fleet.wiring[robot]
        self._fleet_number = fleet.number
        self._stamp = Stamp(0, 0, 0)
        self._sensed: dict[str, float] = {}
        self._fused = FusedPose()
        self._odometry: OdometryFrame | None = None
        self._adrift = False
        self._twin_heard = -math.inf

    def _is_repeat(self, source: str, stamp: float) -> bool:
        """A stuck relay repeats one stamp. A source that stamps nothing cannot be checked."""
        before, self._sensed[source] = self._sensed.get(source), stamp
        return stamp == before != 0

    def on_pose(self, pose: Pose, stamp: float, now: float) -> None:
        if self._is_repeat("pose", stamp):
            return
        if self._wiring.odometry_topic:
            self._fused.hear_fix(pose, stamp)
        elif self._wiring.pose_type != "odometry":
            self.controller.hear_pose(pose, now)
        elif self._odometry:
            self.controller.hear_pose(self._odometry.locate(pose, now), now)

    def on_odometry(self, reading: Pose, stamp: float, now: float) -> None:
        if not self._is_repeat("odometry", stamp) and (pose := self._fused.locate(reading, stamp)):
            self.controller.hear_pose(pose, now)

    def on_goals(self, goals: Goals, now: float) -> None:
        if goals.fleet != self._fleet_number:
            raise RunError(
                f"the fleet file of robot_{self._robot} is not the world's. "
                "Put the same file on every host."
            )
        if len(goals.cells) != len(self._fleet):
            raise Dropped("malformed")
        self.emergency.hear_world(goals.emergency)
        if goals.stamp[:2] != self._stamp[:2]:
            self.controller.clear_goal()
        elif goals.stamp.tick < self._stamp.tick:
            raise Dropped("late")
        self._stamp = goals.stamp
        self.controller.hear_world(now)
        if (cell := int(goals.cells[self._robot])) >= 0:
            self.controller.set_goal(goals.stamp.tick, cell)
        seen = {r: Beacon(*row[1:]) for r, row in enumerate(goals.last_seen.tolist()) if row[0]}
        for beacon in seen.values():
            self.controller.recall_beacon(beacon)
        if self._odometry is None:
            self._place_odometry(seen.get(self._robot), goals.moved)

    def _place_odometry(self, last: Beacon | None, moved: bool) -> None:
        """Only the world can say where an earlier driver left this robot, and only if at rest."""
        self._adrift = bool(last.driving) if last else moved
        if not self._adrift:
            start = Pose(last.x, last.y, last.heading) if last else self._fleet.starts[self._robot]
            self._odometry = OdometryFrame(start, self._fleet.bodies[self._robot])

    def on_position(self, position: Position, now: float) -> None:
        """Take any robot's beacon, of whatever run: a body is in the way regardless."""
        if position.session == self._session:
            return
        self.emergency.hear_driver(position.emergency)
        if position.beacon.robot == self._robot:
            self._twin_heard = now
        self.controller.hear_beacon(position.beacon, now)

    def step(self, now: float) -> Command:
        """Run one control step, tell the others, and return the velocity to command."""
        twin = abs(now - self._twin_heard) <= self._fleet.settings.world_timeout
        self.controller.set_emergency_stop(self.emergency.engaged or twin)
        command, status, beacon = self.controller.step(now)
        self.trouble = status.stop.value if status.stop else "blocked" if status.blocked else ""
        if self._adrift and self._wiring.pose_type == "odometry":
            self.trouble = (
                "nobody knows where this robot is. Put it on its start, "
                "and launch the world again with resume:=true"
            )
        if twin:
            self.trouble = f"another driver also claims robot_{self._robot}"
        if beacon and status.cell is not None:
            # An emergency stop hides every other reason, but the world must know of a lost pose.
            stop = self.controller.pose_problem(now) or status.stop
            arrived = status.arrived and status.tick == self._stamp.tick
            self._send(
                Position(
                    self._stamp,
                    self._session,
                    self.emergency.count,
                    status.cell,
                    arrived,
                    stop,
                    beacon,
                )
            )
        return command
