"""Ticks per second of `fast` on ROS, beside nodes that only echo. Each is a median of three.

Arguments are the swarm sizes to try.
"""

import re
import statistics
import sys
from pathlib import Path

import psutil
from harness import processes, tick_rate

from netmfg_ros import load_settings
from netmfg_ros.bags.reader import BagReader
from netmfg_ros.bags.writer import BagWriter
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
    """Return the tick rate, one agent's peak MB, and the standard topics' share of the bag."""
    with processes() as (scratch, start):
        folder = RunFolder.claim(scratch / "run", settings)
        world, *others = plan.simulated_swarm(settings, folder)
        if not observed:
            world.parameters["wait_for"] = "none"
            others = [process for process in others if process.executable == "agent"]
        started = [start(command(process)) for process in others]
        agent = psutil.Process(started[-1].handle.pid)
        running, peak = start(command(world)), 0
        while "finished" not in running.output and running.handle.poll() is None:
            peak = max(peak, agent.memory_info().rss if agent.is_running() else 0)
            psutil.wait_procs([agent], timeout=0.5)
        folder.release()
        rate, share = tick_rate(running), 0.0
        if observed:
            for observer in started[:2]:
                observer.finish()
            share = plain_share(folder.path / "bag", scratch)
        return rate, peak / 1e6, share


def plain_share(bag, scratch):
    """Return the part of a bag's size that it loses without the topics for stock tools."""
    sizes = []
    for name, left_out in (("all", "$^"), ("bare", "reward$|score$|/metrics/|markers|dist|poses")):
        writer, channels = BagWriter(scratch / name), {}
        for topic, time, data in BagReader(bag):
            if not re.search(left_out, topic.name):
                if topic not in channels:
                    channels[topic] = writer.add_channel(*vars(topic).values())
                writer.write(channels[topic], time, data)
        writer.close()
        sizes.append(next(writer.path.glob("*.mcap")).stat().st_size)
    return 1 - sizes[1] / sizes[0]


def main():
    for robots in map(int, sys.argv[1:] or (8, 250)):
        settings = load_settings("fast", robots=robots, iterations=20 if robots <= 24 else 50)
        classic = echo(settings, "classic")
        trials = [
            (
                echo(settings, "events"),
                swarm(settings, observed=False)[0],
                *swarm(settings, observed=True),
            )
            for _ in range(3)
        ]
        events, bare, full, megabytes, share = map(statistics.median, zip(*trials, strict=True))
        best = max(events, classic)
        print(
            f"{robots} robots in {len(plan.groups(settings))} processes: echo {events:.0f} "
            f"(classic executor {classic:.0f}); world and agents {bare:.0f} = {bare / best:.2f}; "
            f"with monitor and recorder {full:.0f} = {full / best:.2f}; "
            f"an agent holds {megabytes:.0f} MB; standard topics are {share:.2f} of the bag",
            flush=True,
        )


if __name__ == "__main__":
    main()
