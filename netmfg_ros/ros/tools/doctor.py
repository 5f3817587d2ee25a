"""Looks at a live fleet, and says what would keep it from running safely. It commands nothing."""

import contextlib
import functools
import time
from collections.abc import Iterator
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from std_msgs.msg import String

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.control.controller import Stop
from netmfg_ros.motion.fleet.fleet_file import FleetFile, parse_fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.topics import DIAGNOSTICS, FLEET, SETTINGS, TOPICS
from netmfg_ros.protocol.wire import decode_text
from netmfg_ros.ros.shared import base_topics as base
from netmfg_ros.ros.shared.transport import expecting_mismatches, qos
from netmfg_ros.settings.load import settings_from_text
from netmfg_ros.settings.schema import Settings, differences, shared_values

_HARMLESS = ("", Stop.NO_GOAL.value)


class Doctor(Node):
    def __init__(self, settings: Settings, fleet: FleetFile, namespace: str) -> None:
        super().__init__("doctor", namespace=namespace, start_parameter_services=False)
        self._settings, self._file = settings, fleet
        self._wiring = [base.resolved(wires, self.resolve_topic_name) for wires in fleet.wiring]
        self._texts: dict[str, str] = {}
        self._hellos: dict[tuple[str, int], m.Hello] = {}
        self._stops: dict[str, str] = {}
        self._poses: dict[str, tuple[Pose, float]] = {}
        for topic in (SETTINGS, FLEET, TOPICS[m.Status].name):
            keep = functools.partial(self._on_text, topic)
            self.create_subscription(String, topic, keep, qos(1, latched=True))
        self.create_subscription(String, TOPICS[m.Hello].name, self._on_hello, qos(200))
        self.create_subscription(DiagnosticArray, DIAGNOSTICS, self._on_diagnostics, qos(200))
        for wires in self._wiring:
            kind = base.POSE_TYPES[wires.pose_type]
            self._sense(kind, wires.pose_topic, base.POSE_QOS)
            if wires.odometry_topic:
                self._sense(base.POSE_TYPES["odometry"], wires.odometry_topic, base.POSE_QOS)
                self._sense(kind, wires.pose_topic, qos(1, latched=True))

    def _sense(self, kind: Any, topic: str, profile: Any) -> None:
        def receive(message: Any) -> None:
            self._poses[topic] = base.read_pose(message), time.monotonic()

        self.create_subscription(
            kind, topic, receive, profile, event_callbacks=expecting_mismatches()
        )

    def _on_text(self, topic: str, message: Any) -> None:
        self._texts[topic] = message.data

    def _on_hello(self, message: Any) -> None:
        with contextlib.suppress(m.Dropped):
            hello = decode_text(m.Hello, message.data)
            self._hellos[hello.role, hello.first] = hello

    def _on_diagnostics(self, report: Any) -> None:
        for status in report.status:
            self._stops[status.name] = {v.key: v.value for v in status.values}.get("stop", "")

    def examine(self, seconds: float) -> dict[str, list[str]]:
        """Listen until all has been well for two seconds, or for `seconds`. Return the problems."""
        executor = SingleThreadedExecutor()
        executor.add_node(self)
        start = well_since = checked = time.monotonic()
        try:
            while True:
                executor.spin_once(timeout_sec=0.05)
                if (now := time.monotonic()) - checked < 0.25:
                    continue
                found = {"world": list(self._world_problems())}
                found |= {f"robot_{r}": list(self._problems(r)) for r in range(len(self._wiring))}
                checked, well_since = now, now if any(found.values()) else well_since
                if now - well_since >= 2 or now - start >= seconds:
                    return found
        finally:
            executor.shutdown()

    def _world_problems(self) -> Iterator[str]:
        if SETTINGS not in self._texts or FLEET not in self._texts:
            yield "missing. Is world.launch.py running, with this ROS_DOMAIN_ID and namespace?"
            return
        try:
            theirs = settings_from_text(self._texts[SETTINGS], "its settings")
            digest = parse_fleet(self._texts[FLEET], "its fleet file", theirs).digest
        except InputError as error:
            yield str(error)
            return
        yield from self._differences("its", shared_values(theirs) | {"fleet": digest})
        with contextlib.suppress(m.Dropped):
            status = decode_text(m.Status, self._texts.get(TOPICS[m.Status].name, ""))
            waiting = status.phase == "waiting"
            yield from (f"is waiting for {name}" for name in status.missing if waiting)
            yield from (f"refused a node: {why}" for why in set(status.refused.values()) if waiting)

    def _differences(self, whose: str, theirs: dict[str, Any]) -> Iterator[str]:
        if changed := differences(shared_values(self._settings), theirs):
            yield f"{whose} settings differ from this file's: {changed}"
        if theirs.get("fleet", self._file.digest) != self._file.digest:
            yield f"{whose} arena, bodies, starts or driving settings differ from this file's"

    def _problems(self, robot: int) -> Iterator[str]:
        home = f"{self.get_namespace().rstrip('/')}/robot_{robot}"
        for role in ("agent", "driver"):
            if f"{home}/{role}" not in self._stops:
                yield f"its {role} is missing"
            if hello := self._hellos.get((role, robot)):
                yield from self._differences(f"its {role}'s", hello.settings)
        yield from base.wiring_problems(self, self._wiring[robot])
        yield from self._pose_problems(robot)
        if (stop := self._stops.get(f"{home}/driver", "")) not in _HARMLESS:
            yield f"its driver is holding still: {stop}"

    def _pose_problems(self, robot: int) -> Iterator[str]:
        wires, fleet = self._wiring[robot], self._file.fleet
        steady = wires.odometry_topic or wires.pose_topic
        for topic in dict.fromkeys((wires.pose_topic, steady)):
            if topic not in self._poses:
                yield f"no pose has come on {topic}"
                return
        if (age := time.monotonic() - self._poses[steady][1]) > fleet.settings.pose_timeout:
            yield f"its pose is stale: the last on {steady} came {age:.1f} s ago"
        pose = self._poses[wires.pose_topic][0]
        if not pose.is_finite():
            yield f"its pose on {wires.pose_topic} is not finite, or its quaternion is no rotation"
        elif wires.pose_type != "odometry" and not fleet.arena.contains(pose.x, pose.y):
            yield f"it is outside the arena, at ({pose.x:.2f}, {pose.y:.2f})"
