"""A simulation stays on this host under every middleware, or does not start."""

import dataclasses
import sys
from xml.etree import ElementTree

import pytest
from support.processes import Running, node_command
from support.runs import netmfg

from netmfg_ros import load_settings
from netmfg_ros.ros.starting.middleware import (
    PROFILE_VARIABLES,
    is_on_loopback,
    loopback_environment,
    sized_profile,
)
from netmfg_ros.ros.starting.network import deployment_environment
from netmfg_ros.storage.run_folder import LOOPBACK_PROFILE


@pytest.mark.parametrize("name", ["rmw_zenoh_cpp", "rmw_connextdds"])
def test_a_middleware_that_cannot_be_confined_is_refused(monkeypatch, tmp_path, name):
    monkeypatch.setenv("RMW_IMPLEMENTATION", name)
    refusal = netmfg("swarm", "arena", "--out", tmp_path / "run", expect=2).stderr
    assert name in refusal and "RMW_IMPLEMENTATION=rmw_fastrtps_cpp" in refusal
    assert not (tmp_path / "run").exists()


def test_cyclone_gets_a_profile_in_place_of_the_users(monkeypatch):
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_cyclonedds_cpp")
    monkeypatch.setenv("CYCLONEDDS_URI", "<Discovery><Peers><Peer Address='robot'/></Peers>")
    elements = list(ElementTree.fromstring(loopback_environment()["CYCLONEDDS_URI"]).iter())
    assert {v for e in elements for k, v in e.items() if k.lower() == "address"} == {"127.0.0.1"}
    assert [e.text for e in elements if e.tag.endswith("AllowMulticast")] == ["false"]


def test_other_ways_out_are_closed_and_humble_gets_its_own_variable(monkeypatch):
    closed = loopback_environment()
    assert closed["ROS2_EASY_MODE"] == closed["ROS_STATIC_PEERS"] == ""
    monkeypatch.setenv("ROS_DISTRO", "humble")
    humble = loopback_environment()
    assert humble["ROS_LOCALHOST_ONLY"] == "1"
    assert humble["FASTRTPS_DEFAULT_PROFILES_FILE"].endswith("loopback_fastdds2.xml")


def test_a_node_behind_a_prefix_that_forks_ends_with_its_launcher(own, tmp_path, domain):
    launcher = own(Running([sys.executable, "-c", "import time; time.sleep(600)"], tmp_path / "l"))
    command = ["timeout", 600, *node_command("world", config="demo", start_timeout=0)]
    following = {"NETMFG_PARENT": str(launcher.handle.pid), "ROS_DOMAIN_ID": str(domain)}
    world = own(Running(command, tmp_path / "log", **following))
    world.until_printed("waiting at tick 0")
    assert world.handle.poll() is None
    launcher.handle.kill()
    world.finish()


def test_a_simulations_profile_looks_for_as_many_nodes_as_it_has(tmp_path, monkeypatch):
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_fastrtps_cpp")
    copy = tmp_path / LOOPBACK_PROFILE
    for processes, ports in ((18, 30), (115, 120)):
        environment = sized_profile(loopback_environment(), processes, copy)
        assert f"<maxInitialPeersRange>{ports}<" in copy.read_text()
    assert str(copy) in environment.values() and "127.0.0.1" in copy.read_text()
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert is_on_loopback()


@pytest.mark.parametrize("distribution", ["jazzy", "kilted"])
@pytest.mark.parametrize(("robots", "period", "lease"), [(2, 1, 20), (5, 5, 20), (11, 20, 60)])
def test_a_small_fleet_announces_itself_more_often(
    monkeypatch, distribution, robots, period, lease
):
    monkeypatch.setenv("ROS_DISTRO", distribution)
    for name in PROFILE_VARIABLES:
        monkeypatch.delenv(name)
    settings = dataclasses.replace(load_settings("arena"), robots=robots)
    [profile] = filter(None, deployment_environment(settings).values())
    found = ElementTree.parse(profile)
    assert found.findtext(".//{*}leaseAnnouncement/{*}sec") == str(period)
    assert found.findtext(".//{*}leaseDuration/{*}sec") == str(lease)


def test_a_users_own_profile_is_left_alone(monkeypatch):
    monkeypatch.setenv(PROFILE_VARIABLES[0], "mine.xml")
    assert deployment_environment(load_settings("arena")) == {}
