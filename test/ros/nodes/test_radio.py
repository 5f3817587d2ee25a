"""Real packets are lost between network namespaces."""

import pytest
from support import namespaces
from support.processes import Running, node_command
from support.runs import assert_learnt, rows

pytestmark = pytest.mark.skipif(bool(why := namespaces.unavailable()), reason=why)
ROBOTS, ITERATIONS = 3, 12


@pytest.fixture
def hosts():
    with namespaces.Hosts(ROBOTS + 1) as made:
        yield made


def start(own, hosts, folder, **settings):
    def on(host, name, **parameters):
        parameters |= {"config": "demo", "robots": ROBOTS, "iterations": ITERATIONS} | settings
        command = hosts.on(host, node_command(name, start_timeout=250, **parameters))
        return own(Running(command, folder / f"{name}{host}.log", **hosts.environment))

    agents = [on(robot + 1, "agent", namespace=f"robot_{robot}") for robot in range(ROBOTS)]
    return [on(0, "world", wait_for="monitor"), on(0, "monitor", out=folder / "run"), *agents]


@pytest.mark.parametrize("percent", [10, 30])
def test_the_swarm_learns_through_packet_loss(hosts, own, tmp_path, percent):
    hosts.lose(percent)
    world, monitor, *agents = start(own, hosts, tmp_path)
    for node in (world, monitor, *agents):
        node.finish()
    assert_learnt(tmp_path / "run", ITERATIONS)
    assert rows(tmp_path / "run")[-1]["robots"] == ROBOTS
    assert hosts.fragments_sent() == 0


def test_a_partition_heals(hosts, own, tmp_path):
    world, *others = start(own, hosts, tmp_path, deadline=1, tick_rate=40, iterations=20)
    world.until(lambda: rows(tmp_path / "run"), "the first iteration")
    hosts.partition({3})
    world.until(lambda: rows(tmp_path / "run")[-1]["robots"] == 2, "the swarm to shrink")
    hosts.lose(0)
    assert "robot_2 joined" in world.finish()
    for node in others:
        node.finish()
    assert_learnt(tmp_path / "run", 20)
    assert rows(tmp_path / "run")[-1]["robots"] == ROBOTS
