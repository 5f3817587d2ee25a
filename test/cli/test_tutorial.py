"""Runs the tutorial's commands as they are printed."""

import re
import shlex
import subprocess

import pytest
from support.runs import NETMFG, ROOT, rows

from netmfg_ros import load_settings

BLOCKS = re.findall(r"^```sh\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text(), re.S | re.M)


@pytest.mark.dds
def test_the_tutorial_from_a_drawing_to_wheels(tmp_path):
    script = f'netmfg() {{ {shlex.join(NETMFG)} "$@"; }}\n' + "".join(BLOCKS)
    done = subprocess.run(["bash", "-ec", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    runs = sorted((tmp_path / "runs").iterdir())
    assert len(runs) == 4
    for run in runs:
        assert min(row["misplaced_share"] for row in rows(run)[-3:]) <= 0.05, run.name
    grid, ros, wheels = (tmp_path / "runs" / name for name in ("smile", "ros", "wheels"))
    assert (ros / "metrics.csv").read_text() == (grid / "metrics.csv").read_text()
    tasks = [load_settings(run / "config.yaml") for run in (grid, ros, wheels)]
    assert all((task.shape, task.capacity) == (tasks[0].shape, 1) for task in tasks)
    assert "Each disc is a robot's body" in (wheels / "report.html").read_text()
