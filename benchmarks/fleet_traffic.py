"""What 20 wheeled robots, one to a cell, put on the network while they form a drawing. Needs root.

Each robot's agent, driver and watchdog run in a network namespace of their own, a laptop runs the
world or the scribe with the monitor and a recorder, and a further host runs MuJoCo. Bytes are
counted as they arrive, so a multicast counts once for each host. What the simulated bases send and
get is left out, since a real base is on its robot.

Two cores cannot run this in real time. So DDS's discovery is counted per second of the wall clock,
and all else per simulated second, which overstates the counts for observers. The receipts by which
observers hold back a simulated clock are shown apart, since real robots get none.
"""

import argparse
import json
import subprocess
import sys
import time

import numpy as np
import yaml
from crowded_wheels import SMALL
from floor_drawings import UNSEEN, drawing
from harness import namespaces, node_command, processes, rows

from netmfg_ros import load_settings
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.protocol.radio.announcements import deployed_processes
from netmfg_ros.protocol.radio.traffic_estimate import estimate_traffic
from netmfg_ros.storage.paths import Paths
from netmfg_ros.world.task_schedule import TaskSchedule

ROBOTS, WINDOW = 20, 10.0
LAPTOP, FLOOR = ROBOTS, ROBOTS + 1
ROLE = b'"role"'
"""At byte 87 of a receipt's UDP packet. A hello has it there too, but is far longer."""
COUNTERS = f"""table ip traffic {{
    counter everything {{}}
    counter discovery {{}}
    counter receipts {{}}
    chain in {{
        type filter hook prerouting priority -450
        iifname != "eth0" accept
        ip saddr 10.77.0.{FLOOR + 1} accept
        counter name everything
        udp dport & 1 == 0 counter name discovery
        udp length < 250 @th,{8 * 87},48 0x{ROLE.hex()} counter name receipts
    }}
}}"""
ETHERNET_HEADER = 14
PRINT_THE_CLOCK = """
import rclpy
from rosgraph_msgs.msg import Clock
from netmfg_ros.ros.runtime.transport import qos
rclpy.init()
node, show = rclpy.create_node("stopwatch"), lambda m: print(m.clock.sec + m.clock.nanosec / 1e9)
node.create_subscription(Clock, "/clock", show, qos(1, reliable=False))
rclpy.spin(node)
"""


def received(hosts):
    """Return the bytes that have reached the robots and the laptop: all, discovery, receipts."""
    total = np.zeros(3)
    for host in range(FLOOR):
        listed = subprocess.check_output(hosts.on(host, ["nft", "-j", "list", "counters"]))
        counters = [each["counter"] for each in json.loads(listed)["nftables"][1:]]
        total += [each["bytes"] + ETHERNET_HEADER * each["packets"] for each in counters]
    return total


def write_fleet(path, options):
    settings, (body, cell_size) = drawing(options.drawing, ROBOTS), SMALL
    arena = {"width": settings.pop("grid_width"), "height": settings.pop("grid_height")}
    settings |= {"base_station": not options.no_base_station, "iterations": options.iterations}
    settings |= {"seed": options.seed, "start_timeout": 0}
    fleet = {"arena": arena | {"cell_size": cell_size}, "settings": settings, "defaults": body}
    path.write_text(yaml.safe_dump(fleet | {"simulation": {"engine": "mujoco"}}))


def start_fleet(hosts, start, path, out):
    """Return the monitor, and a process that prints the simulated time."""
    common = {"config": path, "use_sim_time": True, "rehearsal": True}
    environment = hosts.sized_environment(deployed_processes(load_settings(path)), out.parent)

    def node(host, executable, **given):
        command = node_command(executable, **common | given)
        return start(hosts.on(host, command), **environment)

    for robot in range(ROBOTS):
        node(robot, "agent", namespace=f"robot_{robot}", wait_for="both")
        node(robot, "driver", namespace=f"robot_{robot}")
        node(robot, "watchdog", namespace=f"robot_{robot}")
    if load_settings(path).base_station:
        node(LAPTOP, "world", wait_for="both")
    else:
        node(LAPTOP, "scribe")
    node(LAPTOP, "recorder", out=out)
    start(hosts.on(FLOOR, node_command("bases", config=path)), **environment)
    clock = hosts.on(FLOOR, [sys.executable, "-uc", PRINT_THE_CLOCK])
    return node(LAPTOP, "monitor", out=out), start(clock, **environment)


def measure(options):
    with namespaces.Hosts(FLOOR + 1) as hosts, processes() as (scratch, start):
        write_fleet(path := scratch / "fleet.yaml", options)
        for host in range(FLOOR):
            subprocess.run(hosts.on(host, ["nft", "-f", "-"]), input=COUNTERS.encode(), check=True)
        monitor, clock = start_fleet(hosts, start, path, out := scratch / "run")
        while not any("running at" in log.read_text() for log in scratch.glob("*.log")):
            assert monitor.handle.poll() is None, monitor.output
            time.sleep(1)
        marks = []
        while monitor.handle.poll() is None:
            now = float(clock.output.split()[-1])
            if not marks or now - marks[-1][0] >= WINDOW:
                marks.append((now, time.monotonic(), *received(hosts)))
                if len(marks) > 1:
                    show(marks[-2], marks[-1])
            time.sleep(0.2)
        show(marks[0], marks[-1])
        settings = load_settings(path)
        estimate = estimate_traffic(settings, load_fleet(settings).fleet).gathered
        print(f"estimated {8e-6 * estimate.bytes:.1f} Mbit/s")
        print("misplaced, by iteration:", [row["misplaced_share"] for row in rows(out)])
        print(f"the drawing was formed after {formed(settings, out) - marks[0][0]:.0f} s")
        incidents = out / "incidents.csv"
        print(incidents.read_text() if incidents.exists() else "no incidents")


def formed(settings, out):
    """Return the simulated time from which no robot was off the drawing."""
    paths, wanted = Paths.load(out / "paths.npz"), TaskSchedule(settings).rules[0].wanted > 0
    points = np.concatenate(list(paths.tracks().values()))
    return max(when for when, x, y, _ in points if not wanted[paths.arena.cell_at(x, y)])


def show(first, last):
    simulated, wall, everything, discovery, receipts = np.subtract(last, first)
    rates = 8e-6 * (everything - discovery - receipts) / simulated, 8e-6 * discovery / wall
    print(
        f"{first[0]:.0f} to {last[0]:.0f} s, at {simulated / wall:.2f} times real time: "
        f"{sum(rates):.1f} Mbit/s, of which discovery {rates[1]:.1f}. "
        f"Receipts: {8e-6 * receipts / simulated:.1f} more",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-base-station", action="store_true")
    parser.add_argument("--drawing", choices=UNSEEN, default="solid")
    parser.add_argument("--iterations", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    measure(parser.parse_args())
