"""What every node of a swarm shares: parameters, topic names, a clock and diagnostics."""

import math
import re
import secrets
import time
from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.duration import Duration
from rclpy.node import Node
from std_msgs.msg import String
from std_srvs.srv import Trigger

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.messages import Dropped, Observation, SentCounts
from netmfg_ros.protocol.packets import Packet
from netmfg_ros.protocol.roster import OBSERVERS
from netmfg_ros.protocol.sent_counter import SentCounter
from netmfg_ros.protocol.timeout_clock import TimeoutClock
from netmfg_ros.protocol.topics import COUNTED, DIAGNOSTICS, TOPICS, backlog, own_topic, topic_of
from netmfg_ros.ros.runtime.parameters import read_parameters
from netmfg_ros.ros.runtime.traffic_meter import TrafficMeter
from netmfg_ros.ros.runtime.transport import from_ros, profile_of, qos, ros_type, to_ros
from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.values import choice

T = TypeVar("T")
_REPETITION = 10.0
_STALLED = 3.0
"""The most seconds between diagnostics, however slow a simulated clock is."""
_UNHURRIED = 64
"""A writer's depth. Fast DDS asks for a receipt with every message while its history is full."""


class SwarmNode(Node):
    """A role's `Port` on ROS. `spin` turns it until it is `done`.

    `TimeoutClock` explains `now` and `listened`.
    """

    def __init__(self, name: str, *own: str, changeable: tuple[str, ...] = ()) -> None:
        super().__init__(name, automatically_declare_parameters_from_overrides=True)
        self.settings, self.own = read_parameters(self, own, changeable=changeable)
        self.executor_kind = self.settings.executor
        self.session = 1 + secrets.randbelow(wire.LARGEST_ID - 1)
        self.decoder = wire.Decoder(self.settings)
        self.dropped: Counter[str] = Counter()
        self.received = self._received_before = 0
        self.busy = False
        """Whether a message came since the last turn, so that more may be queued."""
        self.simulated_time = bool(self.get_parameter("use_sim_time").value)
        self.done = False
        self.now = self.listened = 0.0
        self.writers: dict[type, Any] = {}
        self._robot_writers: dict[tuple[type, int], Any] = {}
        self.readers: dict[type, Any] = {}
        self._sent_counter = SentCounter(self.session)
        self._meter = TrafficMeter()
        self._serialised: tuple[object, bytes] = None, b""
        self._timeouts = TimeoutClock(time.monotonic())
        self._counted = self._repeated = -math.inf
        self._diagnosed = -math.inf, -math.inf
        self._texts: list[tuple[Any, Any]] = []
        # The stock aggregator listens only at the root, and a swarm's tools in its namespace.
        topics = {self.full_name(DIAGNOSTICS), self.resolve_topic_name(f"/{DIAGNOSTICS}")}
        self._diagnostics = [self.create_publisher(DiagnosticArray, name, 10) for name in topics]

    def robot_number(self) -> int:
        """Return the `robot` parameter, or the number that ends the namespace."""
        if self.own["robot"] >= 0:
            return int(self.own["robot"])
        if not (found := re.search(r"/robot_([0-9]{1,5})$", self.get_namespace())):
            raise InputError(
                "which robot is this? Use a namespace that ends in robot_N "
                "(-r __ns:=/robot_3), or set the parameter 'robot'."
            )
        return int(found[1])

    def shared(self, topic: str) -> str:
        """Return the name of a swarm-wide topic, which lies above a robot's own namespace.

        A remapping works on either the relative name or the resulting absolute one.
        """
        namespace = self.get_namespace()
        swarm = re.sub(r"/robot_[0-9]+$", "", namespace)
        remapped = self.resolve_topic_name(topic) != self.resolve_topic_name(
            topic, only_expand=True
        )
        return topic if remapped or swarm == namespace else f"{swarm}/{topic}"

    def full_name(self, topic: str) -> str:
        """Return the absolute, remapped name of a topic given from the swarm's namespace."""
        return self.resolve_topic_name(topic if topic.startswith("/") else self.shared(topic))

    def robot_time(self) -> float:
        """Return the seconds that motion goes by: the simulator's, or a clock that never jumps."""
        return self.get_clock().now().nanoseconds / 1e9 if self.simulated_time else time.monotonic()

    def _topic_name(self, kind: type, robot: int | None) -> str:
        """A topic in the node's own namespace has a relative name, so that it can be remapped."""
        name = TOPICS[kind].name
        if robot is None:
            return self.shared(name)
        own = kind is Observation and self.get_namespace().endswith(f"/robot_{robot}")
        return name if own else self.shared(own_topic(kind, robot))

    def advertise(self, *kinds: type, robot: int | None = None) -> None:
        counts = not (SentCounts in self.writers or COUNTED.isdisjoint(kinds))
        for kind in (*kinds, SentCounts) if counts and robot is None else kinds:
            topic, name = topic_of(kind, self.settings), self._topic_name(kind, robot)
            if robot is None:
                profile = profile_of(topic, min(topic.depth, backlog(kind, self.settings)))
                self.writers[kind] = self.create_publisher(ros_type(kind), name, profile)
            elif (kind, robot) not in self._robot_writers:
                profile = profile_of(topic, max(topic.depth, _UNHURRIED * topic.reliable))
                writer = self.create_publisher(ros_type(kind), name, profile)
                self._robot_writers[kind, robot] = writer

    def latch(self, topic: str, text: str) -> None:
        """Publish a text that never changes. It is repeated, so each part of a split bag has it."""
        writer = self.create_publisher(String, self.shared(topic), qos(1, latched=True))
        writer.publish(message := String(data=text))
        self._texts.append((writer, message))
        self._repeated = self.now

    def send(self, message: object, *, robot: int | None = None) -> None:
        if message is not self._serialised[0]:  # one packet goes to many inboxes
            self._serialised = message, to_ros(message)
        if robot is None:
            writer = self.writers[type(message)]
            self._sent_counter.add(message)
        else:
            writer = self._robot_writers[type(message), robot]
        writer.publish(data := self._serialised[1])
        self._meter.add(writer, len(data))

    def listen(
        self,
        kind: type[T],
        handle: Callable[[T], object],
        *,
        robot: int | None = None,
        depth: int = 0,
    ) -> None:
        """Subscribe. What the decoder or `handle` drops is counted."""

        def receive(message: Any) -> None:
            self.received += 1
            try:
                handle(from_ros(kind, message, self.decoder))
            except Dropped as dropped:
                self.dropped[dropped.reason] += 1

        topic = topic_of(kind, self.settings)
        profile = profile_of(topic, depth or topic.depth)
        name = self._topic_name(kind, robot)
        self.readers[kind] = self.subscribe(ros_type(kind), name, receive, profile)

    def subscribe(
        self, message_type: Any, name: str, receive: Callable[[bytes], None], profile: Any
    ) -> Any:
        """Have `receive` called with each serialised message."""
        return self.create_subscription(message_type, name, receive, profile, raw=True)

    def links(self) -> dict[str, int]:
        """Count the peers that this node has discovered on each topic.

        These come from the graph. An endpoint's own count of matches stays short for good
        when rmw_fastrtps is told of two at once.
        """
        names = {kind: TOPICS[kind].name.rpartition("/")[2] for kind in TOPICS}
        links = {
            f"{names[kind]} publishers": self.count_publishers(reader.topic_name)
            for kind, reader in self.readers.items()
        } | {
            f"{names[kind]} subscribers": self.count_subscribers(writer.topic_name)
            for kind, writer in self.writers.items()
        }
        if Packet in self.readers:
            inboxes = (w.topic_name for (k, _), w in self._robot_writers.items() if k is Packet)
            links["inbox subscribers"] = sum(map(bool, map(self.count_subscribers, inboxes)))
        return links

    def speakers(self, kind: type) -> int:
        return int(self.count_publishers(self.resolve_topic_name(self._topic_name(kind, None))))

    def listeners(self, kind: type) -> int:
        return int(self.count_subscribers(self.writers[kind].topic_name))

    def serve(self, request: str, act: Callable[[], None], *, robot: int | None = None) -> None:
        def handle(_: Any, response: Any) -> Any:
            act()
            response.success, response.message = True, self.whereabouts()
            return response

        name = f"~/{request}" if robot is None else self.shared(f"robot_{robot}/world/{request}")
        self.create_service(Trigger, name, handle)

    def whereabouts(self) -> str:
        """Return what a service answers with."""
        return ""

    def awaited(self, default: str) -> tuple[str, ...]:
        """Return the observers that the `wait_for` parameter names."""
        entry = Entry(self.own["wait_for"] or default, "parameter wait_for")
        wanted = choice(*OBSERVERS, "both", "none")("wait_for", entry)
        return tuple(role for role in OBSERVERS if wanted in (role, "both"))

    def inform(self, text: str) -> None:
        self.get_logger().info(text)

    def warn(self, text: str) -> None:
        self.get_logger().warning(text)

    def tell(self, robot: int, kind: str, text: str) -> None:
        """Log an incident and publish it. The node must have advertised `Incident`."""
        self.warn(f"robot_{robot}: {text}")
        self.send(Incident(self.get_clock().now().nanoseconds / 1e9, robot, kind, text))

    def idle_time(self) -> float:
        """Return how long to wait for a message before the next turn."""
        return 0.1

    def turn(self) -> None:
        on_wheels = self.simulated_time and self.settings.fleet
        self._timeouts.advance(time.monotonic(), self.robot_time() if on_wheels else 0.0)
        self.now, self.listened = self._timeouts.now, self._timeouts.listened
        self.busy, self._received_before = self.received != self._received_before, self.received
        self.poll()
        if self.listened - self._counted >= 1.0:
            self._counted = self.listened
            self._send_counts()
        if self.now - self._diagnosed[0] >= 1.0 or self.listened - self._diagnosed[1] >= _STALLED:
            self._diagnose()
        if self.now - self._repeated >= _REPETITION:
            self._repeated = self.now
            for writer, message in self._texts:
                writer.publish(message)

    def _send_counts(self, *, final: bool = False) -> None:
        if counts := self._sent_counter.report(final=final):
            self.send(counts)

    def poll(self) -> None:
        """Do whatever is due."""

    def health(self) -> tuple[str, dict[str, object]]:
        """Return what is wrong, if anything, and figures for the diagnostics."""
        return "", {}

    def _diagnose(self) -> None:
        self._diagnosed = self.now, self.listened
        trouble, values = self.health()
        sent = self._meter.rates(self.listened)
        values |= {"bytes_per_second": round(sent.bytes), "packets_per_second": round(sent.packets)}
        values["dropped"] = self.dropped.total()
        values |= {f"dropped_{reason}": count for reason, count in sorted(self.dropped.items())}
        status = DiagnosticStatus(
            level=DiagnosticStatus.WARN if trouble else DiagnosticStatus.OK,
            name=self.get_fully_qualified_name(),
            message=trouble or "ok",
            hardware_id=self.get_namespace(),
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        report = DiagnosticArray(status=[status])
        report.header.stamp = self.get_clock().now().to_msg()
        for writer in self._diagnostics:
            writer.publish(report)

    def drain(self, spin_once: Callable[[], None]) -> None:
        """Take in what is still queued, before an orderly end."""

    def close(self) -> None:
        """Give what was sent a moment to arrive."""
        self._diagnose()
        self._send_counts(final=True)
        until = time.monotonic() + 2
        for writer in self.writers.values():
            writer.wait_for_all_acked(Duration(seconds=max(until - time.monotonic(), 0.001)))
