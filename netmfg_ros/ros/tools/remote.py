"""Calls the world's services, for those who have no `ros2` command."""

import re
import time
from typing import Any

from rclpy.executors import Executor, SingleThreadedExecutor
from rclpy.node import Node
from std_msgs.msg import Bool
from std_srvs.srv import Trigger

from netmfg_ros.common.errors import RunError
from netmfg_ros.protocol.topics import EMERGENCY_STOP
from netmfg_ros.ros.runtime.teardown import take_down
from netmfg_ros.ros.runtime.transport import qos
from netmfg_ros.ros.starting.second_terminal import why_unreachable

_TIMEOUT = 10.0
_DISCOVERY = 3.0
"""Seconds in which no further robot turns up, after which all are taken to be found."""


def tell_world(request: str, namespace: str) -> str:
    """Return the answer of the world or, with no base station, of every robot that is found.

    A stop also goes straight to every driver.
    """
    node = Node("remote", namespace=namespace, start_parameter_services=False)
    executor, home = SingleThreadedExecutor(), namespace.rstrip("/")
    executor.add_node(node)
    try:
        if request == "stop":
            emergency_stop = node.create_publisher(Bool, EMERGENCY_STOP, qos(1, latched=True))
            emergency_stop.publish(Bool(data=True))
        answers = _ask_all(node, executor, re.compile(rf"{home}/(?:(robot_\d+)/)?world/{request}"))
    finally:
        take_down(node, executor)
    if answers.get(""):
        return f"{request}: {answers['']}"
    if not (told := [robot for robot, answer in answers.items() if answer]):
        raise RunError(
            f"no answer from {home}/world/{request} in {_TIMEOUT:g} s. {why_unreachable()}"
            + " Only a fleet has stop and release." * (request in ("stop", "release"))
        )
    silent = f". No answer from {', '.join(sorted(answers.keys() - told))}"
    return f"{request}: told {', '.join(told)} {answers[told[0]]}" + silent * (told != [*answers])


def _ask_all(node: Node, executor: Executor, services: re.Pattern[str]) -> dict[str, str]:
    """Return each robot's answer, and the world's under "". It is empty if none came."""
    clients: dict[str, Any] = {}
    futures: dict[str, Any] = {}
    found, nodes = time.monotonic(), 0
    while True:
        if (known := len(node.get_node_names())) > nodes:  # on a busy host, discovery is slow
            found, nodes = time.monotonic(), known
        for name, _ in node.get_service_names_and_types():
            if (match := services.fullmatch(name)) and (who := match[1] or "") not in clients:
                clients[who], found = node.create_client(Trigger, name), time.monotonic()
        for who, client in clients.items():
            if who not in futures and client.service_is_ready():
                futures[who] = client.call_async(Trigger.Request())
        executor.spin_once(timeout_sec=0.02)
        answers = {who: each.result().message for who, each in futures.items() if each.done()}
        waited = time.monotonic() - found
        complete = answers and len(answers) == len(clients) and waited > _DISCOVERY
        if "" in answers or complete or waited > _TIMEOUT:
            return {who: answers.get(who, "") for who in sorted(clients, key=lambda w: (len(w), w))}
