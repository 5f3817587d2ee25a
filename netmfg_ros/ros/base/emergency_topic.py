"""The topic on which anyone can stop every robot."""

from collections.abc import Callable
from typing import Any

from std_msgs.msg import Bool

from netmfg_ros.protocol.topics import EMERGENCY_STOP
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.transport import expecting_mismatched_readers, expecting_mismatches, qos


def emergency_alarm(node: SwarmNode) -> Callable[[], None]:
    """Return what stops every robot that is listening now."""
    publisher = node.create_publisher(
        Bool, node.shared(EMERGENCY_STOP), qos(1), event_callbacks=expecting_mismatched_readers()
    )
    return lambda: publisher.publish(Bool(data=True))


def listen_for_emergency(node: SwarmNode, engage: Callable[[], None]) -> None:
    """Call `engage` on `true`, whatever the publisher's QoS.

    `false` is ignored, so that no stale or latched message can ever set robots moving.
    """

    def receive(message: Any) -> None:
        if message.data:
            engage()

    for profile in (qos(10, reliable=False), qos(10), qos(10, latched=True)):
        node.create_subscription(
            Bool,
            node.shared(EMERGENCY_STOP),
            receive,
            profile,
            event_callbacks=expecting_mismatches(),
        )
