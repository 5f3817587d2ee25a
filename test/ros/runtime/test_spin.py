"""A node that hangs while it shuts down says where, and is not taken for clean."""

import signal
import sys

from support.processes import Running

from netmfg_ros.ros.starting.plan import Process

# The call holds the interpreter's lock and never returns, like a deadlock inside DDS.
NODE = """
import ctypes
from netmfg_ros.ros.runtime import spin
from netmfg_ros.ros.runtime.node import SwarmNode

class Stuck(SwarmNode):
    def destroy_node(self):
        while True:
            ctypes.PyDLL(None).pause()

spin.spin(lambda: Stuck("stuck"), lambda: True)
"""


def test_a_hung_node_prints_where_it_stands_and_ends(own, tmp_path, domain):
    environment = {"ROS_DOMAIN_ID": str(domain), "NETMFG_TEARDOWN": "1"}
    node = own(Running([sys.executable, "-c", NODE], tmp_path / "log", **environment))
    output = node.finish(expect=-signal.SIGALRM)
    assert "line 9 in destroy_node" in output and "in spin" in output


def test_launchers_tell_of_it_and_do_not_start_it_again():
    news, successor = Process("world", "world", {}, restarts_left=3).after_exit(-signal.SIGALRM)
    assert "hung while shutting down" in news and successor is None
