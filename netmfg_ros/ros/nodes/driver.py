"""The driver node: poses in, safe velocities out. It knows nothing of learning."""

import math
import time

from netmfg_ros.motion.geometry import STILL
from netmfg_ros.protocol.roles.driver import Driver
from netmfg_ros.protocol.roles.role import Health
from netmfg_ros.ros.base.amcl_client import AmclClient
from netmfg_ros.ros.base.base_topics import wiring_findings, wiring_of
from netmfg_ros.ros.base.driver_killer import process_identity
from netmfg_ros.ros.base.fleet_topics import FleetTopics
from netmfg_ros.ros.runtime.node import SwarmNode

_SETTLING = 5.0
"""Seconds that discovery may take before a missing topic is worth a warning."""


class DriverNode(SwarmNode):
    def __init__(self) -> None:
        super().__init__("driver", "robot", "stamped", "rehearsal")
        # A simulator's pose may come before or after its /clock, which would look like jitter.
        robot, self._fleet = self.robot_number(), FleetTopics(self, defers=self.simulated_time)
        self._wiring = wires = wiring_of(self, self._fleet.file, robot)
        about = process_identity() if self.own["rehearsal"] else None
        self._role = Driver(self, self._fleet, robot, about)
        self._base = self._fleet.commanders[robot]
        start = self._fleet.file.fleet.starts[robot]
        self._amcl = AmclClient(self, wires, start) if wires.odometry_topic else None
        self._commanded, self._postponed, self._idle_turns = -math.inf, 0, 0
        # A simulated clock waits for this driver, which so has no other time to read its queues.
        self._most_postponed = 20 + 4 * self.settings.robots * self.simulated_time
        self._reported: set[str] = set()

    def idle_time(self) -> float:
        wait = self._role.until_step()
        return 0.0 if wait <= 1e-3 else 0.05 if self.simulated_time else min(wait, 0.05)

    def poll(self) -> None:
        role = self._role
        role.greet()
        self.done = role.finished
        if role.until_step() <= 1e-3:
            # Take in what is queued first, so that the step uses the newest pose; but not for long.
            # A turn that took /clock looks idle, so it takes two to show that nothing is left.
            self._postponed += 1
            self._idle_turns = 0 if self.busy else self._idle_turns + 1
            if self._idle_turns > 1 or self._postponed > self._most_postponed:
                self._postponed = self._idle_turns = 0
                self._commanded = time.monotonic()
                self._fleet.deliver()
                role.step()
        elif time.monotonic() - self._commanded > max(2.0, 2 * role.period):
            self._commanded = time.monotonic()
            self._base.send(STILL)  # the simulator's clock has stopped

    def health(self) -> Health:
        side, (trouble, values) = self._role.side, self._role.health()
        problems = [] if self.done else [str(f) for f in wiring_findings(self, self._wiring)]
        if side.foreign_frame:
            frames = f"'{side.foreign_frame}', and the arena is in '{self._fleet.file.frame}'"
            problems.append(f"warning: its poses are in the frame {frames}")
        if self._amcl and side.fused.needs_fix and not self.done:
            self._amcl.ask_for_fix(on_start=side.on_start, localised=side.fused.heard_fix)
        values["told_start"] = bool(self._amcl and self._amcl.told_start)
        problems += filter(None, (finder.problem() for finder in self._fleet.finders.values()))
        if (sensor := self._fleet.sensor) and not self.done:
            sensor.poll()
            problems += filter(None, [sensor.problem])
            values["sensor"] = sensor.problem or values["sensor"]
        if self.now > _SETTLING and not self.done:
            current = {*problems, *[side.trouble] * side.is_untold} - {""}
            for problem in sorted(current - self._reported):
                self.warn(problem)
            self._reported = current
        return "; ".join(filter(None, (trouble, *problems))), values

    def close(self) -> None:
        self.done = True
        self._base.leave_still()
        super().close()


NODE = DriverNode
