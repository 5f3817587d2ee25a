"""Looks at a live fleet, and says what would keep it from running safely."""

import contextlib
import functools
from collections.abc import Iterator
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from std_msgs.msg import String

from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.motion.checkup.at_rest import body_fix, review, staleness
from netmfg_ros.motion.checkup.finding import Finding
from netmfg_ros.motion.checkup.laser_at_rest import review_laser
from netmfg_ros.motion.checkup.nudge import Nudge
from netmfg_ros.motion.checkup.sensor_at_rest import review_sensor
from netmfg_ros.motion.fleet.fleet_file import FleetFile, parse_fleet
from netmfg_ros.motion.pose.reading import Sighting
from netmfg_ros.motion.stops import Stop
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.topics import DIAGNOSTICS, FLEET, SETTINGS, TOPICS
from netmfg_ros.protocol.wire import decode_text
from netmfg_ros.ros.base.base_topics import wiring_findings
from netmfg_ros.ros.runtime.transport import qos
from netmfg_ros.ros.tools.fleet_listener import FleetListener
from netmfg_ros.settings.load import settings_from_text
from netmfg_ros.settings.schema import Settings, differences, shared_values

Findings = dict[str, list[Finding]]
_HARMLESS = ("", Stop.NO_GOAL.value)
_UNCONFIRMED = (
    "AMCL had no pose and was told the robot's start, so its being there proves nothing. "
    "Check that the robot stands on it, or that its scan fits the map in RViz"
)
_MOST_WAITS = 6
"""How many times the wait may be stretched, while nodes are still turning up."""


def problems(found: Findings) -> int:
    return sum(each.weight == "problem" for findings in found.values() for each in findings)


