"""The watchdog node: sends zero while its robot's driver is dead or frozen."""

import math

from std_msgs.msg import Empty

from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import STILL
from netmfg_ros.motion.stops import SILENT_DRIVER, Incident
from netmfg_ros.protocol.topics import heartbeat
from netmfg_ros.ros.base.base_topics import Commander, wiring_of
from netmfg_ros.ros.base.emergency_topic import emergency_alarm
from netmfg_ros.ros.base.pose_source import SENSOR_QOS
from netmfg_ros.ros.base.runaway_monitor import RunawayMonitor
from netmfg_ros.ros.runtime.node import SwarmNode

_WORTH_TELLING = 1.0
"""Seconds. A driver that is merely late on a busy computer is no incident."""


class WatchdogNode(SwarmNode):
    def __init__(self) -> None:
        super().__init__("watchdog", "robot", "stamped", "rehearsal")
        self._robot, fleet = self.robot_number(), load_fleet(self.settings)
        self._base = Commander(self, wiring_of(self, fleet, self._robot))
        self._lookout = RunawayMonitor(
            self, fleet, self._robot, self.robot_time, emergency_alarm(self)
        )
        self._watchdog, self._period = self._lookout.watchdog, fleet.fleet.settings.period
        self._sent, self._told = -math.inf, False
        self.advertise(Incident)
        beats = self.shared(heartbeat(self._robot))
        self.create_subscription(Empty, beats, self._on_beat, SENSOR_QOS, raw=True)

    def _on_beat(self, _: bytes) -> None:
        self._watchdog.hear_driver(self.robot_time())
        self._told = False

    def idle_time(self) -> float:
        return self._period / 4

    def poll(self) -> None:
        now = self.robot_time()
        if self._watchdog.is_silent(now) and abs(now - self._sent) >= 0.9 * self._period:
            self._sent = now
            self._base.send(STILL)
            self._lookout.poll()
            if not self._told and self._watchdog.silence(now) >= _WORTH_TELLING:
                self._told = True
                self.tell(self._robot, "stop", SILENT_DRIVER)

    def health(self) -> tuple[str, dict[str, object]]:
        return SILENT_DRIVER * self._watchdog.is_silent(self.robot_time()), {}

    def close(self) -> None:
        if self._watchdog.is_silent(self.robot_time()):
            self._base.leave_still()
        super().close()


NODE = WatchdogNode
