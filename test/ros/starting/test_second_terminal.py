"""A second terminal reaches a simulation by doing what it printed, and is told so otherwise."""

import subprocess

import pytest
from support.processes import Running, Swarm
from support.runs import NETMFG

from netmfg_ros.ros.starting import second_terminal
from netmfg_ros.storage.run_folder import RunFolder


def test_the_printed_line_leads_to_the_simulation(own, tmp_path, domain):
    swarm = own(Swarm(tmp_path / "l'été $x", robots=2, start_paused=True, record=False))
    echo, step = [*NETMFG, "echo", "world/status", "--once"], [*NETMFG, "world", "step"]

    def run(name, command):
        return own(Running(command, tmp_path / name, ROS_DOMAIN_ID=str(domain)))

    joined = swarm.in_second_terminal(echo)
    lost = run("lost", echo)
    assert "phase" in run("echo", joined).finish()
    assert "step: " in run("step", swarm.in_second_terminal(step)).finish()
    lost.until_printed(rf"runs a simulation \([^)]*\b{swarm.domain}\b.*the 'source' line")


def test_the_script_sets_every_value_as_it_is(tmp_path):
    values = {"CYCLONEDDS_URI": "<a b='$HOME'>\n{`id`}\"</a>", "ROS_STATIC_PEERS": ""}
    line = second_terminal.write_setup_script(RunFolder(tmp_path), values).partition(": ")[2]
    command = ["/bin/bash", "-c", f'{line}; printf "%s|%s" "$CYCLONEDDS_URI" "$ROS_STATIC_PEERS"']
    shown = subprocess.check_output(command, env={"ROS_STATIC_PEERS": "robot", "PATH": ""})
    assert shown.decode() == "|".join(values.values())


@pytest.mark.parametrize(
    ("sourced", "simulations", "cause"),
    [
        (False, [], "Is the swarm running, with this ROS_DOMAIN_ID"),
        (False, [5], "This host runs a simulation (ROS_DOMAIN_ID=5), which talks on 127.0.0.1"),
        (True, [6, 7], "This host runs a simulation (ROS_DOMAIN_ID=6 and 7)"),
        (True, [5], "This terminal is set up for the simulation. Are the name"),
        (True, [], "This terminal is set up for a simulation that is not running"),
    ],
)
def test_silence_is_put_down_to_its_cause(monkeypatch, sourced, simulations, cause):
    monkeypatch.setenv("ROS_DOMAIN_ID", "5")
    monkeypatch.setattr(second_terminal, "simulated_domains", lambda: simulations)
    if not sourced:
        monkeypatch.delenv("ROS_AUTOMATIC_DISCOVERY_RANGE")
    assert second_terminal.why_unreachable().startswith(cause)
