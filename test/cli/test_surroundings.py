"""Commands as people really start them."""

import os
import shlex
import subprocess
import sys

import pytest
from support.runs import NETMFG, rows, sets


def shell(words, ending, **options):
    command = f"set -o pipefail; {shlex.join([*NETMFG, *map(str, words)])} {ending}"
    return subprocess.run(["bash", "-c", command], capture_output=True, text=True, **options)


@pytest.mark.parametrize("ending", [">&-", "<&- >&- 2>&-", "| true", ">/dev/full"])
def test_a_run_goes_on_without_its_output(tmp_path, ending):
    done = shell(["simulate", "demo", "--set", "iterations=3", "--out", tmp_path], ending)
    assert (done.returncode, done.stderr, len(rows(tmp_path))) == (0, "", 3)


def test_output_that_is_the_point_is_not_lost_in_silence():
    full, piped = shell(["check", "demo"], ">/dev/full"), shell(["check", "demo"], "| true")
    assert (full.returncode, full.stderr) == (1, "netmfg: [Errno 28] No space left on device\n")
    assert (piped.returncode, piped.stderr) == (0, "")


def test_kernels_compile_where_no_cache_can_be_written(tmp_path):
    """Files stand where the folders would go, which stops even root."""
    pytest.importorskip("numba")
    for blocked in ("__pycache__", "home"):
        (tmp_path / blocked).touch()
    (tmp_path / "mine.py").write_text(
        "from netmfg_ros.learning.compiling import INT, kernel, written\n"
        "@kernel(written(INT, 1))\n"
        "def clear(values): values[0] = 0\n"
    )
    environment = {k: v for k, v in os.environ.items() if "CACHE" not in k}
    environment["HOME"] = str(tmp_path / "home")
    script = "import mine, numpy; mine.clear(a := numpy.array([1, 2])); print(a)"
    shown = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert shown == b"[0 2]\n"


@pytest.mark.dds
@pytest.mark.parametrize("home", [{}, {"HOME": "/dev/null"}])
def test_a_swarm_runs_with_no_home_and_no_output(tmp_path, home):
    environment = {k: v for k, v in os.environ.items() if "HOME" not in k and "LOG_DIR" not in k}
    words = ["swarm", "demo", *sets(robots=1, iterations=1, record=False), "--out", tmp_path]
    done = shell(words, ">&-", env=environment | home)
    assert (done.returncode, done.stderr, len(rows(tmp_path))) == (0, "", 1)
