"""Subscriptions that their node empties itself, many messages at a time.

An executor hands over one message per wait, and the classic one rebuilds its wait set for each.
With a recorder's many topics that is slower than a swarm sends. Nor does an executor say when the
queues are empty or, on Humble, when a message was sent.
"""

import time
from collections.abc import Callable, Iterator
from typing import Any

from rclpy.callback_groups import CallbackGroup
from rclpy.node import Node
from rclpy.serialization import deserialize_message
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from netmfg_ros.protocol.message_times import MessageTimes
from netmfg_ros.ros.runtime.transport import qos

Receive = Callable[[bytes], None]
_CLOCK_DEPTH = 20_000


class _NeverExecuted(CallbackGroup):
    """The classic executor leaves this group's subscriptions alone."""

    def can_execute(self, entity: Any) -> bool:
        return False

    def beginning_execution(self, entity: Any) -> bool:
        return False

    def ending_execution(self, entity: Any) -> None:
        pass


class Queues:
    """The node must run on the classic executor."""

    def __init__(self, node: Node) -> None:
        self._node, self._group = node, _NeverExecuted()
        self._subscriptions: list[tuple[Any, Receive]] = []
        self._times = MessageTimes(time.time_ns())
        self._clock: Any = None
        if node.get_parameter("use_sim_time").value:
            self._clock = self._create(Clock, "/clock", qos(_CLOCK_DEPTH, reliable=False))

    def _create(self, message_type: Any, name: str, profile: Any) -> Any:
        return self._node.create_subscription(
            message_type, name, lambda _: None, profile, callback_group=self._group, raw=True
        )

    def subscribe(self, message_type: Any, name: str, receive: Receive, profile: Any) -> Any:
        subscription = self._create(message_type, name, profile)
        self._subscriptions.append((subscription, receive))
        return subscription

    def lacks_clock(self) -> bool:
        """Say whether time is simulated, and /clock has not been heard yet."""
        self._read_clock()
        return self._clock is not None and not self._times.has_clock

    def take(self) -> list[tuple[int, Receive, bytes]]:
        """Return what is queued, oldest first, each with its ROS time in nanoseconds."""
        self._times.begin_pass(time.time_ns())
        taken = [
            (wall, receive, data)
            for subscription, receive in self._subscriptions
            for wall, data in self._queued(subscription)
        ]
        taken.sort(key=lambda each: each[0])
        if self._clock is None:
            return taken
        self._read_clock()  # last, so that it covers all that was taken
        return [(self._times.simulated_time(wall), receive, data) for wall, receive, data in taken]

    def _read_clock(self) -> None:
        for wall, data in self._queued(self._clock) if self._clock else ():
            simulated = Time.from_msg(deserialize_message(data, Clock).clock)
            self._times.on_clock(wall, simulated.nanoseconds)

    def _queued(self, subscription: Any) -> Iterator[tuple[int, bytes]]:
        """Take no more than the queue holds, so that a flood cannot starve the other topics."""
        with subscription.handle:
            for _ in range(subscription.qos_profile.depth):
                if not (taken := subscription.handle.take_message(subscription.msg_type, True)):
                    return
                data, info = taken
                arrived = info["received_timestamp"] or time.time_ns()  # Cyclone gives none
                yield self._times.wall_time(info["source_timestamp"], arrived), data
