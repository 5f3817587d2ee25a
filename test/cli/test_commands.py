import os
import pty
import re
import signal
import subprocess
import sys

import psutil
import pytest
import yaml
from support.processes import Running
from support.runs import NETMFG, ROOT, assert_same_run, netmfg, rows, sets, wait_for

from netmfg_ros import load_settings, simulate
from netmfg_ros.cli.live_view import View
from netmfg_ros.cli.main import main


def test_check_prints_flat_settings(capsys):
    assert main(["check", "paper", "--set", "Radius=2e-1", "--set", "game='TARGET'"]) == 0
    printed = yaml.safe_load(capsys.readouterr().out)
    assert (printed["radius"], printed["game"], printed["replay_passes"]) == (0.2, "target", 100)


def test_check_describes_a_fleet_in_comments(capsys):
    assert main(["check", f"{ROOT}/config/fleets/turtlebot3.yaml"]) == 0
    printed = capsys.readouterr().out
    assert yaml.safe_load(printed)["robots"] == 3
    assert "# robot_1 starts at (2.50, 0.50) m" in printed and "TwistStamped on tb3_1/" in printed


def test_check_estimates_the_traffic_which_a_short_radius_lowers(capsys):
    words = ["robots=16", "radius=0.15", "base_station=false", "tick_rate=5"]
    assert main(["check", "fast", *(f"--set={word}" for word in words)]) == 0
    spread, gathered = map(float, re.findall(r"([0-9.]+) Mbit/s", capsys.readouterr().out))
    assert 1 < spread < gathered / 2 < 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["check", "fsat"], "Did you mean 'fast'"),
        (["check", "fast", "--set", "game=mine.py"], "FILE.py:Class"),
        (["check", f"{ROOT}/config/experiments/growth.yaml"], "is a sweep"),
        (["check", "~lab.yaml"], "no such file"),
        (["check", "fast", "--set", "radius"], "KEY=VALUE"),
        (["simulate", "fast", "--set", "game=absent.py:G"], "cannot load game"),
        (["simulate", "fast", "--resume"], "no run to resume"),
        (["swarm", "arena", "--set", "robots=12"], "Use a cell size of at least 1.21 m"),
        (["experiment", "standrad"], "Did you mean 'standard'"),
        (["doctor", "demo"], "needs a fleet file"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(capsys, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_a_run_is_never_overwritten_unasked(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    short = ["demo", "--set", "iterations=2"]
    assert main(["simulate", *short]) == main(["simulate", *short]) == 0
    first, _ = sorted(tmp_path.glob("runs/*"))
    (first / "notes.txt").write_text("mine")
    before = (first / "metrics.csv").read_text()
    again = [*short, "--set", "seed=1", "--out", str(first)]
    assert main(["simulate", *again]) == main(["simulate", *again, "--resume"]) == 2
    assert "already holds a run" in netmfg("swarm", *again, expect=2).stderr
    assert "seed is 1, not 0" in capsys.readouterr().err
    assert (first / "metrics.csv").read_text() == before
    assert main(["simulate", *again, "--overwrite"]) == 0
    assert (first / "metrics.csv").read_text() != before and (first / "notes.txt").exists()


def test_overwriting_spares_the_policy_that_the_run_starts_from(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("HOME", str(tmp_path))
    short = ["simulate", "demo", "--set", "iterations=2", "--out=~/a"]
    assert main(short) == main([*short, "--resume"]) == 0
    assert main([*short, "--set", "initial_policy=~/a", "--overwrite"]) == 2
    assert "would delete" in capsys.readouterr().err and (tmp_path / "a/policies.npz").exists()


def test_a_second_signal_does_not_wait_for_the_iteration(tmp_path, own):
    (tmp_path / "stuck.py").write_text(
        "import threading, netmfg_ros\n"
        "from pathlib import Path\n"
        "class Stuck(netmfg_ros.Game):\n"
        "    def reward(self, share, robots):\n"
        "        if Path(__file__).with_name('run').joinpath('metrics.csv').exists():\n"
        "            print('stuck', flush=True)\n"
        "            threading.Event().wait()\n"
        "        return share * 0\n"
    )
    arguments = ["demo", *sets(game=f"{tmp_path}/stuck.py:Stuck"), "--out", tmp_path / "run"]
    running = own(Running([*NETMFG, "simulate", *arguments], tmp_path / "log"))
    running.until_printed("stuck")
    wait_for(lambda: running.handle.terminate() or running.handle.poll() is not None, "the end")
    assert running.handle.returncode in (143, -signal.SIGTERM)


HOLDS_ITSELF = """
import os, pathlib, signal, netmfg_ros
class Holds(netmfg_ros.Game):
    def reward(self, share, robots):
        rows = pathlib.Path(__file__).parent / "a/metrics.csv"
        if "HOLD" in os.environ and rows.exists() and rows.read_text().count("\\n") > 5:
            del os.environ["HOLD"]
            signal.raise_signal(signal.SIGSTOP)
        return share
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_resumed_run_equals_an_unbroken_one(tmp_path, own, number):
    (tmp_path / "holds.py").write_text(HOLDS_ITSELF)
    chosen = {"iterations": 12, "radius": 0.3, "robots": 10, "initial_robots": 6}
    chosen |= {"join_iteration": 8, "game": f"{tmp_path}/holds.py:Holds"}
    arguments = ["simulate", "demo", *sets(**chosen), "--out"]
    running = own(Running([*NETMFG, *arguments, tmp_path / "a"], tmp_path / "log", HOLD="1"))
    process = psutil.Process(running.handle.pid)
    running.until(lambda: process.status() == psutil.STATUS_STOPPED, "it to hold itself")
    assert "still going" in netmfg(*arguments, tmp_path / "a", "--overwrite", expect=2).stderr
    running.handle.send_signal(number)
    running.handle.send_signal(signal.SIGCONT)
    running.finish(expect=130 if number == signal.SIGINT else -9)
    assert not netmfg(*arguments, tmp_path / "a", "--resume").stdout.startswith("iteration 1/")
    simulate(load_settings("demo", **chosen), out=tmp_path / "b")
    assert_same_run(tmp_path / "a", tmp_path / "b")


def test_a_full_disk_gives_a_clear_error_and_leaves_the_rows_readable(tmp_path):
    (disk := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=100k", "tmpfs", disk]
    if os.geteuid() or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs root, to mount a small disk")
    try:
        failed = netmfg("simulate", "demo", "--set", "iterations=5000", "--out", disk, expect=1)
        assert "No space left on device" in failed.stderr
        assert rows(disk)
        netmfg("report", disk, "--out", tmp_path / "page.html")
    finally:
        subprocess.run(["umount", disk], check=True)


@pytest.mark.dds
def test_a_terminal_shows_progress_reward_and_the_grid(tmp_path):
    ours, theirs = pty.openpty()
    command = [*NETMFG, "swarm", "demo", *sets(robots=2, iterations=4), "--out", tmp_path / "run"]
    shown = b""
    with subprocess.Popen(command, stdout=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(theirs)
        with (
            os.fdopen(ours, "rb", buffering=0) as screen,
            pytest.raises(OSError),
        ):  # the end of a pty
            while True:
                shown += screen.read(4096)
    assert process.returncode == 0
    for part in ("step 168/168", "2 robots", "·", "mean_reward"):
        assert part in shown.decode()


def test_a_view_that_heard_nothing_still_shows_the_end(tmp_path):
    simulate(settings := load_settings("demo", iterations=4), out=tmp_path)
    (view := View(settings)).catch_up(rows(tmp_path))
    assert "step 168/168" in view.markup() and "8 robots" in view.markup()


def without(*modules, arguments, setup=""):
    """Run the command as if these packages were not installed."""
    hide = f"import sys; sys.modules.update(dict.fromkeys({modules!r}))\n{setup}\n"
    program = hide + "from netmfg_ros.cli.main import main; sys.exit(main(sys.argv[1:]))"
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("module", "arguments", "remedy"),
    [
        ("matplotlib", ["report", "."], "pip install '.[report]'"),
        ("mcap", ["swarm", "demo"], "pip install '.[bag]'"),
        ("rclpy", ["swarm", "demo"], "pip install '.[kilted]'"),
    ],
)
def test_a_missing_package_gets_an_instruction(monkeypatch, module, arguments, remedy):
    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)
    done = without(module, arguments=arguments)
    assert done.returncode == 1 and remedy in done.stderr and "Traceback" not in done.stderr


def test_a_platform_without_wheels_gets_an_instruction():
    arm = "import platform; platform.machine = lambda: 'aarch64'"
    done = without("rclpy", arguments=["swarm", "demo"], setup=arm)
    assert done.returncode == 1 and "no ROS wheels for Linux on aarch64" in done.stderr


def test_wheels_beside_a_sourced_ros_get_an_instruction(tmp_path):
    pytest.importorskip("ros_wheels_bootstrapper")
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/librcl.so").touch()
    done = netmfg("swarm", "demo", env=os.environ | {"AMENT_PREFIX_PATH": str(tmp_path)}, expect=1)
    assert "Open a shell that does not source ROS" in done.stderr


def test_simulate_needs_no_extra(tmp_path):
    extras = ("rclpy", "numba", "matplotlib", "rich", "mcap", "rosbags", "jinja2")
    done = without(*extras, arguments=["simulate", "fast", *sets(iterations=2), "--out", tmp_path])
    assert done.returncode == 0, done.stderr
    assert len(rows(tmp_path)) == 2
