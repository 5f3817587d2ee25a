"""Agents with no base station, each on a host of its own, and a laptop on the last host."""

import re
import sys

import numpy as np

from netmfg_ros import Grid
from netmfg_ros.common.files import save_arrays
from netmfg_ros.learning.routes import Routes
from support.processes import Running, node_command
from support.runs import NETMFG, sets

EAR = """
import sys, time
from netmfg_ros import load_settings
from netmfg_ros.protocol import messages, wire
from netmfg_ros.ros.runtime.spin import ros_context
from netmfg_ros.ros.runtime.transport import from_ros, qos, ros_type
import rclpy

def note(raw):
    step = from_ros(messages.Step, raw, decoder)
    if step.robots[0] == int(sys.argv[1]):
        print("step", time.monotonic(), step.tick, step.cells[0], step.rewards[0], flush=True)

decoder = wire.Decoder(load_settings("demo", iterations=10**6))
with ros_context([]):
    node = rclpy.create_node("ear")
    node.create_subscription(ros_type(messages.Step), "steps", note, qos(100), raw=True)
    rclpy.spin(node)
"""


class Peers:
    def __init__(self, own, hosts, folder, homes=(), **settings):
        """Each robot begins with a policy that leads to its cell in `homes`, if there are any."""
        self.homes = homes
        self.own, self.hosts, self.folder = own, hosts, folder
        self.robots = len(hosts.names) - 1
        self.settings = {"base_station": False, "robots": self.robots, "iterations": 10_000}
        self.settings |= {"start_timeout": 0, "game": "target"} | settings
        self._logs = 0
        self.agents = [self.agent(robot) for robot in range(self.robots)]

    def on(self, host, command):
        self._logs += 1
        log = self.folder / f"{self._logs}.log"
        return self.own(Running(self.hosts.on(host, command), log, **self.hosts.environment))

    def agent(self, robot):
        place = {"namespace": f"robot_{robot}", "checkpoints": self.folder}
        if self.homes:
            policies = Routes(Grid(4, 4)).policies(np.array([self.homes[robot]]))
            save_arrays(self.folder / f"{robot}.npz", {"policies": policies})
            place["initial_policy"] = self.folder / f"{robot}.npz"
        return self.on(robot, node_command("agent", config="demo", **place, **self.settings))

    def laptop(self, *words):
        return self.on(self.robots, [*NETMFG, *words])

    def watch(self, out):
        return self.laptop("watch", "demo", *sets(**self.settings), "--out", out)

    def ear(self, robot):
        """Return a function that gives a robot's steps so far, as heard on its own host."""
        running = self.on(robot, [sys.executable, "-c", EAR, robot])

        def steps():
            """Each is the time, the tick, the cell and the reward."""
            return [[*map(float, s.split())] for s in re.findall(r"step (.*)\n", running.output)]

        running.until(steps, f"a step of robot_{robot}")
        return steps


def settled(steps):
    """Return the cell in which a robot has earned 1 for 20 steps, as a set that may be empty."""
    last = np.array(steps()[-20:])
    return {last[-1, 2]} if len(last) == 20 and last[:, 3].min() == 1 else set()
