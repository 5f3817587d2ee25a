"""Programs written against release 0.1.0 keep working. Things may be added, and no more."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest
import yaml
from support.runs import ROOT, netmfg

import netmfg_ros
from netmfg_ros import load_settings
from netmfg_ros.cli.main import build_parser
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.ros.runtime.parameters import OWN
from netmfg_ros.ros.starting import arguments
from netmfg_ros.settings.schema import FIELDS

RELEASE = Path(__file__).with_name("release_0_1")
PROMISED = yaml.safe_load((RELEASE / "interface.yaml").read_text())


def parameters(function):
    """Return a signature without its annotations."""
    found = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in found]))


def test_the_public_names_and_their_arguments():
    assert [getattr(netmfg_ros, name).__name__ for name in netmfg_ros.__all__] == [
        "Game", "Grid", "InputError", "Result", "Run", "RunError", "Settings",
        "load_settings", "read_run", "simulate", "write_report",
    ]  # fmt: skip
    assert parameters(netmfg_ros.load_settings) == "(config='fast', **overrides)"
    assert parameters(netmfg_ros.simulate) == "(settings, *, out=None, overwrite=False)"
    assert parameters(netmfg_ros.write_report) == "(source, out=None, *, run=None)"
    assert parameters(netmfg_ros.Grid) == "(width, height, walls=())"
    assert parameters(netmfg_ros.Game) == "(grid, targets)"
    for method in (netmfg_ros.Game.reward, netmfg_ros.Game.transition):
        assert parameters(method) == "(self, share, robots)"
    fields = [field.name for field in dataclasses.fields(netmfg_ros.Result)]
    assert fields[:4] == ["settings", "metrics", "policies", "distribution"]
    grid = netmfg_ros.Grid(2, 1)
    assert {"width", "height", "cells", "corners", "x", "y", "open", "next_cell"} <= {*dir(grid)}


@pytest.mark.parametrize("command", PROMISED["commands"])
def test_commands_keep_their_flags(command):
    (commands,) = (action for action in build_parser()._actions if action.dest == "command")
    actions = commands.choices[command]._actions
    words = {word for a in actions for word in a.option_strings or a.choices or [a.dest]}
    assert words >= set(PROMISED["commands"][command])


def test_settings_and_node_parameters():
    assert set(FIELDS) >= set(PROMISED["settings"])
    assert set(OWN) >= set(PROMISED["node_parameters"])


@pytest.mark.parametrize(
    ("declared", "own"),
    [
        (arguments.SWARM, {"out": "", "overwrite": "false"}),
        (arguments.WORLD, {"out": "", "overwrite": "false", "use_sim_time": "false"}),
        (arguments.ROBOT, {"robot": "", "checkpoints": "~/.ros/netmfg", "use_sim_time": "false"}),
    ],
)
def test_launch_arguments(declared, own):
    assert set(declared) >= {"config", "namespace", *PROMISED["settings"]}
    own = own | {"resume": "false"}
    assert {name: declared[name][0] for name in own} == own


@pytest.mark.parametrize("name", PROMISED["fleet_fingerprints"])
def test_a_fleet_file_keeps_its_fingerprint(name):
    fleet = load_fleet(load_settings(RELEASE / "files" / name))
    assert fleet.digest == PROMISED["fleet_fingerprints"][name]


def test_the_version_is_one_and_the_same_everywhere(tmp_path):
    version = re.search("<version>(.*)</version>", (ROOT / "package.xml").read_text())[1]
    assert netmfg("--version").stdout == f"netmfg_ros {version}\n"
    netmfg_ros.simulate(load_settings("demo", iterations=1), out=tmp_path)
    assert (tmp_path / "version.txt").read_text() == f"netmfg_ros {version}\n"
