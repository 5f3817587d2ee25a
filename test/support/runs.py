"""Running the command, and comparing what it leaves."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from netmfg_ros.storage.run_folder import RunFolder
from netmfg_ros.world.task_schedule import TaskSchedule

ROOT = Path(__file__).parents[2]
BEACON = f"{ROOT}/examples/beacon.py:Beacon"
GAMES = f"{ROOT}/benchmarks/games.py"
NETMFG = [sys.executable, "-m", "netmfg_ros"]


def sets(**settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


def netmfg(*arguments, expect=0, **options):
    done = subprocess.run(
        [*NETMFG, *map(str, arguments)], capture_output=True, text=True, timeout=400, **options
    )
    assert done.returncode == expect, f"exit code {done.returncode}\n{done.stdout}{done.stderr}"
    assert "Traceback" not in done.stderr
    return done


def wait_for(condition, what, seconds=120, pause=0.1):
    until = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < until, f"gave up waiting for {what() if callable(what) else what}"
        time.sleep(pause)
    return result


def rows(folder):
    return RunFolder(folder).rows()


def policies(folder):
    with np.load(folder / "policies.npz") as stored:
        return stored["policies"]


def assert_same_run(one, other):
    assert (one / "metrics.csv").read_text() == (other / "metrics.csv").read_text()
    with np.load(one / "policies.npz") as first, np.load(other / "policies.npz") as second:
        assert first.files == second.files
        for name in first.files:
            np.testing.assert_array_equal(first[name], second[name], err_msg=name)


def assert_learnt(folder, iterations):
    """Check that a run went to its end and gathered. One stray robot may spoil one iteration."""
    table = rows(folder)
    assert table[-1]["iteration"] == iterations - 1
    assert np.median([row["mean_reward"] for row in table[-5:]]) >= 0.9


def rules_of(settings):
    return TaskSchedule(settings).rules[0]
