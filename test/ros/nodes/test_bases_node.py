"""Simulated bases that keep to the wall clock."""

import signal
import time

from geometry_msgs.msg import PoseStamped, Twist
from support.fleets import write_fleet
from support.probe import Probe
from support.processes import Running, node_command
from support.runs import wait_for

SPEED = 0.2


def test_a_command_does_not_act_before_it_was_sent_however_late_the_node_is(own, tmp_path, domain):
    fleet, probe = write_fleet(tmp_path, robots=1, simulation={"slip": 0}), own(Probe(domain))
    command = node_command("bases", config=fleet, real_time=True)
    bases = own(Running(command, tmp_path / "log", ROS_DOMAIN_ID=str(domain)))
    truths = probe.collect(PoseStamped, "/robot_0/ground_truth")
    wheels = probe.publisher(Twist, "/tb3_0/cmd_vel")
    probe.until(lambda: truths and wheels.get_subscription_count(), "the base")
    start, ahead = truths[0].pose.position.x, Twist()
    ahead.linear.x = SPEED

    bases.handle.send_signal(signal.SIGSTOP)
    frozen = time.time()
    sent = wait_for(lambda: (now := time.time()) > frozen + 1 and now, "a second of freezing")
    wheels.publish(ahead)
    bases.handle.send_signal(signal.SIGCONT)

    def moved():
        wheels.publish(ahead)
        return truths[-1].pose.position.x > start + 0.1

    probe.until(moved, "it to drive")
    for truth in truths:
        since = truth.header.stamp.sec + truth.header.stamp.nanosec / 1e9 - sent
        assert truth.pose.position.x - start <= SPEED * max(since, 0) + 1e-6
