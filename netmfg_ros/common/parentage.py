"""Lets a node end with its launcher, also when a launch prefix stands between them."""

import os
import time
from pathlib import Path

_PARENT = "NETMFG_PARENT"
_PERIOD = 0.5


def follow_this_process() -> dict[str, str]:
    """Return the environment that makes nodes stop if this process is killed."""
    return {_PARENT: str(os.getpid())}


class Launcher:
    def __init__(self) -> None:
        self._id = os.environ.get(_PARENT, "")
        self._next_look = 0.0

    def is_gone(self) -> bool:
        if not self._id or (now := time.monotonic()) < self._next_look:
            return False
        self._next_look = now + _PERIOD
        if self._id == str(os.getppid()):
            return False
        try:
            return Path("/proc", self._id, "stat").read_bytes().rpartition(b") ")[2][:1] in b"ZX"
        except OSError:
            return True
