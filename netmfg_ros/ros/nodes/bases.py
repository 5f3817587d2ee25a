"""The bases node: simulated wheeled robots behind the topics that real ones use."""

import functools
import time
from dataclasses import replace
from typing import Any

from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import Command
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.field_sensors import FieldSensors
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol.backpressure import Backpressure
from netmfg_ros.protocol.messages import Readings, Receipt
from netmfg_ros.ros.base.base_topics import command_type
from netmfg_ros.ros.base.driver_killer import DriverKiller
from netmfg_ros.ros.base.simulated_sensors import Sensors
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.transport import qos, with_age

_ANSWER_TIMEOUT = 1.0
"""Seconds to wait for a driver's command before simulated time goes on without it."""
_STEPS_FOR_A_WATCHDOG = 20
"""Steps that keep to the wall clock after that, so that a watchdog has the time it really would."""
_BACKLOG = 0.02


class SimulatedBases(SwarmNode):
    """Advances /clock as soon as every driver has answered the last poses, if observers keep up.

    With `real_time` it publishes no clock and keeps to the wall's, as hardware would.
    """

    def __init__(self) -> None:
        super().__init__("bases", "real_time", "only")
        file = load_fleet(self.settings)
        fleet, seed = file.fleet, self.settings.seed
        self._bases = Bases(fleet.bodies, fleet.starts, file.bases, seed=seed, arena=fleet.arena)
        self._real_time, self._period = self.own["real_time"], fleet.settings.period
        self._steps, self._stepped, self._asked, self._slow_until = 0, time.monotonic(), 0.0, 0
        self._born = self._woke = self._stepped
        self._answered: set[int] = set()
        self._awaited: set[int] = set()
        self._clock_writer = None if self._real_time else self.create_publisher(Clock, "/clock", 10)
        if max(self.own["only"], default=0) >= len(fleet):
            raise InputError(f"parameter only: the fleet has robots 0 to {len(fleet) - 1}")
        self._sensors: dict[int, Sensors] = {}
        self.advertise(Incident)
        self._backpressure = Backpressure(self.settings, self.warn)
        self._killer = DriverKiller(self, self._bases)
        if self._real_time:
            self.executor_kind = "classic"  # for `with_age`
        else:
            self.listen(Receipt, lambda receipt: self._backpressure.on_receipt(receipt, self.now))
        self._field = field = FieldSensors.of(self.settings, file)
        if field:
            self.listen(Readings, lambda readings: field.follow(readings.stamp.tick))
        for robot in self.own["only"] or range(len(fleet)):
            wires = file.wiring[robot].rehearsed(robot).renamed(self.full_name)
            self._sensors[robot] = Sensors(self, self._bases, robot, wires)
            if field:
                self._sensors[robot].add_sensor()
            obey = functools.partial(self._obey, robot, wires.stamped)
            callback, depth = (with_age(obey), 20) if self._real_time else (obey, 1)
            self.create_subscription(command_type(wires), wires.cmd_vel_topic, callback, qos(depth))

    def _obey(self, robot: int, stamped: bool, message: Any, age: float = 0.0) -> None:
        self.received += 1
        if robot in self._answered and self._is_overdue() and not self._real_time:
            return  # a driver sends zero while the clock stands, which is no part of the rehearsal
        if self._real_time:  # a real base would have obeyed at once, however late this node is
            self._roll_until(time.monotonic() - age)
        twist = message.twist if stamped else message
        self._bases.command(robot, Command(twist.linear.x, twist.linear.y, twist.angular.z))
        self._answered.add(robot)

    def _roll_until(self, clock: float) -> None:
        self._bases.advance(max(clock - self._born - self._bases.time, 0.0))

    def _awaits_backlog(self, clock: float) -> bool:
        """After being held up, give the commands that were sent meanwhile a moment to arrive."""
        if self._woke <= self._stepped:
            self._woke = clock
        held_up = self._woke - self._stepped > 1.5 * self._period
        return (held_up or self.busy) and clock - self._woke < _BACKLOG

    @property
    def _interval(self) -> float:
        paced = self._real_time or self._steps < self._slow_until
        return self._period / (1 if paced else self._bases.settings.speed)

    def _is_overdue(self) -> bool:
        return self.now - self._asked > _ANSWER_TIMEOUT

    def _is_waiting(self) -> bool:
        answered = self._real_time or self._is_overdue() or self._awaited <= self._answered
        return not answered or self._backpressure.holds(self.now)

    def idle_time(self) -> float:
        if self._is_waiting():
            return 0.05
        return min(max(self._stepped + self._interval - time.monotonic(), 0.0), 0.05)

    def poll(self) -> None:
        clock = time.monotonic()
        if clock - self._stepped < self._interval or self._is_waiting():
            return
        if not self._real_time:
            self._bases.advance(self._period)
        elif self._awaits_backlog(clock):
            return
        else:
            self._roll_until(clock)
        self._backpressure.step()
        self._killer.poll()
        self._steps, self._stepped, self._asked = self._steps + 1, clock, self.now
        if not self._awaited <= self._answered:
            self._slow_until = self._steps + _STEPS_FOR_A_WATCHDOG
        self._awaited, self._answered = self._answered, set()
        simulated = Time(nanoseconds=self._steps * round(self._period * 1e9))
        stamp = self.get_clock().now() if self._real_time else simulated
        self._publish_field()
        for sensors in self._sensors.values():
            sensors.publish(stamp.nanoseconds / 1e9)
        if self._clock_writer:
            self._clock_writer.publish(Clock(clock=stamp.to_msg()))
        while self._bases.contacts:
            contact = replace(self._bases.contacts.pop(0), time=stamp.nanoseconds / 1e9)
            if len(self._sensors) == self.settings.robots:  # the others are not where they seem
                self.warn(f"robot_{contact.robot} {contact.text}")
                self.send(contact)

    def _publish_field(self) -> None:
        if self._field:
            poses = list(map(self._bases.true_pose, range(self.settings.robots)))
            for robot, value in self._field.values(poses, self._bases.time):
                if robot in self._sensors:
                    self._sensors[robot].publish_value(value)


NODE = SimulatedBases
