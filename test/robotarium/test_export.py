"""The exported script runs here against a test bed of our own, with the interface of theirs."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from support.runs import BEACON, netmfg

from netmfg_ros import InputError
from netmfg_ros.report.recording import load_recording
from netmfg_ros.settings.shipped_files import shipped_file
from netmfg_ros.storage.packed_run import pack_run

TEST_BED = """
import sys
import numpy as np

sys.modules.update(dict.fromkeys(["rclpy", "numba", "jinja2", "mcap", "rich", "mujoco"]))


class Robotarium:
    show_figure = False

    def __init__(self, *, number_of_robots, initial_conditions, show_figure, sim_in_real_time):
        self.poses, self.asked, self.nearest = initial_conditions + 0.03, False, np.inf
        self.speeds = np.zeros((2, number_of_robots))

    def get_poses(self):
        assert not self.asked
        self.asked = True
        return self.poses.copy()

    def set_velocities(self, ids, speeds):
        assert (abs(speeds[0]) + 0.055 * abs(speeds[1])).max() <= 0.2
        self.speeds[:, ids] = speeds

    def step(self):
        assert self.asked
        (forward, turn), heading, self.asked = self.speeds, self.poses[2], False
        self.poses += 0.033 * np.array([forward * np.cos(heading), forward * np.sin(heading), turn])
        places = self.poses[0] + 1j * self.poses[1]
        apart = abs(places - places[:, None]) + np.eye(len(places))
        self.nearest = min(self.nearest, apart.min())

    def debug(self):
        package = sys.modules["netmfg_ros"].__file__
        np.savez("end", poses=self.poses, nearest=self.nearest, speeds=self.speeds, code=package)
"""


def fleet_file(folder, **changes):
    fleet = yaml.safe_load(shipped_file("fleets/robotarium.yaml").read_text())
    fleet["arena"] |= {"width": 4, "height": 2, "origin": [0, 0]}
    fleet["settings"] = {"capacity": 1, "iterations": 2, "sample_steps": 12, "evaluation_steps": 2}
    fleet["settings"]["shape"] = "...#\n..##"
    fleet["robots"] = [{"start": [x, y, 0]} for x, y in [(0.13, 0.13), (0.4, 0.4), (0.94, 0.13)]]
    for section, values in changes.items():
        fleet[section] = fleet[section] | values if isinstance(values, dict) else values
    (path := folder / "lab.yaml").write_text(yaml.safe_dump(fleet))
    return path


def upload(folder, *options):
    """Export a run, and run it where the fleet file is gone."""
    netmfg("export", "robotarium", fleet_file(folder), "--out", folder / "up", *options)
    (folder / "lab.yaml").unlink()
    assert len(list((folder / "up").iterdir())) == 2
    (folder / "rps").mkdir()
    (folder / "rps/robotarium.py").write_text(TEST_BED)
    environment = os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, "netmfg_main.py"]
    subprocess.run(command, cwd=folder / "up", env=environment, check=True, timeout=300)
    return np.load(folder / "up/end.npz")


def test_an_exported_run_forms_its_shape_and_gives_a_report(tmp_path):
    with upload(tmp_path) as end:
        x, y = (end["poses"][:2] // 0.27).astype(int)
        assert sorted(4 * y + x) == [2, 3, 7]
        assert end["nearest"] > 0.185 and not end["speeds"].any()
        assert not Path(str(end["code"])).exists(), "it should have used its own copy"
    run = load_recording(results := tmp_path / "up/netmfg_run.npy")
    assert len(run.rows) == 2 and not run.notes and not run.incidents
    assert len(run.paths.tracks()) == 3 and not run.settings.base_station
    netmfg("report", results)
    assert (tmp_path / "up/report.html").is_file()


def test_a_game_of_ones_own_goes_along(tmp_path):
    upload(tmp_path, "--set", f"game={BEACON}", "--set", "shape=", "--set", "iterations=1").close()
    assert load_recording(tmp_path / "up/netmfg_run.npy").rows[0]["mean_reward"] > 0


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"arena": {"origin": [1, 0]}, "robots": [{"start": [1.1, 0.1, 0]}]}, "their floor"),
        ({"driving": {"margin": 0.04}}, "margin must be at least 0.075"),
        ({"defaults": {"base": "holonomic"}}, "differential"),
        ({"defaults": {"max_speed": 0.3}}, "max_speed may be 0.2"),
        ({"robots": [{"start": [0.13, 0.13, 0]}, {"start": [0.4, 0.13, 0]}]}, "0.285 m apart"),
    ],
)
def test_a_fleet_that_they_would_reject_is_refused(tmp_path, changes, cause):
    fleet = fleet_file(tmp_path, **changes)
    assert cause in netmfg("export", "robotarium", fleet, "--out", tmp_path / "up", expect=2).stderr
    assert not (tmp_path / "up").exists()


def test_the_shipped_fleet_is_exported_and_not_overwritten_unasked(tmp_path):
    command = "export", "robotarium", "robotarium", "--out", tmp_path
    netmfg(*command)
    assert "already holds an export" in netmfg(*command, expect=2).stderr


def test_other_arrays_and_damaged_runs_are_refused(tmp_path):
    (tmp_path / "run").mkdir()
    (tmp_path / "run/config.yaml").write_text("robots: 3")
    pack_run(tmp_path / "run", cut := tmp_path / "cut.npy")
    cut.write_bytes(cut.read_bytes()[:-30])
    np.save(tmp_path / "other.npy", np.arange(5))
    for name in ("cut.npy", "other.npy"):
        with pytest.raises(InputError, match="not a whole run"):
            load_recording(tmp_path / name)
