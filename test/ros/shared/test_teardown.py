"""No discovery callback may be running when a node's participant is deleted."""

import pytest
from std_msgs.msg import String
from support.probe import Probe
from support.runs import ROOT

from netmfg_ros.common.extras import ros_is_from_wheels
from netmfg_ros.ros.shared.teardown import stop_discovery_callbacks
from netmfg_ros.ros.shared.transport import qos


@pytest.mark.skipif(not ros_is_from_wheels(), reason="only the ROS wheels have the hang")
def test_a_leaving_node_runs_no_discovery_callback_and_is_still_seen_to_leave(own, domain):
    leaving, staying = own(Probe(domain)), own(Probe(domain))
    heard = leaving.collect(String, "/farewell", latched=True)
    stop_discovery_callbacks(leaving.node)

    staying.node.create_publisher(String, "/farewell", qos(1, latched=True)).publish(String())
    leaving.until(lambda: heard, "the message, which shows that DDS has found its publisher")
    assert leaving.node.count_publishers("/farewell") == 0

    staying.until(lambda: staying.node.count_subscribers("/farewell") == 1, "the subscriber")
    leaving.close()
    staying.until(lambda: staying.node.count_subscribers("/farewell") == 0, "it to leave")


def test_every_node_is_ended_in_that_way():
    sources = (ROOT / "netmfg_ros").rglob("*.py")
    assert [file.name for file in sources if "destroy_node(" in file.read_text()] == ["teardown.py"]
