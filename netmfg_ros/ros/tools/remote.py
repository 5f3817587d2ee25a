"""Calls the world's services, for those who have no `ros2` command."""

import time
from typing import Any

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from std_msgs.msg import Bool
from std_srvs.srv import Trigger

from netmfg_ros.common.errors import RunError
from netmfg_ros.protocol.topics import EMERGENCY_STOP
from netmfg_ros.ros.shared.transport import qos

_PATIENCE = 10.0


def tell_world(request: str, namespace: str) -> str:
    """Return the world's answer. A stop also goes straight to every driver that is found."""
    node = Node("remote", namespace=namespace, start_parameter_services=False)
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    try:
        if request == "stop":
            node.create_publisher(Bool, EMERGENCY_STOP, qos(1, latched=True)).publish(
                Bool(data=True)
            )
        client: Any = node.create_client(Trigger, f"world/{request}")
        future = None
        until = time.monotonic() + _PATIENCE
        while time.monotonic() < until:
            if future is None and client.service_is_ready():
                future = client.call_async(Trigger.Request())
            executor.spin_once(timeout_sec=0.01)
            if future and future.done() and (answer := future.result()):
                return f"{request}: {answer.message}"
    finally:
        executor.shutdown()
        node.destroy_node()
    raise RunError(
        f"no answer from {namespace.rstrip('/')}/world/{request} in {_PATIENCE:g} s. Is the world "
        "running, with this ROS_DOMAIN_ID and namespace? Only a fleet has stop and release."
    )
