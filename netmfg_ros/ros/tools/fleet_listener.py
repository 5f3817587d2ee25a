"""A node that listens to a whole fleet's poses, and can stand in for its drivers."""

import time
from collections import deque
from dataclasses import replace
from typing import Any

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Bool, Int32

from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Command
from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.reading import Calibration, Reading, Sighting
from netmfg_ros.protocol.topics import EMERGENCY_STOP, NUDGE
from netmfg_ros.ros.base.base_topics import Commander
from netmfg_ros.ros.base.pose_messages import read_scan
from netmfg_ros.ros.base.pose_source import SENSOR_QOS, listen_to_odometry, listen_to_poses
from netmfg_ros.ros.runtime.teardown import take_down
from netmfg_ros.ros.runtime.transport import qos

_LONGEST_SPIN = 0.1


class FleetListener(Node):
    """`listened` counts only the seconds in which this process had the processor."""

    def __init__(self, fleet: FleetFile, namespace: str) -> None:
        super().__init__("doctor", namespace=namespace, start_parameter_services=False)
        self.wiring = tuple(wires.renamed(self.resolve_topic_name) for wires in fleet.wiring)
        self.file = replace(fleet, wiring=self.wiring)
        self.listened = 0.0
        self.poses: dict[int, Sighting] = {}
        #: When each robot's steady source last spoke, and the least age of its stamps.
        self.heard: dict[int, float] = {}
        self.ages: dict[int, float] = {}
        self.scans: list[deque[Scan]] = [deque(maxlen=3) for _ in self.wiring]
        self._traces: dict[int, list[tuple[float, Sighting]]] | None = None
        self._simulated: float | None = None
        self._spun, self._stopped = time.monotonic(), False
        self._commanders: dict[int, Commander] = {}
        self._spinner = SingleThreadedExecutor()
        self._spinner.add_node(self)
        self._lease = self.create_publisher(Int32, NUDGE, SENSOR_QOS)
        self.create_subscription(Clock, "/clock", self._on_clock, SENSOR_QOS)
        self.create_subscription(Bool, EMERGENCY_STOP, self._on_stop, qos(10, reliable=False))
        self.finders = [self._listen(robot) for robot in range(len(self.wiring))]

    def _listen(self, robot: int) -> Any:
        wires = self.wiring[robot]

        def on_pose(reading: Reading) -> None:
            self.poses[robot] = seen = wires.calibration.sighting(reading)
            if not wires.odometry_topic:
                on_motion(seen)

        def on_motion(seen: Sighting) -> None:
            self.heard[robot] = self.listened
            if seen.stamp:
                age = (self._simulated or time.time()) - seen.stamp
                self.ages[robot] = min(age, self.ages.get(robot, age))
            if self._traces is not None and seen.pose.is_finite():
                self._traces.setdefault(robot, []).append((self.now(), seen))

        def on_scan(message: Any) -> None:
            self.scans[robot].append(read_scan(message))

        if wires.scan_topic:
            self.create_subscription(LaserScan, wires.scan_topic, on_scan, SENSOR_QOS)
        if wires.odometry_topic:
            listen_to_odometry(self, wires, lambda odom: on_motion(Calibration().sighting(odom)))
        return listen_to_poses(self, wires, on_pose)

    def _on_clock(self, message: Any) -> None:
        self._simulated = message.clock.sec + message.clock.nanosec * 1e-9

    def _on_stop(self, message: Any) -> None:
        self._stopped |= message.data

    def now(self) -> float:
        return self._simulated or time.monotonic()

    def turn(self) -> None:
        self._spinner.spin_once(timeout_sec=0.02)
        self.listened += min((clock := time.monotonic()) - self._spun, _LONGEST_SPIN)
        self._spun = clock

    def take_over(self, robot: int) -> None:
        """Get ready to command a robot, and wait until its base can hear that."""
        commander = self._commanders[robot] = Commander(self, self.wiring[robot])
        until = self.listened + 10
        while not commander.publisher.get_subscription_count() and self.listened < until:
            self.turn()

    def hold(self, robot: int, command: Command | None, seconds: float) -> None:
        """Its driver keeps off `cmd_vel` for as long as it is told of the nudge."""
        began, due, until = self.now(), 0.0, self.listened + 10 * seconds + 1
        while (passed := self.now() - began) < seconds and self.listened < until:
            if self._stopped:
                raise RunError("the nudges were cut short by an emergency stop")
            if passed >= due:
                due = passed + 0.05
                self._lease.publish(Int32(data=robot))
                if command is not None:
                    self._commanders[robot].send(command)
            self.turn()

    def traces(self) -> dict[int, list[tuple[float, Sighting]]]:
        traces, self._traces = self._traces or {}, {}
        return traces

    def close(self) -> None:
        for commander in self._commanders.values():
            commander.leave_still()
        take_down(self, self._spinner)
