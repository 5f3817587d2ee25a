"""What release 0.1.0 stored still opens, resumes and gives its numbers."""

import shutil

import numpy as np
import pytest
import yaml
from support.releases import RELEASE_0_1 as RELEASE
from support.releases import assert_same_numbers, table
from support.runs import netmfg, policies, rows, sets

from netmfg_ros import load_settings, simulate, write_report
from netmfg_ros.bags.repair import repair
from netmfg_ros.cli.main import main
from netmfg_ros.experiments.study import load_study
from netmfg_ros.report.recording import load_recording

AS_TYPED = ["demo", *sets(robots=3, iterations=6, radius=0.5)]


def assert_as_finished(folder):
    assert_same_numbers(table(folder / "metrics.csv"), table(RELEASE / "finished/metrics.csv"))
    np.testing.assert_allclose(policies(folder), policies(RELEASE / "finished"), atol=1e-9)


@pytest.fixture
def copy(tmp_path):
    return lambda name: shutil.copytree(RELEASE / name, tmp_path / name)


@pytest.mark.parametrize("run", sorted((RELEASE / "numbers").iterdir()), ids=lambda run: run.name)
def test_a_stored_config_gives_its_numbers(run, tmp_path):
    simulate(load_settings(run / "config.yaml"), out=tmp_path)
    assert_same_numbers(table(tmp_path / "metrics.csv"), table(run / "metrics.csv"))


def test_the_paper_preset_gives_its_numbers(tmp_path):
    simulate(load_settings("paper", iterations=3), out=tmp_path)
    stored = table(RELEASE / "numbers/paper/metrics.csv")
    assert_same_numbers(table(tmp_path / "metrics.csv"), stored)


@pytest.mark.parametrize("name", ["finished", "finished_fleet"])
@pytest.mark.parametrize("part", [".", "bag"])
def test_a_finished_run_and_its_bag_open_whole(name, part, tmp_path):
    run = load_recording(RELEASE / name / part)
    assert run.rows == rows(RELEASE / name) and not run.notes
    np.testing.assert_array_equal(run.policies, policies(RELEASE / name))
    assert len(run.frames.frames()[0]) == run.rows[-1]["steps"]
    page = write_report(RELEASE / name / part, tmp_path / "page.html").read_text()
    assert f"{run.rows[-1]['mean_reward']:.3f}" in page
    assert ("Driven paths" in page) == (name == "finished_fleet")


def test_a_bag_can_be_repaired(tmp_path):
    repaired, _ = repair(RELEASE / "finished/bag", tmp_path / "bag")
    assert load_recording(repaired).rows == rows(RELEASE / "finished")


def test_stored_policies_start_a_run():
    settings = load_settings("demo", robots=3, learn=False, initial_policy=RELEASE / "finished")
    np.testing.assert_array_equal(simulate(settings).policies, policies(RELEASE / "finished"))


@pytest.mark.parametrize("from_its_config", [True, False])
def test_a_headless_run_resumes(copy, from_its_config):
    run = copy("interrupted_headless")
    config = [str(run / "config.yaml")] if from_its_config else AS_TYPED
    assert len(rows(run)) == 3
    assert main(["simulate", *config, "--out", str(run), "--resume"]) == 0
    assert_as_finished(run)


@pytest.mark.dds
def test_a_run_on_ros_resumes_from_its_agents_checkpoints(copy):
    run = copy("interrupted_agents")
    said = netmfg("swarm", *AS_TYPED, "--out", run, "--resume").stderr
    assert "resuming from" in said and "other numbers" not in said
    assert_as_finished(run)


def test_a_half_done_sweep_does_only_the_rest(copy):
    out = copy("sweep")
    done = netmfg("experiment", RELEASE / "sweep.yaml", "--out", out, "--jobs", 1)
    assert "2/4 trials" in done.stdout.splitlines()[1]
    now, then = table(out / "results.csv"), table(RELEASE / "sweep_results.csv")
    assert [row.pop("case") for row in now] == [row.pop("case") for row in then]
    assert_same_numbers(now, then)


@pytest.mark.parametrize("name", ["demo", "fast", "paper", "arena", "turtlebot3", "motion_capture"])
def test_a_config_or_fleet_file_says_what_it_said(name):
    written = yaml.safe_load((path := RELEASE / f"files/{name}.yaml").read_text())
    written = written.get("settings", written)
    read = load_settings(path).as_dict()
    assert {key: read[key] for key in written} == written


@pytest.mark.parametrize(("name", "trials"), [("standard", 240), ("few_moves", 180)])
def test_a_sweep_file_asks_for_the_same_trials(name, trials):
    study = load_study(str(RELEASE / f"files/{name}.yaml"), overrides={}, axes={}, seeds=None)
    assert len(study.trials) == trials
