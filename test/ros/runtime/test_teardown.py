"""A node leaves without setting off the hangs of Fast DDS, in itself or in others."""

import os
import sys
from pathlib import Path

import pytest
from std_msgs.msg import String
from support.probe import Probe
from support.processes import Running
from support.runs import ROOT

from netmfg_ros.common.installation import ros_is_from_wheels
from netmfg_ros.ros.runtime import fast_dds
from netmfg_ros.ros.runtime.fast_dds import participant_of
from netmfg_ros.ros.runtime.teardown import withdraw
from netmfg_ros.ros.runtime.transport import qos
from netmfg_ros.ros.starting.middleware import PROFILE_VARIABLES

on_wheels = pytest.mark.skipif(not ros_is_from_wheels(), reason="needs the ROS wheels")
LONG_LEASE = "<leaseDuration><sec>3600</sec></leaseDuration>"
LEAVES_WHEN_TOLD = """
from std_msgs.msg import String
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.spin import spin

def make():
    node = SwarmNode("leaving")
    node.create_subscription(String, "/leave", lambda _: setattr(node, "done", True), 1)
    return node

spin(make, bool)
"""


@on_wheels
def test_no_discovery_callback_runs_once_they_are_stopped(own, domain):
    leaving, staying = own(Probe(domain)), own(Probe(domain))
    heard = leaving.collect(String, "/farewell", latched=True)
    with participant_of(leaving.node) as participant:
        participant.stop_discovery_callbacks(60)

    staying.node.create_publisher(String, "/farewell", qos(1, latched=True)).publish(String())
    leaving.until(lambda: heard, "the message, which shows that DDS has found its publisher")
    assert leaving.node.count_publishers("/farewell") == 0


@on_wheels
def test_a_leaving_node_unmatches_all_others_before_it_withdraws_a_writer(own, domain):
    leaving, *staying = (own(Probe(domain)) for _ in range(3))
    for other in staying:
        other.collect(String, "/farewell")
    writer = leaving.publisher(String, "/farewell", readers=2)
    leaving.until(lambda: writer.get_subscription_count() == 2, "the readers to match")
    known = leaving.node.get_publishers_info_by_topic
    leaving.until(lambda: len(known("ros_discovery_info", no_mangle=True)) >= 3, "their processes")

    withdraw(leaving.node)
    assert writer.get_subscription_count() == 0
    assert leaving.node.count_subscribers("/farewell") == 2, "no callback told the graph"


@on_wheels
@pytest.mark.parametrize(
    "changed",
    [("rclpy",), ("rcl",), ("rmw-fastrtps-cpp",), ("fastdds", "fastrtps")],
    ids="/".join,
)
def test_no_call_is_made_into_a_wheel_that_was_not_tried(own, domain, monkeypatch, changed):
    installed, node = fast_dds.wheel_version, own(Probe(domain)).node
    with participant_of(node) as participant:
        assert participant
    monkeypatch.setattr(
        fast_dds,
        "wheel_version",
        lambda name: installed(name) + ".post1" * (name.removeprefix("ros-") in changed),
    )
    with participant_of(node) as participant:
        assert participant is None


def test_others_see_a_node_leave_without_waiting_for_its_lease(own, domain, tmp_path):
    if not (variable := next(filter(os.environ.get, PROFILE_VARIABLES), None)):
        pytest.skip("needs Fast DDS")
    profile = (
        Path(os.environ[variable])
        .read_text()
        .replace("<discovery_config>", f"<discovery_config>{LONG_LEASE}")
    )
    (tmp_path / "profile.xml").write_text(profile)
    environment = {"ROS_DOMAIN_ID": str(domain), variable: str(tmp_path / "profile.xml")}
    node = own(Running([sys.executable, "-c", LEAVES_WHEN_TOLD], tmp_path / "log", **environment))
    staying = own(Probe(domain))
    order = staying.publisher(String, "/leave")

    staying.until(lambda: order.publish(String()) or node.handle.poll() is not None, "its end")
    assert node.finish() == ""
    staying.until(lambda: staying.node.count_subscribers("/leave") == 0, "it to be seen to leave")


def test_every_node_is_ended_in_that_way():
    sources = (ROOT / "netmfg_ros").rglob("*.py")
    assert [file.name for file in sources if "destroy_node(" in file.read_text()] == ["teardown.py"]
