"""What `netmfg swarm` makes of nodes that end too early, slowly or not at all."""

import os
import signal
import sys

import psutil
import pytest
from support.runs import wait_for

from netmfg_ros import RunError
from netmfg_ros.common.shutdown_timeouts import ShutdownTimeouts
from netmfg_ros.ros.starting.plan import Process
from netmfg_ros.ros.starting.starter import Starter

IGNORES_SIGTERM = """
import signal
from netmfg_ros.common.shutdown_timeouts import teardown_limit

signal.signal(signal.SIGTERM, signal.SIG_IGN)
print("may take", teardown_limit(), flush=True)
signal.pause()
"""


class ShortTimeouts(ShutdownTimeouts):
    stopping = 1


@pytest.fixture
def started(monkeypatch, domain):
    monkeypatch.setenv("ROS_DOMAIN_ID", str(domain))
    told = []
    yield (starter := Starter(told.append, ShutdownTimeouts(1))), told
    starter.stop()


def test_a_killed_agent_is_reported_and_left_to_the_world(started):
    starter, told = started
    others = set(psutil.Process().children())
    starter.start(Process("agent", "robot_0", {"config": "demo"}, "robot_0"))
    (agent,) = set(psutil.Process().children()) - others
    os.kill(agent.pid, signal.SIGKILL)
    wait_for(lambda: not starter.poll(under_way=False), "the agent to end")
    assert told == ["lost robot_0: it was killed by signal 9"]


def test_an_agent_that_cannot_start_ends_the_run(started):
    starter, _ = started
    starter.start(Process("agent", "robot_0", {"config": "absent.yaml"}, "robot_0"))
    with pytest.raises(RunError, match="lost robot_0: it failed with exit code 2"):
        wait_for(lambda: not starter.poll(under_way=False), "the agent to end")


@pytest.mark.parametrize(("nodes", "seconds"), [(3, 11), (42, 50)])
def test_a_node_is_given_time_by_the_number_of_nodes_and_killed_if_it_will_not_stop(
    monkeypatch, nodes, seconds
):
    monkeypatch.setattr(
        f"{Starter.__module__}.command", lambda _: [sys.executable, "-c", IGNORES_SIGTERM]
    )
    told = []
    starter = Starter(told.append, ShortTimeouts(nodes))
    try:
        starter.start(Process("agent", "robot_0", {}))
        wait_for(lambda: starter.poll(under_way=True) and told, "the node to start")
    finally:
        starter.stop()
    assert told == [f"may take {seconds}", "robot_0 did not stop in 1 s; killing it"]


@pytest.mark.parametrize("nodes", [1, 100])
def test_a_hung_node_can_say_where_before_its_launcher_kills_it(nodes):
    assert ShutdownTimeouts(nodes).stopping >= ShutdownTimeouts(nodes).teardown + 5
