"""What AMCL needs from a driver: where the robot starts, and a request for a fresh fix."""

from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.node import Node
from std_srvs.srv import Empty

from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.reading import Calibration
from netmfg_ros.ros.base.pose_messages import write_reading

_SPREAD = (0.05, 0.1)
"""How well a robot is put on its start, as standard deviations in metres and radians."""
_UNANSWERED = 3
"""Requests for a fix, after which an AMCL that has never spoken is taken to have no pose."""


class AmclClient:
    """AMCL is silent until it has an initial pose, and then until the robot has moved.

    It starts afresh from any initial pose, so only one that has no pose is told the start.
    """

    def __init__(self, node: Node, wires: Wiring, start: Pose) -> None:
        #: Whether AMCL's poses rest on the fleet file's word.
        self.told_start = False
        self._node, self._pose_topic, self._unanswered = node, wires.pose_topic, 0
        home = wires.pose_topic.rpartition("/")[0]
        self._client: Any = node.create_client(Empty, f"{home}/request_nomotion_update")
        self._asked: Any = None
        self._start = Calibration(wires.calibration.frame).reading(start)
        self._initial: Any = wires.initial_pose_topic and node.create_publisher(
            PoseWithCovarianceStamped, wires.initial_pose_topic, 1
        )

    def ask_for_fix(self, *, on_start: bool, localised: bool) -> None:
        """Call about once a second while a fix is needed. `localised` says that AMCL has spoken."""
        found = self._initial and self._initial.get_subscription_count()
        silent = found and not localised and self._node.count_publishers(self._pose_topic)
        self._unanswered = self._unanswered + 1 if silent else 0
        if on_start and self._unanswered > _UNANSWERED:
            self.told_start = True
            message = write_reading(PoseWithCovarianceStamped(), self._start)
            message.pose.covariance[[0, 7, 35]] = [_SPREAD[0] ** 2] * 2 + [_SPREAD[1] ** 2]
            self._initial.publish(message)
        if self._client.service_is_ready():
            if self._asked and not self._asked.done():
                self._client.remove_pending_request(self._asked)
            self._asked = self._client.call_async(Empty.Request())
