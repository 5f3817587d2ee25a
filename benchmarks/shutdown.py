"""How often a node hangs as it ends, among others that keep starting and ending."""

import random
import signal
import sys
import time

import rclpy
from harness import processes
from std_msgs.msg import String

from netmfg_ros.ros.entry import LONGEST_TEARDOWN
from netmfg_ros.ros.shared.spin import make_executor, ros_context
from netmfg_ros.ros.shared.teardown import take_down
from netmfg_ros.ros.shared.transport import qos

PROCESSES, TOPICS, SECONDS = 6, 8, 120


def plainly(node, executor):
    executor.shutdown()
    node.destroy_node()


WAYS = {"rclpy's own": plainly, "ours": take_down}


def come_and_go(end):
    while True:
        node, executor = rclpy.create_node("guest"), make_executor("events")
        for topic in range(TOPICS):
            node.create_subscription(String, f"topic_{topic}", len, qos(20), raw=True)
            node.create_publisher(String, f"topic_{topic}", qos(20)).publish(String())
        executor.add_node(node)
        until = time.monotonic() + random.uniform(0, 0.1)
        while time.monotonic() < until:
            executor.spin_once(timeout_sec=0.005)
        signal.alarm(LONGEST_TEARDOWN)
        end(node, executor)
        signal.alarm(0)
        print("ended", flush=True)


def count(way):
    """Return how many nodes ended, and how many hung. A process that hangs is replaced."""
    with processes() as (_, start):
        guests, until = [], time.monotonic() + SECONDS
        while time.monotonic() < until:
            if sum(guest.handle.poll() is None for guest in guests) < PROCESSES:
                guests.append(start([sys.executable, __file__, way]))
            time.sleep(0.1)
        codes = [guest.handle.poll() for guest in guests]
        if strange := set(codes) - {None, -signal.SIGALRM}:
            sys.exit(f"a process ended with {strange}")
        return sum(guest.output.count("ended") for guest in guests), codes.count(-signal.SIGALRM)


if __name__ == "__main__":
    if sys.argv[1:]:
        with ros_context([]):
            come_and_go(WAYS[sys.argv[1]])
    for way in WAYS:
        print("{}: {} nodes ended, {} hung".format(way, *count(way)), flush=True)
