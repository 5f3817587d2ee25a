"""Ends a process's one node without the hang that the ROS wheels have there.

Deleting the last node deletes its DDS participant, which first waits, with no time limit, for any
discovery callback that is running. In the wheels' build of Fast DDS that wait overflows, and spins
for ever on the lock that the callback needs (eProsima/Fast-DDS issue 6513). Nodes that stop
together cause such callbacks in each other. The same wait works when it is given a limit, and
leaves nothing to wait for afterwards. rclpy has no call for it, so it is made through ctypes.
"""

import ctypes
import os
from collections.abc import Callable

from rclpy.executors import Executor
from rclpy.node import Node

from netmfg_ros.common.extras import ros_is_from_wheels

_PARTICIPANT_OF = "_ZN16rmw_fastrtps_cpp22get_domain_participantEP10rmw_node_s"
"""rmw_fastrtps_cpp::get_domain_participant(rmw_node_t*)"""
_SET_LISTENER = (
    "_ZN8eprosima7fastdds3dds17DomainParticipant12set_listener"
    "EPNS1_25DomainParticipantListenerENSt6chrono8durationIlSt5ratioILl1ELl1EEEE"
)
"""DomainParticipant::set_listener(DomainParticipantListener*, std::chrono::seconds)"""
_LONGEST_CALLBACK = 5
_POINTER = ctypes.c_void_p


def _loaded(library: str, name: str, result: type, *arguments: type) -> Callable[..., int]:
    """Return a function of a library that is already in this process, or of one that it needs."""
    return ctypes.CFUNCTYPE(result, *arguments)((name, ctypes.CDLL(library, os.RTLD_NOLOAD)))


def stop_discovery_callbacks(node: Node) -> None:
    """From now on this process's picture of the ROS graph is stale. Others still see it leave."""
    if not ros_is_from_wheels():
        return
    middleware = "librmw_fastrtps_cpp.so"
    try:
        rmw_node_of = _loaded("librcl.so", "rcl_node_get_rmw_handle", _POINTER, _POINTER)
        participant_of = _loaded(middleware, _PARTICIPANT_OF, _POINTER, _POINTER)
        set_listener = _loaded(
            middleware, _SET_LISTENER, ctypes.c_int32, _POINTER, _POINTER, ctypes.c_int64
        )
    except (OSError, AttributeError):  # another middleware, or another Fast DDS
        return
    with node.handle:
        if participant := participant_of(rmw_node_of(node.handle.pointer)):
            set_listener(participant, None, _LONGEST_CALLBACK)


def take_down(node: Node, executor: Executor) -> None:
    executor.shutdown()
    stop_discovery_callbacks(node)
    node.destroy_node()
