"""Ticks per second of `fast` on ROS, beside nodes that only echo. Each is a median of three."""

import re
import statistics
import sys
from pathlib import Path

import psutil
from harness import processes, tick_rate

from netmfg_ros import load_settings
from netmfg_ros.ros.starting import plan
from netmfg_ros.ros.starting.starter import command
from netmfg_ros.storage.run_folder import RunFolder

ECHO = [sys.executable, Path(__file__).with_name("echo.py")]


def echo(settings, executor):
    groups = plan.groups(settings)
    with processes() as (_, start):
        for _ in groups:
            start([*ECHO, "agent", executor])
        log = start([*ECHO, "world", executor, len(groups), len(groups[0])]).finish()
    return float(re.search(r"rate (\S+)", log)[1])


def swarm(settings, *, observed):
    """Return the tick rate, and the peak memory of one agent in MB."""
    with processes() as (scratch, start):
        folder = RunFolder.claim(scratch / "run", settings)
        world, *others = plan.simulated_swarm(settings, folder)
        if not observed:
            world.parameters["wait_for"] = "none"
            others = [process for process in others if process.executable == "agent"]
        agent = psutil.Process([start(command(process)) for process in others][-1].handle.pid)
        running, peak = start(command(world)), 0
        while "finished" not in running.output and running.handle.poll() is None:
            peak = max(peak, agent.memory_info().rss if agent.is_running() else 0)
            psutil.wait_procs([agent], timeout=0.5)
        folder.release()
        return tick_rate(running), peak / 1e6


def main():
    for robots, iterations in [(8, 30), (24, 10), (250, 60)]:
        settings = load_settings("fast", robots=robots, iterations=iterations)
        classic = echo(settings, "classic")
        trials = [
            (
                echo(settings, "events"),
                swarm(settings, observed=False)[0],
                *swarm(settings, observed=True),
            )
            for _ in range(3)
        ]
        events, bare, full, megabytes = map(statistics.median, zip(*trials, strict=True))
        best = max(events, classic)
        print(
            f"{robots} robots in {len(plan.groups(settings))} processes: echo {events:.0f} "
            f"(classic executor {classic:.0f}); world and agents {bare:.0f} = {bare / best:.2f}; "
            f"with monitor and recorder {full:.0f} = {full / best:.2f}; "
            f"an agent holds {megabytes:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
