"""Runs the tutorials' commands as they are printed."""

import re
import shlex
import subprocess

import numpy as np
import pytest
from support.runs import NETMFG, ROOT, rows

from netmfg_ros import load_settings, read_run


def follow(page, folder):
    blocks = re.findall(r"^```sh\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.S | re.M)
    script = f'netmfg() {{ {shlex.join(NETMFG)} "$@"; }}\n' + "".join(blocks)
    done = subprocess.run(["bash", "-ec", script], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.dds
def test_the_tutorial_from_a_drawing_to_wheels(tmp_path):
    follow("tutorial.md", tmp_path)
    runs = sorted((tmp_path / "runs").iterdir())
    assert len(runs) == 4
    for run in runs:
        assert min(row["misplaced_share"] for row in rows(run)[-3:]) <= 0.05, run.name
    grid, ros, wheels = (tmp_path / "runs" / name for name in ("smile", "ros", "wheels"))
    assert (ros / "metrics.csv").read_text() == (grid / "metrics.csv").read_text()
    tasks = [load_settings(run / "config.yaml") for run in (grid, ros, wheels)]
    assert all((task.shape, task.capacity) == (tasks[0].shape, 1) for task in tasks)
    assert "Each disc is a robot's body" in (wheels / "report.html").read_text()


def test_the_tutorial_from_a_sensor_to_its_peak(tmp_path):
    follow("sensors.md", tmp_path)
    for name in ("grid", "wheels"):
        run = read_run(tmp_path / "runs" / name)
        assert run.distribution[8] > 0.9 and np.nanargmax(run.fields[0]) == 8
