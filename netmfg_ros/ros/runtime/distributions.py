"""Warns when nodes of different ROS distributions share a domain, which ROS does not support.

Their messages about the graph differ in layout, and can crash the reader. So no message carries
the name: each node advertises a hidden topic that is named after its distribution.
"""

import math
import re

from rclpy.node import Node
from std_msgs.msg import Empty

from netmfg_ros.common.installation import ros_distribution

_PREFIX = "/_netmfg/ros_"
_PERIOD = 3.0


class DistributionCheck:
    def __init__(self, node: Node) -> None:
        self._node, self._own = node, re.sub(r"[^a-z0-9]", "", ros_distribution().lower())
        self._known = {self._own}
        self._checked = -math.inf
        if self._own:
            node.create_publisher(Empty, _PREFIX + self._own, 1)

    def poll(self, now: float) -> None:
        if not self._own or now - self._checked < _PERIOD:
            return
        self._checked = now
        topics = (name for name, _ in self._node.get_topic_names_and_types())
        found = {name.removeprefix(_PREFIX) for name in topics if name.startswith(_PREFIX)}
        for other in sorted(found - self._known):
            self._node.get_logger().warning(
                f"this node runs on ROS 2 {self._own}, but another in its domain on {other}. "
                "Mixed distributions can crash a node: install the same one on every host."
            )
        self._known |= found
