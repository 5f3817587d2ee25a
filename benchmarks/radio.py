"""All bytes on the network, per robot and step, of `explore` at five steps a second. Needs root.

Each robot is a process in a network namespace of its own, and a laptop runs the observers. Bytes
are counted as they arrive, so a multicast counts once for each host, as unicast would. With
`--loopback` it is `netmfg swarm` instead, with no bag, and all bytes on 127.0.0.1.

Arguments are cases, as ROBOTS:SIDE:RADIUS. By default it runs those of docs/radio.md.
"""

import argparse
import math
import subprocess
import time

from harness import namespaces, node_command, processes, rows
from support.runs import NETMFG, sets

from netmfg_ros import load_settings
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol.radio.traffic_estimate import estimate_traffic

RANGE = 0.15 * math.hypot(12, 12)
CASES = ["16:12:0.15", "16:12:1.0", "10:9", "40:19"]
"""The last two have the density and the range, in cells, of the first."""
RATE, ITERATIONS = 5, 3


def received(hosts, interface):
    """Return the bytes and packets that have reached all hosts."""
    files = [f"/sys/class/net/{interface}/statistics/rx_{name}" for name in ("bytes", "packets")]
    counts = [
        subprocess.check_output(hosts.on(host, ["cat", *files])).split()
        for host in range(len(hosts.names))
    ]
    return [sum(map(int, column)) for column in zip(*counts, strict=True)]


def start_swarm(hosts, start, out, settings, options):
    words = ["fast", *sets(**settings), "--out", out]
    if options.loopback:
        return start(hosts.on(0, [*NETMFG, "swarm", *words]))
    robots, node = settings["robots"], {"config": "fast", "wait_for": "both"} | settings
    del node["robots_per_process"]
    environment = hosts.sized_environment(robots + 3, out.parent)
    for robot in range(robots):
        command = node_command("agent", namespace=f"robot_{robot}", **node)
        start(hosts.on(robot, command), **environment)
    if options.base_station:
        start(hosts.on(robots, node_command("world", **node)), **environment)
    del node["wait_for"]
    if not options.base_station:
        start(hosts.on(robots, node_command("scribe", **node)), **environment)
    start(hosts.on(robots, node_command("recorder", out=out, **node)), **environment)
    return start(hosts.on(robots, node_command("monitor", out=out, **node)), **environment)


def measure(case, options):
    robots, side, *given = case.split(":")
    robots, side = int(robots), int(side)
    radius = float(given[0]) if given else round(RANGE / math.hypot(side, side), 4)
    first, final = options.skip, options.skip + ITERATIONS
    settings = {"game": "explore", "robots": robots, "grid_width": side, "grid_height": side}
    settings |= {"radius": radius, "tick_rate": RATE, "iterations": final + 5, "start_timeout": 0}
    settings |= {"base_station": options.base_station, "robots_per_process": 1}
    settings |= {"seed": options.seed, "record": not options.loopback}
    steps = ITERATIONS * Schedule.of(load_settings(**settings)).length
    interface, count = ("lo", 1) if options.loopback else ("eth0", robots + 1)
    with namespaces.Hosts(count) as hosts, processes() as (scratch, start):
        last = start_swarm(hosts, start, scratch / "run", settings, options)
        marks = []
        for iteration in (first, final):
            last.until(lambda k=iteration: len(rows(scratch / "run")) >= k, "an iteration")
            marks.append((time.monotonic(), *received(hosts, interface)))
    seconds, size, packets = (after - before for before, after in zip(*marks, strict=True))
    estimate = estimate_traffic(load_settings(**settings), None).spread
    print(
        f"{robots} robots on {side}x{side} at radius {radius:g}: {size / steps / robots:.0f} bytes "
        f"in {packets / steps / robots:.1f} packets per robot and step, at {steps / seconds:.1f} "
        f"steps a second; {8e-6 * size / seconds:.2f} Mbit/s, estimated "
        f"{8e-6 * estimate.bytes:.2f}; {marks[0][1] / 1e6:.0f} MB before",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--loopback", action="store_true")
    parser.add_argument("--base-station", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--skip", type=int, default=1, help="iterations before the count begins")
    chosen = parser.parse_args()
    for each in chosen.cases:
        measure(each, chosen)
