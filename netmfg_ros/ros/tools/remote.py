"""Calls the world's services, for those who have no `ros2` command."""

import contextlib
import re
import time
from collections.abc import Iterator
from typing import Any

from rclpy.context import Context
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from std_msgs.msg import Bool
from std_srvs.srv import Trigger

from netmfg_ros.common.errors import RunError
from netmfg_ros.protocol.topics import EMERGENCY_STOP
from netmfg_ros.ros.runtime.spin import ros_context
from netmfg_ros.ros.runtime.teardown import take_down
from netmfg_ros.ros.runtime.transport import qos
from netmfg_ros.ros.starting.second_terminal import why_unreachable

_SETTLED, _STALLED, _TIMEOUT = 1.0, 2.0, 10.0
"""Seconds without news after which all robots are known, to try afresh, and to give up."""
_NEVER_REPEATED = ("step", "release")
"""A second step is one too many, and a second release could undo a stop that came between."""
_WORLD = ""


def tell_world(request: str, namespace: str) -> str:
    """Return the answer of the world or, with no base station, of every robot.

    A stop also goes straight to every driver.
    """
    answers = _ask_all(request, namespace)
    if answers.get(_WORLD):
        return f"{request}: {answers[_WORLD]}"
    if not (told := [robot for robot, answer in answers.items() if answer]):
        raise RunError(
            f"no answer from {namespace.rstrip('/')}/world/{request} in {_TIMEOUT:g} s. "
            + why_unreachable()
            + " Only a fleet has stop and release." * (request in ("stop", "release"))
        )
    silent = f". No answer from {', '.join(robot for robot in answers if robot not in told)}"
    return f"{request}: told {', '.join(told)} {answers[told[0]]}" + silent * (told != [*answers])


class _Caller:
    """One DDS participant, and whom it has found."""

    def __init__(self, node: Node, executor: SingleThreadedExecutor, request: str) -> None:
        self.node, self.executor = node, executor
        self.clients: dict[str, Any] = {}
        home = node.get_namespace().rstrip("/")
        self._service = re.compile(rf"{home}/(?:(robot_\d+)/)?world/{request}")
        self._inbox = re.compile(rf"{home}/(robot_\d+)/inbox")
        if request == "stop":
            emergency_stop = node.create_publisher(Bool, EMERGENCY_STOP, qos(1, latched=True))
            emergency_stop.publish(Bool(data=True))

    def look(self) -> set[str]:
        """Return all who should answer. One agent's publishers name the others' inboxes."""
        self.executor.spin_once(timeout_sec=0.02)
        for name, _ in self.node.get_service_names_and_types():
            if (match := self._service.fullmatch(name)) and (
                match[1] or _WORLD
            ) not in self.clients:
                self.clients[match[1] or _WORLD] = self.node.create_client(Trigger, name)
        topics = (self._inbox.fullmatch(name) for name, _ in self.node.get_topic_names_and_types())
        return {match[1] for match in topics if match} | self.clients.keys()


@contextlib.contextmanager
def _caller(request: str, namespace: str) -> Iterator[_Caller]:
    with ros_context([], context := Context()):
        node = Node(
            "remote",
            namespace=namespace,
            context=context,
            enable_rosout=False,
            start_parameter_services=False,
        )
        executor = SingleThreadedExecutor(context=context)
        executor.add_node(node)
        try:
            yield _Caller(node, executor, request)
        finally:
            take_down(node, executor)


def _ask_all(request: str, namespace: str) -> dict[str, str]:
    """Return what each answered, or an empty text if nothing came.

    Fast DDS answers a new participant once, and that can be lost. So while somebody is missing
    and nothing happens, another participant joins, and gets answers of its own.
    """
    callers: list[_Caller] = []
    calls: list[tuple[str, Any]] = []
    asked, expected, nodes = set[str](), set[str](), set[tuple[str, str]]()
    known, news, tried = None, time.monotonic(), -_STALLED
    with contextlib.ExitStack() as stack:
        while True:
            if not callers or time.monotonic() - max(news, tried) > _STALLED:
                callers.append(stack.enter_context(_caller(request, namespace)))
                tried = time.monotonic()
                if request not in _NEVER_REPEATED:
                    asked = {who for who, call in calls if call.done()}
            for caller in callers:
                expected |= caller.look()
                nodes.update(caller.node.get_node_names_and_namespaces())
                for who, client in caller.clients.items():
                    if who not in asked and client.service_is_ready():
                        asked.add(who)
                        calls.append((who, client.call_async(Trigger.Request())))
            answers = {who: call.result().message for who, call in calls if call.done()}
            if known != (known := (len(nodes), len(expected), len(answers))):
                news = time.monotonic()
            patience = _SETTLED if answers and answers.keys() == expected else _TIMEOUT
            if _WORLD in answers or time.monotonic() - news > patience:
                return {w: answers.get(w, "") for w in sorted(expected, key=lambda w: (len(w), w))}
