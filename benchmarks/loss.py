"""Ticks per second of three robots in network namespaces, by packet loss. Needs root."""

import sys

from harness import namespaces, node_command, processes, tick_rate


def rate(hosts, iterations):
    settings = {"config": "demo", "robots": 3, "iterations": iterations, "start_timeout": 250}
    with processes() as (_, start):
        for robot in range(3):
            agent = node_command("agent", namespace=f"robot_{robot}", **settings)
            start(hosts.on(robot + 1, agent), **hosts.environment)
        world = node_command("world", wait_for="none", **settings)
        return tick_rate(start(hosts.on(0, world), **hosts.environment))


def main():
    if why := namespaces.unavailable():
        sys.exit(why)
    with namespaces.Hosts(4) as hosts:
        print(f"no loss: {(clear := rate(hosts, 100)):.0f} ticks/s", flush=True)
        for percent, iterations in ((10, 40), (30, 10)):
            hosts.lose(percent)
            lossy = rate(hosts, iterations)
            print(f"{percent}% loss: {lossy:.0f} ticks/s = {lossy / clear:.3f}", flush=True)


if __name__ == "__main__":
    main()
