"""The advice for a missing extra suits the way in which the package was installed."""

import re
import sys

import pytest
from support.runs import ROOT

from netmfg_ros import RunError
from netmfg_ros.common import extras


@pytest.fixture
def advice(monkeypatch, tmp_path):
    marker = tmp_path / "share/ament_index/resource_index/packages/netmfg_ros"
    marker.parent.mkdir(parents=True)
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    monkeypatch.setattr(extras, "available", lambda _: False)
    monkeypatch.setattr(sys, "executable", "python3")

    def given(*modules, colcon=True, venv=False):
        if colcon:
            marker.touch()
        monkeypatch.setattr(sys, "base_prefix", "/elsewhere" if venv else sys.prefix)
        with pytest.raises(RunError) as raised:
            extras.require("this", *modules)
        return str(raised.value).partition(": ")[2]

    return given


@pytest.mark.parametrize("module", ["mcap", "rosbags", "PIL", "matplotlib", "jinja2", "rich"])
def test_a_colcon_install_is_sent_to_the_manuals_rosdep_line(advice, module):
    assert advice(module) in (ROOT / "docs/installation.md").read_text().splitlines()
    assert re.search(f"OPERATOR == 1.*{module.lower()}", (ROOT / "package.xml").read_text())


def test_that_line_also_lets_humble_play_a_bag():
    assert '== 1">rosbag2_storage_mcap<' in (ROOT / "package.xml").read_text()


def test_what_rosdep_lacks_comes_from_a_pip_that_will_not_refuse(advice):
    expected = "PIP_BREAK_SYSTEM_PACKAGES=1 python3 -m pip install --user 'dask[distributed]'"
    assert advice("distributed") == expected


def test_a_workspace_in_a_virtual_environment_gets_the_libraries_alone(advice):
    assert advice("PIL", "mcap", venv=True) == "python3 -m pip install pillow mcap"


def test_a_pip_install_beside_a_sourced_ros_gets_the_extra(advice):
    assert advice("mcap", "rosbags", colcon=False) == "pip install '.[bag]'"
