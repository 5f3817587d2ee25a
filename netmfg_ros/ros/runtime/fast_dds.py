"""The calls on a node's Fast DDS participant that rclpy lacks, made through ctypes.

They are in Fast DDS's public C++ interface, but nothing checks a call by its mangled name against
the library. So they are made only in those builds of the wheels in which they have been tried.
"""

import contextlib
import ctypes
import os
from collections.abc import Callable, Iterator

from rclpy.node import Node

from netmfg_ros.common.installation import ros_is_from_wheels, wheel_version

_TRIED = (
    {"rclpy": "9.1.2", "rcl": "10.1.3", "rmw-fastrtps-cpp": "9.3.3", "fastdds": "3.2.3"},
    {"rclpy": "7.1.6", "rcl": "9.2.8", "rmw-fastrtps-cpp": "8.4.3", "fastrtps": "2.14.5"},
)
"""Kilted's and Jazzy's. Add a set once test_teardown.py passes on it."""
_MIDDLEWARE = "librmw_fastrtps_cpp.so"
_PARTICIPANT_OF = "_ZN16rmw_fastrtps_cpp22get_domain_participantEP10rmw_node_s"
"""rmw_fastrtps_cpp::get_domain_participant(rmw_node_t*)"""
_METHOD = "_ZN8eprosima7fastdds3dds17DomainParticipant"
_SET_LISTENER = (
    f"{_METHOD}12set_listener"
    "EPNS1_25DomainParticipantListenerENSt6chrono8durationIlSt5ratioILl1ELl1EEEE"
)
"""DomainParticipant::set_listener(DomainParticipantListener*, std::chrono::seconds)"""
_IGNORE = (
    f"{_METHOD}18ignore_participantERKNS0_4rtps16InstanceHandle_tE",
    f"{_METHOD}18ignore_participantERKNS_8fastrtps4rtps16InstanceHandle_tE",
)
"""DomainParticipant::ignore_participant(const InstanceHandle_t&), in versions 3 and 2"""
_PREFIX = 12
"""An endpoint's id starts with this many bytes that name its participant."""
_REST_OF_HANDLE = b"\0\0\1\xc1\1"
"""RTPS's entity id for a participant, and the handle's flag that it is set."""
_POINTER, _CODE = ctypes.c_void_p, ctypes.c_int32


def _loaded(library: str, name: str, result: type, *arguments: type) -> Callable[..., int]:
    """Return a function of a library that is already in this process, or of one that it needs."""
    return ctypes.CFUNCTYPE(result, *arguments)((name, ctypes.CDLL(library, os.RTLD_NOLOAD)))


class Participant:
    def __init__(self, node: Node) -> None:
        rmw_node_of = _loaded("librcl.so", "rcl_node_get_rmw_handle", _POINTER, _POINTER)
        participant_of = _loaded(_MIDDLEWARE, _PARTICIPANT_OF, _POINTER, _POINTER)
        library = ctypes.CDLL(_MIDDLEWARE, os.RTLD_NOLOAD)
        ignore = _IGNORE[0] if hasattr(library, _IGNORE[0]) else _IGNORE[1]
        self._ignore = _loaded(_MIDDLEWARE, ignore, _CODE, _POINTER, ctypes.c_char_p)
        self._set_listener = _loaded(
            _MIDDLEWARE, _SET_LISTENER, _CODE, _POINTER, _POINTER, ctypes.c_int64
        )
        self._node = node
        self.address = participant_of(rmw_node_of(node.handle.pointer))

    def stop_discovery_callbacks(self, seconds: int) -> None:
        """From now on this process's picture of the ROS graph is stale."""
        self._set_listener(self.address, None, seconds)

    def ignore_others(self) -> None:
        """Unmatch every ROS process that is known. Each has a writer on this topic."""
        writers = self._node.get_publishers_info_by_topic("ros_discovery_info", no_mangle=True)
        for prefix in {bytes(writer.endpoint_gid[:_PREFIX]) for writer in writers}:
            self._ignore(self.address, prefix + _REST_OF_HANDLE)  # it declines to ignore itself


def is_tried_build() -> bool:
    return ros_is_from_wheels() and any(
        all(wheel_version(f"ros-{name}") == version for name, version in wheels.items())
        for wheels in _TRIED
    )


@contextlib.contextmanager
def participant_of(node: Node) -> Iterator[Participant | None]:
    """Give None for another middleware, or another Fast DDS."""
    with node.handle:
        try:
            found = Participant(node) if is_tried_build() else None
        except (OSError, AttributeError):
            found = None
        yield found if found and found.address else None
