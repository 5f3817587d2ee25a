"""Programs written against a release keep working. Things may be added, and no more."""

import inspect
import operator
import re

import pytest
from support.releases import RELEASE_0_2, RELEASES, interface, promised, short
from support.runs import ROOT, netmfg

import netmfg_ros
from netmfg_ros import load_settings
from netmfg_ros.cli.main import build_parser
from netmfg_ros.experiments.study import STUDIES
from netmfg_ros.games.shipped import SHIPPED
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.stops import Stop
from netmfg_ros.ros import entry
from netmfg_ros.ros.starting import arguments
from netmfg_ros.settings.node_parameters import OWN
from netmfg_ros.settings.schema import FIELDS, PRESETS

LATEST = interface(RELEASE_0_2)


def test_the_public_names():
    assert {getattr(netmfg_ros, name).__name__ for name in netmfg_ros.__all__} >= {
        "Game", "Grid", "InputError", "Result", "Run", "RunError", "Settings",
        "load_settings", "read_run", "simulate", "write_report",
    }  # fmt: skip


@pytest.mark.parametrize("name", LATEST["signatures"])
def test_arguments_keep_their_names_order_and_defaults(name):
    """Later ones may follow, if they have defaults."""
    found = inspect.signature(operator.attrgetter(name)(netmfg_ros)).parameters.values()
    kept = [each.replace(annotation=each.empty) for each in found]
    while str(inspect.Signature(kept)) != LATEST["signatures"][name]:
        assert kept and kept.pop().default is not inspect.Parameter.empty


def test_public_objects_keep_their_attributes():
    grid = netmfg_ros.Grid(2, 1)
    for each in (grid, netmfg_ros.Game(grid, ()), load_settings()):
        assert set(dir(each)) >= set(LATEST["attributes"][type(each).__name__])


@pytest.mark.parametrize(("release", "command", "flags"), promised("commands"), ids=short)
def test_commands_keep_their_flags(release, command, flags):
    (commands,) = (action for action in build_parser()._actions if action.dest == "command")
    actions = commands.choices[command]._actions
    assert {word for a in actions for word in a.option_strings or a.choices or [a.dest]} >= {*flags}


@pytest.mark.parametrize("release", RELEASES, ids=short)
def test_settings_and_node_parameters(release):
    assert set(FIELDS) >= set(interface(release)["settings"])
    assert set(OWN) >= set(interface(release)["node_parameters"])


def test_node_parameters_keep_their_defaults():
    assert {name: OWN[name][0] for name in OWN}.items() >= LATEST["node_parameters"].items()


def test_what_is_shipped_keeps_its_name():
    for kind, names in {"presets": PRESETS, "games": SHIPPED, "studies": STUDIES}.items():
        assert set(names) >= set(LATEST[kind])
    assert all(callable(getattr(entry, node)) for node in LATEST["executables"])


@pytest.mark.parametrize("file", LATEST["launch_arguments"])
def test_launch_arguments(file):
    declared, own = getattr(arguments, file.upper()), LATEST["launch_arguments"][file]
    assert set(declared) >= set(LATEST["settings"])
    assert {name: declared[name][0] for name in own} == own


def test_stop_reasons_keep_their_numbers_and_words():
    now = {number: [stop.name, stop.value] for number, stop in enumerate(Stop, start=1)}
    assert {number: now[number] for number in LATEST["stop_reasons"]} == LATEST["stop_reasons"]


@pytest.mark.parametrize(("release", "name", "digest"), promised("fleet_fingerprints"), ids=short)
def test_a_fleet_file_keeps_its_fingerprint(release, name, digest):
    assert load_fleet(load_settings(release / "files" / name)).digest == digest


def test_the_version_is_one_and_the_same_everywhere(tmp_path):
    version = re.search("<version>(.*)</version>", (ROOT / "package.xml").read_text())[1]
    assert netmfg("--version").stdout == f"netmfg_ros {version}\n"
    netmfg_ros.simulate(load_settings("demo", iterations=1), out=tmp_path)
    assert (tmp_path / "version.txt").read_text() == f"netmfg_ros {version}\n"