class Doctor(FleetListener):
    """It commands nothing, unless it is asked to `nudge`."""

    def __init__(self, settings: Settings, fleet: FleetFile, namespace: str) -> None:
        super().__init__(fleet, namespace)
        self._settings = settings
        self._texts: dict[str, str] = {}
        self._hellos: dict[tuple[str, int], m.Hello] = {}
        self._stops: dict[str, str] = {}
        self._told_start: dict[str, bool] = {}
        self._sensors: dict[str, dict[str, str]] = {}
        self._present: set[str] = set()
        self._nudged: dict[int, list[Finding]] = {}
        self._proven: set[int] = set()
        for topic in (SETTINGS, FLEET, TOPICS[m.Status].name):
            keep = functools.partial(self._on_text, topic)
            self.create_subscription(String, topic, keep, qos(1, latched=True))
        self.create_subscription(String, TOPICS[m.Hello].name, self._on_hello, qos(200))
        self.create_subscription(DiagnosticArray, DIAGNOSTICS, self._on_diagnostics, qos(200))

    def _on_text(self, topic: str, message: Any) -> None:
        self._texts[topic] = message.data

    def _on_hello(self, message: Any) -> None:
        with contextlib.suppress(m.Dropped):
            hello = decode_text(m.Hello, message.data)
            self._hellos[hello.role, hello.first] = hello

    def _on_diagnostics(self, report: Any) -> None:
        for status in report.status:
            values = {each.key: each.value for each in status.values}
            self._stops[status.name] = values.get("stop", "")
            self._told_start[status.name] = values.get("told_start") == "True"
            if "sensor" in values:
                self._sensors[status.name] = values

    def examine(self, seconds: float) -> Findings:
        """Listen until all has been well for two seconds, or nothing has turned up for `seconds`.

        On a busy host discovery is slow, so every node, topic or pose that turns up buys time.
        """
        began = well_since = news = self.listened
        known = 0
        while True:
            checked = self.listened
            while self.listened - checked < 0.25:
                self.turn()
            found, now = self.findings(), self.listened
            count = sum(map(len, (self._present, self._stops, self._texts, self.heard, self.poses)))
            known, news = max(count, known), now if count > known else news
            well_since = now if problems(found) else well_since
            if (
                now - well_since >= 2
                or now - news >= seconds
                or now - began >= _MOST_WAITS * seconds
            ):
                return found

    def findings(self) -> Findings:
        nodes = self.get_node_names_and_namespaces()
        self._present = {f"{namespace.rstrip('/')}/{name}" for name, namespace in nodes}
        whole = "world" if self._settings.base_station else "swarm"
        found = {whole: [Finding(text) for text in self._world_problems()]}
        return found | {f"robot_{n}": list(self._about(n)) for n in range(len(self.wiring))}

    def nudge(self) -> None:
        """Move each robot that has a pose a few centimetres, one after the other."""
        status = self._status()
        if status and (status.phase == "running" or status.tick):
            raise RunError("robots are nudged only before a run. Launch with start_paused:=true.")
        if Stop.EMERGENCY.value in self._stops.values():
            raise RunError("no robot is nudged during an emergency stop")
        for robot in sorted(self.heard):
            self.take_over(robot)
            nudge = Nudge(self, self.file, robot)
            self._nudged[robot] = list(nudge.findings())
            if nudge.proven:
                self._proven.add(robot)

    def _status(self) -> m.Status | None:
        with contextlib.suppress(m.Dropped):
            return decode_text(m.Status, self._texts.get(TOPICS[m.Status].name, ""))
        return None

    def _home(self, node: str) -> str:
        return f"{self.get_namespace().rstrip('/')}/{node}"

    def _world_problems(self) -> Iterator[str]:
        if SETTINGS not in self._texts or FLEET not in self._texts:
            if not self._settings.base_station:
                yield "no agent is heard. Are they running, with this ROS_DOMAIN_ID and namespace?"
            elif self._home("world") in self._present:
                yield "it is running, but has told of no fleet. Has it one? Is its host busy?"
            else:
                yield "missing. Is world.launch.py running, with this ROS_DOMAIN_ID and namespace?"
            return
        try:
            theirs = settings_from_text(self._texts[SETTINGS], "its settings")
            digest = parse_fleet(self._texts[FLEET], "its fleet file", theirs).digest
        except InputError as error:
            yield str(error)
            return
        yield from self._differences("its", shared_values(theirs) | {"fleet": digest})
        if (status := self._status()) and status.phase == "waiting":
            yield from (f"is waiting for {name}" for name in status.missing)
            yield from (f"refused a node: {why}" for why in set(status.refused.values()))

    def _differences(self, whose: str, theirs: dict[str, Any]) -> Iterator[str]:
        if changed := differences(shared_values(self._settings), theirs):
            yield f"{whose} settings differ from this file's: {changed}"
        if theirs.get("fleet", self.file.digest) != self.file.digest:
            yield f"{whose} arena, bodies, starts or driving settings differ from this file's"

    def _about(self, robot: int) -> Iterator[Finding]:
        for role in ("agent", "driver", "watchdog"):
            name, hello = self._home(f"robot_{robot}/{role}"), self._hellos.get((role, robot))
            if name in self._stops:
                pass
            elif hello or name in self._present:
                yield Finding(f"its {role} is running, but has not reported. Is its host busy?")
            elif role == "watchdog":
                yield Finding("it has no watchdog, so its base must stop by itself", "warning")
            else:
                yield Finding(f"its {role} is missing")
            if hello:
                yield from map(Finding, self._differences(f"its {role}'s", hello.settings))
        yield from wiring_findings(self, self.wiring[robot])
        yield from self._about_pose(robot)
        poses = {n: seen.pose for n, seen in self._placed().items() if seen.pose.is_finite()}
        yield from review_laser(self.file, robot, self.scans[robot], poses)
        yield from self._nudged.get(robot, [])
        if said := self._sensors.get(self._home(f"robot_{robot}/driver")):
            yield from review_sensor(self.wiring[robot].sensor_topic, said)
        if (stop := self._stops.get(self._home(f"robot_{robot}/driver"), "")) not in _HARMLESS:
            yield Finding(f"its driver is holding still: {stop}")

    def _placed(self) -> dict[int, Sighting]:
        """Return the poses that are in the arena's frame."""
        return {n: s for n, s in self.poses.items() if self.wiring[n].pose_type != "odometry"}

    def _about_pose(self, robot: int) -> Iterator[Finding]:
        wires = self.wiring[robot]
        steady = wires.odometry_topic or wires.pose_topic
        if problem := (finder := self.finders[robot]).problem():
            yield Finding(problem, fix=body_fix(self.file, robot, finder.listed))
        elif robot not in self.poses or robot not in self.heard:
            yield Finding(
                f"no pose has come on {steady if robot in self.poses else wires.pose_topic}"
            )
        elif not self.poses[robot].pose.is_finite():
            yield Finding(
                f"its pose on {wires.pose_topic} is not finite, or its quaternion is no rotation"
            )
        else:
            if (age := self.listened - self.heard[robot]) > self.file.fleet.settings.pose_timeout:
                yield Finding(f"its pose is stale: the last on {steady} came {age:.1f} s ago")
            if robot not in self._nudged:
                yield from staleness(self.ages.get(robot, 0.0))
            if robot in (placed := self._placed()):
                on_starts = not ((status := self._status()) and status.tick)
                proven = robot in self._proven
                yield from review(self.file, robot, placed, on_starts=on_starts, proven=proven)
                if on_starts and self._told_start.get(self._home(f"robot_{robot}/driver")):
                    yield Finding(_UNCONFIRMED, "warning")
