"""Listens to any one topic of numbers or text."""

import sys
import time
from collections import deque
from collections.abc import Generator
from typing import Any

from rclpy.exceptions import InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from rclpy.validate_topic_name import validate_topic_name
from std_msgs import msg

from netmfg_ros.common.errors import InputError
from netmfg_ros.ros.runtime.spin import ros_context
from netmfg_ros.ros.runtime.teardown import take_down
from netmfg_ros.ros.runtime.transport import qos
from netmfg_ros.ros.starting.second_terminal import why_unreachable

_HINT_AFTER = 5.0
_BURST_GAP, _LONGEST_HISTORY = 0.3, 2.0
"""A latched topic's old messages come in a burst. Only the last of them is passed on."""


def listen(topic: str, namespace: str, kinds: tuple[str, ...]) -> Generator[Any, None, None]:
    """Wait for a publisher of one of the `kinds`, and yield each message's `data`."""
    try:
        validate_topic_name(topic)
    except InvalidTopicNameException as error:
        raise InputError(f"'{topic}' is not a ROS topic name") from error
    with ros_context([]):
        node = Node("echo", namespace=namespace, start_parameter_services=False)
        executor, heard = SingleThreadedExecutor(), deque[Any]()
        executor.add_node(node)
        try:
            name = node.resolve_topic_name(topic)
            writers = _publishers(node, name)
            if (kind := writers[0].topic_type) not in kinds:
                raise InputError(f"{name} is a {kind}, which ROS's own tools can show")
            offered = [writer.qos_profile for writer in writers]
            latched = all(q.durability == DurabilityPolicy.TRANSIENT_LOCAL for q in offered)
            reliable = all(q.reliability == ReliabilityPolicy.RELIABLE for q in offered)
            profile = qos(1000, latched=latched, reliable=reliable)
            message_type = getattr(msg, kind.split("/")[2])
            node.create_subscription(message_type, name, lambda one: heard.append(one), profile)
            while not heard:
                executor.spin_once(timeout_sec=0.1)
            began = last = time.monotonic()
            while latched and time.monotonic() < min(last + _BURST_GAP, began + _LONGEST_HISTORY):
                count = len(heard)
                executor.spin_once(timeout_sec=0.01)
                last = time.monotonic() if len(heard) > count else last
            yield heard.pop().data
            heard.clear()
            while True:
                executor.spin_once(timeout_sec=0.1)
                while heard:
                    yield heard.popleft().data
        finally:
            take_down(node, executor)


def _publishers(node: Node, name: str) -> list[Any]:
    hint_at = time.monotonic() + _HINT_AFTER
    while not (found := node.get_publishers_info_by_topic(name)):
        if time.monotonic() > hint_at:
            hint_at = float("inf")
            print(f"Waiting for {name}. {why_unreachable()}", file=sys.stderr)
        time.sleep(0.05)
    return list(found)
