"""Nodes that only echo, in lockstep: the most ticks per second that ROS allows here."""

import array
import sys
import time

import rclpy
from std_msgs.msg import Float64MultiArray

from netmfg_ros.ros.runtime.spin import make_executor, ros_context
from netmfg_ros.ros.runtime.teardown import take_down

SECONDS = 5


def agent(node, executor):
    answers = node.create_publisher(Float64MultiArray, "answers", 200)
    node.create_subscription(Float64MultiArray, "ticks", answers.publish, 1)
    while True:
        executor.spin_once(timeout_sec=0.1)


def world(node, executor, agents, robots_each):
    ticks, heard = node.create_publisher(Float64MultiArray, "ticks", 1), []
    node.create_subscription(Float64MultiArray, "answers", heard.append, 200)
    message = Float64MultiArray(data=array.array("d", [0] * 2 * robots_each))

    def tick():
        heard.clear()
        ticks.publish(message)
        until = time.monotonic() + 1
        while len(heard) < agents and time.monotonic() < until:
            executor.spin_once(timeout_sec=0.1)
        return len(heard) >= agents

    while not all(tick() for _ in range(20)):  # until discovery is over
        pass
    start, count = time.monotonic(), 0
    while time.monotonic() - start < SECONDS:
        count += tick()
    print(f"rate {count / (time.monotonic() - start)}")


if __name__ == "__main__":
    role, kind, *numbers = sys.argv[1:]
    with ros_context([]):
        echo, spinner = rclpy.create_node(role), make_executor(kind)
        spinner.add_node(echo)
        {"agent": agent, "world": world}[role](echo, spinner, *map(int, numbers))
        take_down(echo, spinner)
