"""A group of `Float64` topics."""

import math
import struct
from collections.abc import Mapping
from typing import Any

from rclpy.serialization import serialize_message
from std_msgs.msg import Float64

from netmfg_ros.protocol.topics import Topic
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.transport import profile_of


class FloatTopics:
    def __init__(self, node: SwarmNode, topics: Mapping[Any, Topic]) -> None:
        self._writers = {
            key: node.create_publisher(
                Float64, node.shared(topic.name), profile_of(topic, topic.depth)
            )
            for key, topic in topics.items()
        }
        self._prefix: bytes = serialize_message(Float64())[:4]

    def __len__(self) -> int:
        return len(self._writers)

    def publish(self, values: Mapping[Any, float]) -> None:
        """Publish those of `values` that have a topic, and were measured."""
        for key, value in values.items():
            if key in self._writers and not math.isnan(value):
                self._writers[key].publish(self._prefix + struct.pack("d", value))
