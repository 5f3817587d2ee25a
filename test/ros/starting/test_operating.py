"""Starting, watching and stopping a simulated swarm."""

import functools
import ipaddress
import signal

import psutil
import pytest
import yaml
from rcl_interfaces.srv import DescribeParameters, GetParameters, SetParameters
from rclpy.parameter import Parameter
from std_srvs.srv import Trigger
from support.bags import decode_all, ticks
from support.probe import Probe
from support.processes import Running, Swarm, node_command
from support.runs import assert_same_run, netmfg, policies, rows, sets, wait_for
from visualization_msgs.msg import MarkerArray

from netmfg_ros import load_settings, simulate
from netmfg_ros.settings.schema import FIELDS

ENDLESS = {"robots": 2, "iterations": 10_000, "tick_rate": 200}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_everything_and_keeps_the_results(tmp_path, own, number):
    swarm = own(Swarm(tmp_path / "run", **ENDLESS))
    swarm.until_iteration(2)
    assert len(swarm.children()) == 5
    swarm.handle.send_signal(number)
    swarm.finish(expect=128 + number)
    assert not swarm.survivors()
    assert policies(swarm.out).shape == (2, 16, 5)
    recorded = ticks(decode_all(swarm.out / "bag")["/world/state"])
    assert recorded == list(range(len(recorded))) and len(recorded) >= rows(swarm.out)[-1]["steps"]


def test_ctrl_c_while_nodes_are_still_starting(tmp_path, own):
    swarm = own(Swarm(tmp_path / "run", **ENDLESS))
    swarm.until(lambda: len(swarm.children()) == 5, "the nodes")
    swarm.press_ctrl_c()
    swarm.finish(expect=130)
    assert not swarm.survivors()


def test_nodes_do_not_outlive_a_killed_starter(tmp_path, own):
    swarm = own(Swarm(tmp_path / "run", **ENDLESS))
    swarm.until_iteration(1)
    swarm.children()
    swarm.handle.kill()
    wait_for(lambda: not swarm.survivors(), "the nodes to notice")
    assert (swarm.out / "bag/metadata.yaml").exists()


def test_two_runs_at_once_do_not_hear_each_other(tmp_path, own):
    settings = [{"robots": 2, "iterations": 5, "seed": seed} for seed in (1, 2)]
    swarms = [
        own(Swarm(tmp_path / f"ros{n}", start_paused=True, record=False, **chosen))
        for n, chosen in enumerate(settings)
    ]
    assert swarms[0].domain != swarms[1].domain
    for swarm in swarms:
        own(Probe(swarm.domain)).call(Trigger, "/world/resume")
    for number, swarm in enumerate(swarms):
        swarm.finish()
        simulate(load_settings("demo", **settings[number]), out=tmp_path / f"alone{number}")
        assert_same_run(swarm.out, tmp_path / f"alone{number}")


def test_services_parameters_markers_and_isolation(tmp_path, own):
    swarm = own(Swarm(tmp_path / "run", start_paused=True, robots=2, iterations=10_000))
    probe = own(Probe(swarm.domain))
    statuses, markers = probe.statuses(), probe.collect(MarkerArray, "/markers")

    def reaches(phase, tick=None):
        probe.until(
            lambda: statuses and statuses[-1].phase == phase and tick in (None, statuses[-1].tick),
            f"{phase} at {tick}",
        )

    reaches("paused", 0)
    for tick in (1, 2):
        assert probe.call(Trigger, "/world/step").success
        reaches("paused", tick)

    for node in swarm.children():
        addresses = {link.laddr.ip for link in node.net_connections("udp")}
        assert addresses and all(ipaddress.ip_address(ip).is_loopback for ip in addresses)
    agent = swarm.node("agent", 0)
    assert not any("numba" in area.path or "llvmlite" in area.path for area in agent.memory_maps())

    def hears_only(node, topics):
        if node not in probe.node.get_node_names_and_namespaces():
            return False
        heard = probe.node.get_subscriber_names_and_types_by_node(*node)
        return {name for name, _ in heard} - {"/parameter_events", "/rosout"} == topics

    for node, topics in {
        ("world", "/"): {"/hello", "/actions", "/world/status", "/observers/receipts"},
        ("agent", "/robot_1"): {"/robot_1/observation", "/robot_1/inbox", "/world/status"},
    }.items():
        probe.until(functools.partial(hears_only, node, topics), f"{node} to hear only {topics}")

    request = DescribeParameters.Request(names=list(FIELDS))
    described = probe.call(DescribeParameters, "/robot_0/agent/describe_parameters", request)
    assert [d.description for d in described.descriptors] == [
        field.metadata["about"] for field in FIELDS.values()
    ]
    changes = [Parameter("tick_rate", value=v).to_parameter_msg() for v in (-1.0, 500)]
    request = SetParameters.Request(parameters=changes)
    results = probe.call(SetParameters, "/world/set_parameters", request).results
    assert [result.successful for result in results] == [False, True]

    environment = psutil.Process(agent.pid).environ()
    netmfg("world", "resume", env=environment)
    swarm.until_iteration(2)
    probe.call(Trigger, "/world/pause")
    reaches("paused")
    markers.clear()
    drawn = {m.ns: len(m.points) for m in probe.until(lambda: markers, "markers")[-1].markers}
    assert drawn.pop("policy") > 0
    done = rows(swarm.out)
    latest = netmfg("echo", "metrics/steps", "--once", env=environment).stdout
    assert float(latest.split()[1]) >= done[-1]["steps"]
    (state, _) = yaml.safe_load_all(netmfg("echo", "world/state", "--once", env=environment).stdout)
    assert list(state["rows"][1]) == ["robot", "cell", "action", "reward"]
    assert drawn == {"grid": 20, "occupancy": 16, "robots": 2, "links": 2, "walls": 0}


