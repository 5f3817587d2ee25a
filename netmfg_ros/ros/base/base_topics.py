"""Commanding a wheeled base, and whether its topics are what the fleet file says."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration, Infinite
from rclpy.node import Node
from rclpy.qos import QoSCompatibility, qos_check_compatible

from netmfg_ros.motion.checkup.finding import Finding
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.geometry import STILL, Command
from netmfg_ros.ros.base.pose_messages import POSE_TYPES
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.transport import qos, type_name

_AS_DISCOVERED = qos(1)
"""The commands' QoS as the graph reports it, with infinity in place of each default duration."""
_AS_DISCOVERED.deadline = _AS_DISCOVERED.liveliness_lease_duration = Infinite


def command_type(wiring: Wiring) -> Any:
    return TwistStamped if wiring.stamped else Twist


def wiring_of(node: SwarmNode, fleet: FleetFile, robot: int) -> Wiring:
    """Return a robot's wiring with absolute names, as the node's own parameters change it."""
    wires = fleet.wiring_of(robot)
    wires = wires.rehearsed(robot) if node.own.get("rehearsal") else wires
    if node.own.get("stamped", "") != "":
        wires = replace(wires, stamped=node.own["stamped"])
    return wires.renamed(node.full_name)


class Commander:
    """Publishes `cmd_vel`. It is reliable, which reaches reliable and best-effort bases alike."""

    def __init__(self, node: Node, wiring: Wiring) -> None:
        self._node, self._wiring = node, wiring
        self.publisher = node.create_publisher(command_type(wiring), wiring.cmd_vel_topic, qos(1))

    def send(self, command: Command) -> None:
        message = command_type(self._wiring)()
        twist = message.twist if self._wiring.stamped else message
        twist.linear.x, twist.linear.y, twist.angular.z = map(float, command)
        if self._wiring.stamped:
            message.header.stamp = self._node.get_clock().now().to_msg()
        self.publisher.publish(message)

    def leave_still(self) -> None:
        for _ in range(3):  # a best-effort base may miss one
            self.send(STILL)
            time.sleep(0.02)
        self.publisher.wait_for_all_acked(Duration(seconds=1))


def wiring_findings(node: Node, wiring: Wiring) -> Iterator[Finding]:
    """Compare a base's topics in the ROS graph with `wiring`, whose names must be absolute."""
    sensors = [
        (wiring.pose_topic, POSE_TYPES[wiring.pose_type], "pose_type"),
        (wiring.odometry_topic, POSE_TYPES["odometry"], "odometry_topic"),
        (wiring.scan_topic, "sensor_msgs/msg/LaserScan", "scan_topic"),
    ]
    for topic, wanted, key in (sensor for sensor in sensors if sensor[0]):
        kinds = {found.topic_type for found in node.get_publishers_info_by_topic(topic)}
        if not kinds:
            yield Finding(f"nothing publishes {topic}")
        elif wanted not in kinds:
            text = f"{topic} carries {min(kinds)}, not {wanted}. Check {key}."
            fits = [name for name, kind in POSE_TYPES.items() if kind in kinds]
            yield Finding(text, fix={key: fits[0]} if fits and key == "pose_type" else {})
    yield from _command_findings(node, wiring)


def _command_findings(node: Node, wiring: Wiring) -> Iterator[Finding]:
    topic, sent = wiring.cmd_vel_topic, type_name(command_type(wiring))
    readers = node.get_subscriptions_info_by_topic(topic)
    if not readers:
        yield Finding(f"nothing listens to {topic}")
    for reader in readers:
        verdict, reason = qos_check_compatible(_AS_DISCOVERED, reader.qos_profile)
        if reader.topic_type != sent:
            yield Finding(
                f"{reader.node_name} takes {reader.topic_type} on {topic}, but the driver sends "
                f"{sent}. Set stamped to {str(not wiring.stamped).lower()}.",
                fix={"stamped": not wiring.stamped},
            )
        elif verdict == QoSCompatibility.ERROR:
            yield Finding(
                f"the QoS of {reader.node_name} on {topic} does not fit the driver's: {reason}"
            )
    names = sorted(writer.node_name for writer in node.get_publishers_info_by_topic(topic))
    if len(names := [name for name in names if name not in ("watchdog", "doctor")]) > 1:
        # A joystick's node advertises the topic all the time, and speaks only while it is held.
        weight = "problem" if names.count("driver") > 1 else "warning"
        yield Finding(f"several nodes can command {topic}: {', '.join(names)}", weight)  # type: ignore[arg-type]
