"""What passes between a node and its launcher, also when a launch prefix stands between them.

The node ends with its launcher. The launcher can learn whether the node has joined a run.
"""

import contextlib
import os
import tempfile
import time
import weakref
from pathlib import Path

_PARENT = "NETMFG_PARENT"
_JOINED = "NETMFG_JOINED"
_PERIOD = 0.5


def follow_this_process() -> dict[str, str]:
    """Return the environment that makes nodes stop if this process is killed."""
    return {_PARENT: str(os.getpid())}


class JoinMarker:
    """A file that stays empty until a node with this `environment` has joined a run."""

    def __init__(self) -> None:
        self._descriptor, self._path = tempfile.mkstemp(prefix="netmfg_joined_")
        weakref.finalize(self, Path(self._path).unlink, missing_ok=True)
        weakref.finalize(self, os.close, self._descriptor)

    def environment(self) -> dict[str, str]:
        return {_JOINED: self._path}

    def is_set(self) -> bool:
        return os.fstat(self._descriptor).st_size > 0


def mark_joined() -> None:
    """Tell the launcher, if it has asked, that this node is part of a run."""
    if path := os.environ.get(_JOINED):
        with contextlib.suppress(FileNotFoundError):  # the launcher has ended
            os.truncate(path, 1)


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
