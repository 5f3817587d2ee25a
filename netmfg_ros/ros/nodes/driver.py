"""The driver node: poses in, safe velocities out. It knows nothing of learning."""

import functools
import math
import os
import signal
import time
from collections.abc import Callable
from typing import Any

from sensor_msgs.msg import LaserScan
from std_msgs.msg import Empty, Int32

from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import STILL, Command
from netmfg_ros.motion.stops import Incident, Stop
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.driver_side import DriverSide
from netmfg_ros.protocol.topics import NUDGE, heartbeat, own_goals
from netmfg_ros.ros.base.amcl_client import AmclClient
from netmfg_ros.ros.base.base_topics import Commander, wiring_findings, wiring_of
from netmfg_ros.ros.base.emergency_topic import listen_for_emergency
from netmfg_ros.ros.base.pose_messages import read_scan
from netmfg_ros.ros.base.pose_source import SENSOR_QOS, listen_to_odometry, listen_to_poses
from netmfg_ros.ros.runtime.member_node import MemberNode

_SETTLING = 5.0
"""Seconds that discovery may take before a missing topic is worth a warning."""
_LEASE = 0.5
"""Seconds for which one word from the doctor keeps this driver off `cmd_vel`."""


class Driver(MemberNode):
    def __init__(self) -> None:
        super().__init__("driver", "robot", "stamped", "rehearsal")
        self._robot = robot = self.robot_number()
        self._fleet = fleet = load_fleet(self.settings)
        self._wiring = wires = wiring_of(self, fleet, robot)
        tell = functools.partial(self.tell, robot)
        self._core = core = DriverSide(
            fleet,
            robot,
            session=self.session,
            send=self.send,
            tell=tell,
            base_station=self.settings.base_station,
        )
        self._period = fleet.fleet.settings.period
        self._stepped = self._commanded = self._lent = -math.inf
        self._postponed = 0
        self._reported: set[str] = set()
        self._base = Commander(self, wires)
        self._heart = self.create_publisher(Empty, self.shared(heartbeat(robot)), SENSOR_QOS)
        self.advertise(m.Position, Incident)
        self.listen(m.Position, lambda position: core.on_position(position, self.robot_time()))
        if self.settings.base_station:
            self.listen(m.Goals, self._on_goals)
        else:
            self.listen(m.Goals, core.recall)
            self.listen(m.Goals, self._on_goals, name=self.shared(own_goals(robot)))
        listen_for_emergency(self, self._on_emergency)
        self.create_subscription(Int32, self.shared(NUDGE), self._on_nudge, SENSOR_QOS)
        listen_to_poses(self, wires, self._sensing(core.on_pose))
        self._localiser: AmclClient | None = None
        if wires.odometry_topic:
            listen_to_odometry(self, wires, self._sensing(core.on_odometry))
            self._localiser = AmclClient(self, wires, fleet.fleet.starts[robot])
        if wires.scan_topic:
            hear = self._sensing(core.controller.hear_scan)
            self.create_subscription(
                LaserScan, wires.scan_topic, lambda scan: hear(read_scan(scan)), SENSOR_QOS
            )

    def _sensing(self, hear: Callable[[Any, float], None]) -> Callable[[Any], None]:
        def receive(sensed: Any) -> None:
            self.received += 1
            hear(sensed, self.robot_time())

        return receive

    def _on_goals(self, goals: m.Goals) -> None:
        if self.run() and goals.stamp.run not in (0, self.run()):
            raise m.Dropped("other_run")
        self._core.on_goals(goals, self.robot_time())

    def _on_emergency(self) -> None:
        self._core.emergency.engage()
        self._command(STILL)

    def _on_nudge(self, message: Any) -> None:
        """Let the doctor move a robot that has no goal. Should the doctor die, zeros resume."""
        if message.data == self._robot and not self._core.controller.has_goal:
            self._lent = self.robot_time()

    def hello(self) -> m.Hello:
        return m.Hello("driver", self.session, {}, {"fleet": self._fleet.digest}, self._robot, 1)

    def _until_step(self) -> float:
        return self._period - abs(self.robot_time() - self._stepped)

    def idle_time(self) -> float:
        wait = self._until_step()
        return 0.0 if wait <= 1e-3 else 0.05 if self.simulated_time else min(wait, 0.05)

    def poll(self) -> None:
        super().poll()
        self.done = self.finished
        if self._until_step() <= 1e-3:
            # Take in what is queued first, so that the step uses the newest pose; but not for long.
            self._postponed += 1
            if self._postponed > 1 and (not self.busy or self._postponed > 20):
                self._postponed, self._stepped = 0, self.robot_time()
                self._step(self._stepped)
        elif time.monotonic() - self._commanded > max(2.0, 2 * self._period):
            self._command(STILL)  # the simulator's clock has stopped

    def _step(self, now: float) -> None:
        if self.own["rehearsal"] and self._fleet.bases.staged("dead_driver", now, self._robot):
            os.kill(os.getpid(), signal.SIGKILL)
        command = self._core.step(now)
        self._heart.publish(Empty())
        lent = abs(now - self._lent) < _LEASE and not self._core.emergency.engaged
        if lent and command == STILL:
            self._commanded = time.monotonic()
        else:
            self._command(command)

    def _command(self, command: Command) -> None:
        self._commanded = time.monotonic()
        self._base.send(command)

    def health(self) -> tuple[str, dict[str, object]]:
        core = self._core
        trouble = "" if core.trouble == Stop.NO_GOAL.value else core.trouble
        problems = [] if self.done else [str(f) for f in wiring_findings(self, self._wiring)]
        if core.foreign_frame:
            frames = f"'{core.foreign_frame}', and the arena is in '{self._fleet.frame}'"
            problems.append(f"warning: its poses are in the frame {frames}")
        if self._localiser and core.fused.needs_fix and not self.done:
            self._localiser.ask_for_fix(on_start=core.on_start)
        if self.now > _SETTLING and not self.done:
            current = {*problems, *[trouble] * core.is_untold} - {""}
            for problem in sorted(current - self._reported):
                self.warn(problem)
            self._reported = current
        values: dict[str, object] = {"stop": core.trouble, "verified": core.controller.verified}
        values["pose_delay"] = round(core.controller.guard.lag, 2)
        return "; ".join(filter(None, (trouble, *problems))), values

    def close(self) -> None:
        self.done = True
        self._base.leave_still()
        super().close()


NODE = Driver
