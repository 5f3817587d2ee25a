"""The test's own node, for watching a swarm and talking to it."""

import array
import contextlib

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.publisher import PublisherEventCallbacks
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import Float64MultiArray, String

from netmfg_ros.protocol import messages, wire
from netmfg_ros.ros.runtime.teardown import take_down
from netmfg_ros.ros.runtime.transport import qos
from support.runs import wait_for


class Probe:
    def __init__(self, domain):
        self.context = rclpy.Context()
        rclpy.init(
            args=[],
            context=self.context,
            domain_id=domain,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        self.node = rclpy.create_node("probe", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.heard = 0

    def close(self):
        if not self.context.ok():
            return
        take_down(self.node, self.executor)
        self.context.try_shutdown()

    def until(self, condition, what):
        def met():
            for _ in range(25):
                before = self.heard
                for _ in range(2):
                    self.executor.spin_once(timeout_sec=0)
                if self.heard == before:
                    break
            return condition()

        return wait_for(met, what, pause=0.02)

    def collect(self, kind, topic, convert=lambda message: message, depth=200, **options):
        """Return a list that grows with the topic's messages."""
        seen = []

        def note(message):
            self.heard += 1
            seen.append(convert(message))

        self.node.create_subscription(kind, topic, note, qos(depth, **options))
        return seen

    def statuses(self, topic="/world/status"):
        seen = []

        def note(message):
            with contextlib.suppress(messages.Dropped):
                seen.append(wire.decode_text(messages.Status, message.data))

        self.collect(String, topic, note, latched=True)
        return seen

    def diagnostics(self):
        """Return a dict that holds each node's latest values."""
        latest = {}

        def note(report):
            for status in report.status:
                values = {item.key: item.value for item in status.values}
                latest[status.name] = values | {"message": status.message}

        self.collect(DiagnosticArray, "/diagnostics", note)
        return latest

    def publisher(self, kind, topic, *, readers=1, **options):
        quiet = PublisherEventCallbacks(use_default_callbacks=False)
        publisher = self.node.create_publisher(
            kind, topic, qos(100, **options), event_callbacks=quiet
        )
        self.until(lambda: self.node.count_subscribers(topic) >= readers, f"readers of {topic}")
        return publisher

    def call(self, kind, service, request=None):
        client = self.node.create_client(kind, service)
        self.until(client.service_is_ready, service)
        future = client.call_async(request or kind.Request())
        self.until(future.done, f"an answer from {service}")
        self.node.destroy_client(client)
        return future.result()


def table(values):
    return Float64MultiArray(data=array.array("d", values))
