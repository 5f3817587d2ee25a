"""Starts a plan's processes where `launch` is not installed, and waits for them to end."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

from netmfg_ros.common.errors import RunError, Superseded
from netmfg_ros.common.launcher import follow_this_process
from netmfg_ros.common.shutdown_timeouts import ShutdownTimeouts
from netmfg_ros.ros.starting.plan import WORK_DONE, Process, ends_the_run

_STOP_ORDER = {"monitor": 1, "recorder": 2}
"""Observers stop after the rest, so that they get everything."""


def command(process: Process) -> list[str]:
    """Return the command line that runs a node with this Python."""
    arguments = ["--ros-args", *process.ros_arguments()]
    if process.namespace:
        arguments += ["-r", f"__ns:=/{process.namespace}"]
    return [sys.executable, "-m", "netmfg_ros.ros.entry", process.executable, *arguments]


@dataclass
class _Child:
    process: Process
    handle: "subprocess.Popen[bytes]"


class Starter:
    """Nodes get sessions of their own, so Ctrl-C reaches this process alone."""

    def __init__(self, tell: Callable[[str], None], timeouts: ShutdownTimeouts) -> None:
        self.failures: list[str] = []
        """What went wrong that leaves the run or its files incomplete."""
        self._tell, self._timeouts = tell, timeouts
        self._children: list[_Child] = []
        self._world_ended = False
        self._output, self._input = os.pipe()
        os.set_blocking(self._output, False)
        self._unfinished_line = b""

    def start(self, process: Process) -> None:
        arguments = [*command(process), "--log-level", "warn"]
        environment = {"RCUTILS_CONSOLE_OUTPUT_FORMAT": "{name}: {message}", **os.environ}
        handle = subprocess.Popen(
            arguments,
            env=environment | follow_this_process() | self._timeouts.environment(),
            stdin=subprocess.DEVNULL,
            stdout=self._input,
            stderr=self._input,
            start_new_session=True,
        )
        self._children.append(_Child(process, handle))

    def poll(self, *, under_way: bool) -> bool:
        """Pass on what nodes print, and deal with those that ended. Say whether to go on."""
        ended = [child for child in self._children if child.handle.poll() is not None]
        self._relay()
        for child in ended:
            self._children.remove(child)
            process, code = child.process, child.handle.returncode
            message, successor = process.after_exit(code)
            # Word of the start may reach us late, so a kill is always left to the world.
            failed_to_start = code > 0 and not under_way
            lost, others = code not in WORK_DONE, [other.process for other in self._children]
            if lost and not successor and (ends_the_run(process, others) or failed_to_start):
                raise RunError(f"{message}, so the run cannot go on")
            self._tell_if_any(message)
            if successor and not self._world_ended:
                self.start(successor)
            elif lost and process.executable in _STOP_ORDER:
                self.failures.append(message)
            leads = process.executable in ("world", "scribe")
            if leads and not successor and code != Superseded.exit_code:
                self._world_ended = True
        running = {child.process.executable for child in self._children}
        return bool(running & set(_STOP_ORDER) if self._world_ended else running)

    def stop(self) -> None:
        seconds = self._timeouts.stopping
        for rank in range(3):
            stopping = [
                c for c in self._children if _STOP_ORDER.get(c.process.executable, 0) == rank
            ]
            for child in stopping:
                child.handle.terminate()
                child.handle.send_signal(signal.SIGCONT)
            until = time.monotonic() + seconds
            while any(c.handle.poll() is None for c in stopping) and time.monotonic() < until:
                self._relay()
                time.sleep(0.02)
            for child in stopping:
                if child.handle.poll() is None:
                    self._tell(f"{child.process.label} did not stop in {seconds} s; killing it")
                    child.handle.kill()
                elif child.handle.returncode in WORK_DONE:
                    self._tell_if_any(child.process.after_exit(child.handle.returncode)[0])
                child.handle.wait()
        self._relay()
        self._children.clear()
        os.close(self._output)
        os.close(self._input)

    def _tell_if_any(self, message: str) -> None:
        if message:
            self._tell(message)

    def _relay(self) -> None:
        try:
            text = self._unfinished_line + os.read(self._output, 1 << 16)
        except BlockingIOError:
            return
        *lines, self._unfinished_line = text.split(b"\n")
        for line in lines:
            self._tell(line.decode(errors="replace"))
