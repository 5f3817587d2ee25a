"""What the benchmarks on ROS share. They start nodes with the tests' helpers."""

import contextlib
import os
import re
import sys
import tempfile
from pathlib import Path

from netmfg_ros.ros.starting.middleware import loopback_environment
from netmfg_ros.ros.starting.network import claim_domain

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))
os.environ.update(loopback_environment(), ROS_DOMAIN_ID=str(claim_domain(avoid_usual=True)))

from support import bags, namespaces
from support.processes import Running, Swarm, node_command
from support.runs import rows

__all__ = ["Swarm", "bags", "namespaces", "node_command", "processes", "rows", "tick_rate"]


@contextlib.contextmanager
def processes():
    """Yield a scratch folder, and a function that starts a command until the block ends."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as stack:
        started = []

        def start(command, **environment):
            started.append(Running(command, Path(scratch, f"{len(started)}.log"), **environment))
            stack.callback(started[-1].close)
            return started[-1]

        yield Path(scratch), start


def tick_rate(world):
    """Wait for a world node to finish, and return its ticks per second, from its log."""
    log = world.finish()
    began = re.search(r"\[([0-9.]+)\].*running at", log)
    ended = re.search(r"\[([0-9.]+)\].*finished at tick (\d+)", log)
    return int(ended[2]) / (float(ended[1]) - float(began[1]))
