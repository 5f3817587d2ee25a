"""Listens to a running swarm a few times a second, for the terminal view."""

import contextlib
from collections.abc import Callable
from typing import Any

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.topics import TOPICS
from netmfg_ros.protocol.wire import Decoder
from netmfg_ros.ros.runtime.teardown import take_down
from netmfg_ros.ros.runtime.transport import from_ros, qos, ros_type
from netmfg_ros.settings.schema import Settings


class Viewer:
    """Takes only the newest state, and at best effort, so watching costs the swarm little."""

    def __init__(self, settings: Settings, show: Callable[[object], None], namespace: str) -> None:
        self._node = Node(
            "viewer", namespace=namespace, start_parameter_services=False, enable_rosout=False
        )
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self._node)
        self._decoder, self._show = Decoder(settings), show
        self._received = 0
        self._listen(m.State, qos(1, reliable=False))
        self._listen(m.Status, qos(1, latched=True))
        self._listen(m.TaskMetrics, qos(1000, latched=True))
        self._listen(m.Metrics, qos(1000, latched=True))

    def _listen(self, kind: type, profile: Any) -> None:
        def receive(message: Any) -> None:
            self._received += kind is not m.State
            with contextlib.suppress(m.Dropped):
                self._show(from_ros(kind, message, self._decoder))

        self._node.create_subscription(
            ros_type(kind), TOPICS[kind].name, receive, profile, raw=True
        )

    def look(self) -> None:
        """Show what has arrived, without waiting."""
        idle = 0
        while idle < 3:
            before = self._received
            self._executor.spin_once(timeout_sec=0)
            idle = idle + 1 if self._received == before else 0

    def close(self) -> None:
        take_down(self._node, self._executor)
