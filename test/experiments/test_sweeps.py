import csv
import json
import os
import py_compile
import shutil
import sys

import pytest
from support.processes import Running
from support.runs import NETMFG, ROOT, netmfg, wait_for

from netmfg_ros import InputError, load_settings, simulate
from netmfg_ros.common.version import VERSION
from netmfg_ros.experiments.study import PAPER_STUDIES, load_study
from netmfg_ros.experiments.workers import run_trial

SWEEP = """\
title: <b>$x_$ & co</b>
seeds: 2
settings: {preset: demo, iterations: 3, game: "beacon.py:Beacon"}
cases:
  - {name: =alone, architecture: independent}
  - {name: networked, vary: {radius: [0.3, 1]}}
"""


@pytest.fixture
def sweep(tmp_path):
    (folder := tmp_path / "mes essais é").mkdir()
    shutil.copy(ROOT / "examples/beacon.py", folder)
    (folder / "sweep.yaml").write_text(SWEEP)
    return folder / "sweep.yaml"


def study(name):
    return load_study(str(name), overrides={}, axes={}, seeds=None)


def results(folder):
    with (folder / "results.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", PAPER_STUDIES)
def test_each_paper_study_covers_games_architectures_radii_and_scores(name):
    settings = [trial.settings for trial in study(name).trials if trial.settings.seed == 0]
    assert len(settings) == 2 * (2 + 5 * 2)
    networked = {(s.game, s.score, s.radius) for s in settings if s.architecture == "networked"}
    assert len(networked) == 20


def test_a_sweep_equals_single_runs_and_keeps_text_as_text(sweep, tmp_path):
    output = netmfg("experiment", sweep, "--out", tmp_path / "out").stdout
    assert "6/6 trials" in output and "left" in output
    table = results(tmp_path / "out")
    assert len(table) == 6 * 3 and table[0]["case"] == "'=alone"
    game = f"{sweep.parent}/beacon.py:Beacon"
    single = simulate(load_settings("demo", iterations=3, game=game, radius=0.3, seed=1))
    found = [float(r["average_return"]) for r in table if (r["radius"], r["seed"]) == ("0.3", "1")]
    assert found == single.metrics["average_return"].tolist()
    page = (tmp_path / "out/report.html").read_text()
    assert "&lt;b&gt;$x_$ &amp; co" in page and "<b>$" not in page
    assert len(list(tmp_path.glob("out/figure_*.png"))) == 1

    refused = netmfg("experiment", sweep, "--set", "slip=0.1", "--out", tmp_path / "out", expect=2)
    assert "not part of this sweep" in refused.stderr
    assert results(tmp_path / "out") == table


def test_a_changed_module_game_is_not_served_from_old_trials(tmp_path):
    (tmp_path / "s.yaml").write_text("settings: {preset: demo, iterations: 1, game: 'mine:Flat'}")
    arguments = ["experiment", tmp_path / "s.yaml", "--jobs", 1, "--out", tmp_path / "out"]

    def run(reward, *flags, expect=0):
        (tmp_path / "mine.py").write_text(
            "import netmfg_ros\nclass Flat(netmfg_ros.Game):\n"
            f"    def reward(self, share, robots): return share * 0 + {reward}\n"
        )
        netmfg(*arguments, *flags, expect=expect, env=os.environ | {"PYTHONPATH": str(tmp_path)})
        return float(results(tmp_path / "out")[0]["mean_reward"])

    assert run(0.5) == run(0.75, expect=2) == 0.5
    assert run(0.75, "--overwrite") == 0.75


def test_an_interrupted_sweep_resumes_without_redoing_trials(sweep, tmp_path):
    out = tmp_path / "out"
    arguments = ["experiment", sweep, "--seeds", 6, "--set", "iterations=15", "--out", out]
    running = Running([*NETMFG, *arguments, "--jobs", 1], tmp_path / "log")
    try:
        running.until(lambda: list(out.glob("trials/*.csv")), "a trial")
        running.children()
        running.press_ctrl_c()
        running.finish(expect=130)
        wait_for(lambda: not running.survivors(), "the workers to end")
    finally:
        running.close()
    done = {file: file.stat().st_mtime_ns for file in out.glob("trials/*.csv")}
    assert f"{len(done)}/18 trials" in netmfg(*arguments).stdout
    assert {file: file.stat().st_mtime_ns for file in done} == done
    assert len(results(out)) == 18 * 15


def test_a_killed_worker_loses_no_trial(tmp_path):
    (tmp_path / "game.py").write_text(
        "import multiprocessing, os, pathlib, netmfg_ros\n"
        "mark = pathlib.Path(__file__).with_name('killed')\n"
        "if multiprocessing.parent_process() and not mark.exists():\n"
        "    mark.touch()\n"
        "    os.kill(os.getpid(), 9)\n"
        "class Flat(netmfg_ros.Game):\n"
        "    def reward(self, share, robots): return share\n"
    )
    (tmp_path / "s.yaml").write_text(
        "seeds: 3\nsettings: {preset: demo, iterations: 1, game: 'game.py:Flat'}"
    )
    netmfg("experiment", tmp_path / "s.yaml", "--jobs", 1, "--out", tmp_path / "out")
    assert (tmp_path / "killed").exists() and len(results(tmp_path / "out")) == 3


