"""What `netmfg swarm` makes of an agent that ends before the run is known to be under way."""

import os
import signal

import psutil
import pytest
from support.runs import wait_for

from netmfg_ros import RunError
from netmfg_ros.ros.starting.plan import Process
from netmfg_ros.ros.starting.starter import Starter


@pytest.fixture
def started(monkeypatch, domain):
    monkeypatch.setenv("ROS_DOMAIN_ID", str(domain))
    told = []
    yield (starter := Starter(told.append)), told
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
