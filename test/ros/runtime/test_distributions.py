"""A node says so when another in its domain runs on a different ROS distribution."""

import pytest
from std_msgs.msg import Empty
from support.probe import Probe
from support.processes import Running, node_command

from netmfg_ros.common.installation import ros_distribution


@pytest.mark.skipif(not ros_distribution(), reason="needs ROS_DISTRO")
def test_another_distribution_is_named_and_the_same_one_is_not(own, tmp_path, domain):
    command = node_command("world", config="demo", start_timeout=0)
    world = own(Running(command, tmp_path / "log", ROS_DOMAIN_ID=str(domain)))
    probe, ours = own(Probe(domain)), ros_distribution()
    probe.until(lambda: probe.node.count_publishers(f"/_netmfg/ros_{ours}"), "the world's topic")
    for name in (ours, "foxy"):
        probe.node.create_publisher(Empty, f"/_netmfg/ros_{name}", 1)
    world.until_printed(f"runs on ROS 2 {ours}, but another in its domain on foxy")
    assert world.output.count("Mixed distributions") == 1
