"""Real nodes in processes of their own, which end with the test."""

import contextlib
import os
import re
import signal
import subprocess

import psutil

from netmfg_ros.common.launcher import follow_this_process
from netmfg_ros.ros.starting import plan, starter
from support.runs import NETMFG, rows, sets, wait_for


class Running:
    """A process whose output goes to a file."""

    def __init__(self, command, log, **environment):
        self.log = log
        with log.open("w") as output:
            self.handle = subprocess.Popen(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=os.environ | follow_this_process() | environment,
                start_new_session=True,
            )
        self.seen = []

    @property
    def output(self):
        return self.log.read_text()

    def until(self, condition, what):
        return wait_for(condition, lambda: f"{what}. Output:\n{self.output}")

    def until_printed(self, pattern):
        return self.until(lambda: re.search(pattern, self.output), pattern)

    def in_second_terminal(self, command):
        """Return a command that first does what this simulation printed for other terminals."""
        line = self.until_printed(r"first run there: (.*)\n")[1]
        return ["bash", "-c", f'{line} && exec "$@"', "bash", *command]

    def children(self):
        found = psutil.Process(self.handle.pid).children(recursive=True)
        self.seen += found
        return found

    def press_ctrl_c(self):
        os.killpg(self.handle.pid, signal.SIGINT)

    def finish(self, expect=0):
        assert self.handle.wait(300) == expect, self.output
        assert "Traceback" not in self.output, self.output
        return self.output

    def survivors(self):
        """Return the children that were seen, and still run."""
        found = []
        for child in self.seen:
            with contextlib.suppress(psutil.NoSuchProcess):
                if child.is_running() and child.status() != psutil.STATUS_ZOMBIE:
                    found.append(child)
        return found

    def close(self):
        if self.handle.poll() is None:
            self.children()
            self.handle.kill()
        self.handle.wait()
        for child in self.survivors():
            with contextlib.suppress(psutil.NoSuchProcess):
                child.kill()


class Swarm(Running):
    """`netmfg swarm`, with its run folder."""

    def __init__(self, out, *flags, config="demo", **settings):
        self.out = out
        command = [*NETMFG, "swarm", config, "--out", out, *flags, *sets(**settings)]
        super().__init__(command, out.with_suffix(".log"))

    @property
    def domain(self):
        return int(self.until_printed(r"ROS_DOMAIN_ID=(\d+)")[1])

    def until_iteration(self, count):
        self.until(lambda: len(rows(self.out)) >= count, f"{count} iterations")

    def node(self, executable, robot=None):
        for child in self.children():
            with contextlib.suppress(psutil.NoSuchProcess):
                words = child.cmdline()
                if executable in words and (robot is None or f"__ns:=/robot_{robot}" in words):
                    return child
        return None


def node_command(executable, *ros_arguments, namespace="", **parameters):
    parameters = {k: v if isinstance(v, int | float) else str(v) for k, v in parameters.items()}
    process = plan.Process(executable, executable, parameters, namespace)
    return [*starter.command(process), *ros_arguments]