def test_nodes_by_hand_with_a_namespace_a_remapping_and_a_parameter_file(tmp_path, own, domain):
    (tmp_path / "p.yaml").write_text(
        "/**:\n  ros__parameters:\n    preset: DEMO\n    robots: 2.0\n    radius: 1\n"
        "    iterations: '3'\n    td_rate: 1e-3\n    Record: True\n    wheel_base: 1\n"
        "    start_paused: true\n"
    )
    shared = ["--params-file", tmp_path / "p.yaml"]

    def start(name, namespace, *arguments, **parameters):
        command = node_command(name, *shared, *arguments, namespace=namespace, **parameters)
        log = tmp_path / f"{name}{namespace[-1]}.log"
        return own(Running(command, log, ROS_DOMAIN_ID=str(domain)))

    nodes = [
        start("agent", "lab/robot_0", "-r", "broadcasts:=/radio"),
        start("agent", "lab/robot_1", "-r", "/lab/broadcasts:=/radio"),
        start("recorder", "lab", "-r", "broadcasts:=/radio", out=tmp_path / "run"),
        start("monitor", "lab", out=tmp_path / "run"),
        start("world", "lab", wait_for="both"),
    ]
    probe = own(Probe(domain))
    request = GetParameters.Request(names=["robots", "radius", "td_rate"])
    robots, radius, rate = probe.call(
        GetParameters, "/lab/robot_1/agent/get_parameters", request
    ).values
    assert (robots.integer_value, radius.double_value, rate.double_value) == (2, 1.0, 0.001)
    health = probe.diagnostics()  # where the stock aggregator listens
    probe.until(lambda: {"/lab/world", "/lab/robot_1/agent"} <= health.keys(), "diagnostics")
    probe.call(Trigger, "/lab/world/resume")
    for node in nodes:
        node.finish()
    simulate(load_settings(tmp_path / "p.yaml"), out=tmp_path / "headless")
    assert_same_run(tmp_path / "run", tmp_path / "headless")
    topics = decode_all(tmp_path / "run/bag")
    assert len(topics["/radio"]) == 2 * 3 and len(topics["/lab/world/state"]) == 3 * 42
    netmfg("report", tmp_path / "run/bag")
    view = yaml.safe_load((tmp_path / "run/swarm.rviz").read_text())["Visualization Manager"]
    assert {display["Topic"]["Value"] for display in view["Displays"]} <= topics.keys()
    assert (view["Views"]["Current"]["X"], view["Views"]["Current"]["Scale"]) == (2, 160)


@pytest.mark.parametrize(
    ("name", "parameters", "code", "message"),
    [
        (
            "world",
            {"robots": 2, "start_timeout": 1},
            1,
            "waited 1 s for robot_0, robot_1, recorder",
        ),
        ("agent", {"robot": 0, "start_timeout": 1}, 1, "waited 1 s for the world"),
        ("agent", {}, 2, "which robot is this"),
        ("world", {"raduis": 1}, 2, "Did you mean 'radius'"),
        ("world", {"radius": "0,5"}, 2, "parameter radius: radius: '0,5' has a comma"),
    ],
)
def test_a_node_that_cannot_start_says_why(tmp_path, own, domain, name, parameters, code, message):
    command = node_command(name, config="demo", **parameters)
    assert message in own(Running(command, tmp_path / "log", ROS_DOMAIN_ID=str(domain))).finish(
        code
    )


def test_too_many_processes_are_refused_at_once(tmp_path):
    refused = netmfg(
        "swarm", "fast", *sets(robots_per_process=1), "--out", tmp_path / "a", expect=2
    )
    assert "Set robots_per_process to 3 or more" in refused.stderr
    assert not (tmp_path / "a").exists()