def test_the_files_that_a_game_reads_travel_with_it_and_count_in_its_key(tmp_path, monkeypatch):
    (home := tmp_path / "games").mkdir()
    (home / "game.py").write_text(
        "import numpy, pathlib, netmfg_ros\n"
        "class Flat(netmfg_ros.Game):\n"
        "    def reward(self, share, robots):\n"
        "        table = pathlib.Path(__file__).parent / '../worth.csv'\n"
        "        return numpy.float32(share * 0 + numpy.loadtxt(table))\n"
    )
    (home / "s.yaml").write_text("settings: {preset: demo, iterations: 1, game: 'game.py:Flat'}")
    trials = []
    for worth in ("0.5", "0.75"):
        (tmp_path / "worth.csv").write_text(worth)
        trials += study(home / "s.yaml").trials
    assert trials[0].key != trials[1].key
    files = trials[0].files
    shutil.rmtree(home)
    monkeypatch.setenv("NETMFG_THREADS", "1")
    table = run_trial(VERSION, trials[0].settings, *files)
    assert next(csv.DictReader(table.splitlines()))["mean_reward"] == "0.5"


def test_the_modules_that_a_game_imports_travel_with_it_and_count_in_its_key(tmp_path, monkeypatch):
    (home := tmp_path / "games").mkdir()
    (home / "game.py").write_text(
        "import netmfg_ros, pay\n"
        "class Flat(netmfg_ros.Game):\n"
        "    def reward(self, share, robots): return share * 0 + pay.WORTH\n"
    )
    (home / "s.yaml").write_text("settings: {preset: demo, iterations: 1, game: 'game.py:Flat'}")
    trials = []
    for worth in ("0.25", "0.75"):
        (home / "pay.py").write_text(f"WORTH = {worth}")
        trials += study(home / "s.yaml").trials
    py_compile.compile(home / "pay.py")  # Python then imports it without opening the source
    assert trials[0].key != trials[1].key == study(home / "s.yaml").trials[0].key
    files = [trial.files for trial in trials]
    shutil.rmtree(home)
    monkeypatch.setenv("NETMFG_THREADS", "1")
    tables = [run_trial(VERSION, trials[0].settings, *each).splitlines() for each in files]
    assert [next(csv.DictReader(table))["mean_reward"] for table in tables] == ["0.25", "0.75"]


@pytest.mark.dds  # it needs none, but starts as many processes
def test_a_dask_cluster_gives_the_same_results_without_the_users_files(sweep, tmp_path):
    pytest.importorskip("distributed")
    # Workers refuse to open anything in the user's folder, as if they had no shared disk.
    (tmp_path / "own_disk.py").write_text(
        "import sys\n"
        "def refuse(event, arguments):\n"
        "    if event == 'open' and 'mes essais' in str(arguments[0]):\n"
        "        raise FileNotFoundError(arguments[0])\n"
        "sys.addaudithook(refuse)\n"
    )
    dask, card = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    cluster = [
        Running([*dask, "scheduler", *local, "--port", 0, "--scheduler-file", card], tmp_path / "s")
    ]
    try:
        cluster[0].until(lambda: card.exists() and card.read_text().endswith("}"), "the scheduler")
        address = json.loads(card.read_text())["address"]
        worker = [*dask, "worker", address, *local, "--nthreads", 1, "--no-nanny"]
        worker += ["--preload", tmp_path / "own_disk.py", "--local-directory", tmp_path]
        cluster += [Running(worker, tmp_path / f"w{number}") for number in range(2)]
        netmfg("experiment", sweep, "--scheduler", address, "--out", sweep.parent / "dask")

        for name, setup in {
            "9.9": "import netmfg_ros.common.version as v\nv.VERSION = '9.9'",
            "none": "import sys\nsys.modules['netmfg_ros'] = None",
        }.items():
            (tmp_path / "other.py").write_text(setup)
            cluster.append(Running([*worker, "--preload", tmp_path / "other.py"], tmp_path / name))
            cluster[-1].until_printed("Registered to")
        refusal = netmfg(
            "experiment", sweep, "--scheduler", address, "--out", tmp_path / "no", expect=1
        )
        assert " has 9.9" in refusal.stderr and " has none" in refusal.stderr
    finally:
        for process in cluster:
            process.close()
    netmfg("experiment", sweep, "--out", tmp_path / "local")
    assert results(sweep.parent / "dask") == results(tmp_path / "local")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sedes: 3", "Did you mean 'seeds'"),
        ("vary: {raduis: [1]}", "Did you mean 'radius'"),
        ("vary: {radius: [0.2, 7]}", "from 0 to 1"),
        ("vary: {radius: []}", "no values"),
        ("settings: {seed: 1}", "takes 'seeds'"),
        ("cases: [central]", "must be 'key: value' pairs"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_line(tmp_path, line, cause):
    (tmp_path / "s.yaml").write_text(f"title: t\n{line}\n")
    with pytest.raises(InputError, match=f"s.yaml:2: .*{cause}"):
        study(tmp_path / "s.yaml")


def test_a_sweep_saved_on_windows_is_the_same_sweep(sweep):
    expected = study(sweep).trials
    sweep.write_bytes(
        SWEEP.replace("seeds: 2", "SEEDS: '2.0'").replace("\n", "\r\n").encode("utf-16")
    )
    assert study(sweep).trials == expected
