"""Stages `dead_driver` in a rehearsal, from outside the driver's process."""

import contextlib
import os
import signal
import socket
from pathlib import Path

from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.protocol.messages import Hello
from netmfg_ros.ros.runtime.node import SwarmNode


def process_identity() -> dict[str, object]:
    """Return what a driver in a rehearsal adds to its hello. No other driver can be killed."""
    return {"host": socket.gethostname(), "pid": os.getpid()}


def _is_driver(pid: int) -> bool:
    words = Path("/proc", str(pid), "cmdline").read_bytes().split(b"\0")
    return b"--ros-args" in words and any(word.endswith(b"driver") for word in words)


class DriverKiller:
    def __init__(self, node: SwarmNode, bases: Bases) -> None:
        self._node, self._bases = node, bases
        self._drivers: dict[int, Hello] = {}
        self._dealt_with: set[int] = set()
        if any(fault.kind == "dead_driver" for fault in bases.settings.faults):
            node.listen(Hello, self._on_hello)

    def _on_hello(self, hello: Hello) -> None:
        if hello.role == "driver" and isinstance(hello.settings.get("pid"), int):
            self._drivers[hello.first] = hello

    def poll(self) -> None:
        for fault in self._bases.settings.staged("dead_driver", self._bases.time):
            hello = self._drivers.get(fault.robot)
            if not hello or hello.session in self._dealt_with:
                continue
            self._dealt_with.add(hello.session)
            if hello.settings.get("host") != socket.gethostname():
                self._node.warn(f"cannot kill the driver of robot_{fault.robot} on another host")
                continue
            with contextlib.suppress(FileNotFoundError, ProcessLookupError):  # it has ended
                if _is_driver(pid := hello.settings["pid"]):
                    os.kill(pid, signal.SIGKILL)
