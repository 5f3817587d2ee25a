"""Ends a process's one node without two hangs that Fast DDS has when nodes leave together.

Deleting the last node deletes its DDS participant, which first waits, with no time limit, for any
discovery callback that is running. In the wheels' build that wait overflows, and spins for ever on
the lock that the callback needs (eProsima/Fast-DDS issue 6513). The same wait works when it is
given a limit, and leaves nothing to wait for afterwards.

A node usually withdraws its writers one by one. A process that hears of this holds the discovery
lock while it waits for its timer thread, which may be waiting for that lock (issue 6502). That
process, leaving or not, then never hears anything again. It does not hold the lock when a whole
participant leaves. So a node first unmatches the others, and all that they hear is its
final announcement, which goes to the addresses that discovery starts from.
"""

from rclpy.executors import Executor
from rclpy.node import Node

from netmfg_ros.ros.runtime.fast_dds import participant_of

_LONGEST_CALLBACK = 5


def withdraw(node: Node) -> None:
    """From now on the node neither hears nor is heard. Others see it until it is destroyed."""
    with participant_of(node) as participant:
        if participant:
            participant.stop_discovery_callbacks(_LONGEST_CALLBACK)
            participant.ignore_others()


def take_down(node: Node, executor: Executor) -> None:
    executor.shutdown()
    withdraw(node)
    node.destroy_node()
