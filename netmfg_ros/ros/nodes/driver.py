"""The driver node: poses in, safe velocities out. It knows nothing of learning."""

import dataclasses
import math
import time
from collections.abc import Callable
from typing import Any

from nav_msgs.msg import Odometry

from netmfg_ros.motion.control.controller import Stop
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import STILL, Command, Pose
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.driver_side import DriverSide
from netmfg_ros.ros.shared import base_topics as base
from netmfg_ros.ros.shared.emergency_topic import listen_for_emergency
from netmfg_ros.ros.shared.member_node import MemberNode
from netmfg_ros.ros.shared.transport import expecting_mismatches, qos

_SETTLING = 5.0
"""Seconds that discovery may take before a missing topic is worth a warning."""


class Driver(MemberNode):
    def __init__(self) -> None:
        super().__init__("driver", "robot", "stamped")
        self._robot, fleet = self.robot_number(), load_fleet(self.settings)
        self._core = core = DriverSide(fleet, self._robot, session=self.session, send=self.send)
        self._period, self._digest = fleet.fleet.settings.period, fleet.digest
        wiring = base.resolved(fleet.wiring[self._robot], self.full_name)
        if self.own["stamped"] != "":
            wiring = dataclasses.replace(wiring, stamped=self.own["stamped"])
        self._wiring = wiring
        self._stepped = self._commanded = -math.inf
        self._seen = self._postponed = 0
        self._reported: set[str] = set()
        self._commands = self.create_publisher(
            base.command_type(wiring), wiring.cmd_vel_topic, base.COMMAND_QOS
        )
        self.advertise(m.Position)
        self.listen(m.Position, lambda position: core.on_position(position, self.robot_time()))
        self.listen(m.Goals, self._on_goals)
        listen_for_emergency(self, self._on_emergency)
        kind = base.POSE_TYPES[wiring.pose_type]
        self._sense(kind, wiring.pose_topic, core.on_pose, base.POSE_QOS)
        if wiring.odometry_topic:
            self._sense(Odometry, wiring.odometry_topic, core.on_odometry, base.POSE_QOS)
            if wiring.pose_type == "covariance":  # AMCL latches the fix of a robot at rest
                self._sense(kind, wiring.pose_topic, core.on_pose, qos(1, latched=True))

    def _sense(
        self,
        kind: Any,
        topic: str,
        hear: Callable[[Pose, float, float], None],
        profile: Any,
    ) -> None:
        def receive(message: Any) -> None:
            self.received += 1
            hear(base.read_pose(message), base.stamp_of(message), self.robot_time())

        self.create_subscription(
            kind, topic, receive, profile, event_callbacks=expecting_mismatches()
        )

    def _on_goals(self, goals: m.Goals) -> None:
        if self.run() and goals.stamp.run not in (0, self.run()):
            raise m.Dropped("other_run")
        self._core.on_goals(goals, self.robot_time())

    def _on_emergency(self) -> None:
        self._core.emergency.engage()
        self._command(STILL)

    def hello(self) -> m.Hello:
        agreed = {"fleet": self._digest}
        return m.Hello("driver", self.session, {}, agreed, self._robot, 1)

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
            if self._postponed > 1 and (self.received == self._seen or self._postponed > 20):
                self._postponed, self._stepped = 0, self.robot_time()
                self._command(self._core.step(self._stepped))
            self._seen = self.received
        elif time.monotonic() - self._commanded > max(2.0, 2 * self._period):
            self._command(STILL)  # the simulator's clock has stopped

    def _command(self, command: Command) -> None:
        self._commanded = time.monotonic()
        message = base.command_type(self._wiring)()
        twist = message.twist if self._wiring.stamped else message
        twist.linear.x, twist.linear.y, twist.angular.z = map(float, command)
        if self._wiring.stamped:
            message.header.stamp = self.get_clock().now().to_msg()
        self._commands.publish(message)

    def health(self) -> tuple[str, dict[str, object]]:
        trouble = "" if self._core.trouble == Stop.NO_GOAL.value else self._core.trouble
        problems = [] if self.done else list(base.wiring_problems(self, self._wiring))
        if self.now > _SETTLING and not self.done:
            current = {*problems, trouble} - {"", Stop.SILENT_WORLD.value}
            for problem in sorted(current - self._reported):
                self.warn(problem)
            self._reported = current
        return "; ".join(filter(None, (trouble, *problems))), {"stop": self._core.trouble}

    def close(self) -> None:
        self.done = True
        for _ in range(3):  # a best-effort base may miss one
            self._command(STILL)
            time.sleep(0.02)
        self.writers[Command] = self._commands
        super().close()


NODE = Driver
