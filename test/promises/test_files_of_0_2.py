"""What release 0.2.0 stored still opens, reports, resumes and reruns."""

import shutil

import numpy as np
import pytest
import yaml
from rosbags.highlevel import AnyReader
from support.bags import decode_all
from support.releases import RELEASE_0_2 as RELEASE
from support.releases import assert_same_numbers, short, table
from support.runs import netmfg, policies, rows

from netmfg_ros import load_settings, read_run, simulate, write_report
from netmfg_ros.bags.repair import repair
from netmfg_ros.cli.main import main
from netmfg_ros.common.version import VERSION
from netmfg_ros.experiments.study import load_study
from netmfg_ros.learning.learner import Learner
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.report.gaps import metric_gaps, step_gaps
from netmfg_ros.report.recording import load_recording
from netmfg_ros.storage.checkpoints import load_checkpoint

RUNS = sorted(config.parent for config in RELEASE.glob("*/config.yaml"))
BAGS = sorted(RELEASE.glob("*/bag"))
AS_READ = yaml.safe_load((RELEASE / "files_as_read.yaml").read_text())
MODES = ["", "_no_base"]


@pytest.fixture
def copy(tmp_path):
    return lambda name: shutil.copytree(RELEASE / name, tmp_path / name)


def stored(path):
    with np.load(path) as arrays:
        return dict(arrays)


def topics_of(bag):
    with AnyReader([bag]) as reader:
        return {(each.topic, each.msgtype) for each in reader.connections}


def assert_metrics_are_those_of(metrics, run):
    assert list(metrics)[: len(rows(run)[0])] == list(rows(run)[0])
    for name in rows(run)[0]:
        np.testing.assert_array_equal(metrics[name], [row[name] for row in rows(run)], name)


def assert_lacks_only_its_end(read, run):
    """Check that the only notes are those on what an interrupted run never came to."""
    done, schedule, notes = len(rows(run)), Schedule.of(read.settings), []
    if done < schedule.iterations:
        notes = metric_gaps(rows(run), schedule.iterations)
        notes += step_gaps(range(len(read.steps["tick"])), schedule.ticks) * (run / "bag").exists()
    assert read.notes == notes


def assert_went_on(run, then):
    """Check that a resumed run kept its rows, and added the others."""
    now, kept = table(run / "metrics.csv"), table(then / "metrics.csv")
    iterations = yaml.safe_load((then / "config.yaml").read_text())["iterations"]
    assert [int(row["iteration"]) for row in now] == list(range(iterations))
    assert len(kept) < iterations
    assert_same_numbers(now[: len(kept)], kept)
    assert not (run / "checkpoints").exists()


@pytest.mark.parametrize("run", RUNS, ids=short)
def test_a_run_folder_opens_whole(run):
    read, recording = read_run(run), load_recording(run)
    assert_lacks_only_its_end(read, run)
    assert (
        read.settings.as_dict().items() >= yaml.safe_load((run / "config.yaml").read_text()).items()
    )
    assert_metrics_are_those_of(read.metrics, run)
    np.testing.assert_array_equal(read.policies, policies(run))
    np.testing.assert_array_equal(recording.frames.frames()[1], stored(run / "frames.npz")["cells"])
    taken = [
        [r.tick, *pair] for r in recording.adoptions.rounds() for pair in zip(*r[1:], strict=True)
    ]
    assert taken == stored(run / "adoptions.npz")["adoptions"].tolist()
    if read.settings.fleet:
        assert recording.paths
        texts = [row["text"] for row in table(run / "incidents.csv")]
        assert [incident.text for incident in recording.incidents] == texts


@pytest.mark.parametrize("bag", BAGS, ids=short)
def test_a_bag_opens_whole(bag):
    read, recorded = read_run(bag), decode_all(bag)
    assert_lacks_only_its_end(read, bag.parent)
    assert_metrics_are_those_of(read.metrics, bag.parent)
    np.testing.assert_array_equal(read.policies, policies(bag.parent))
    assert len(read.steps["tick"]) == len(recorded["/world/state"]) >= rows(bag.parent)[-1]["steps"]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("finished_no_base/bag", "1 liar"),
        ("finished_fleet/bag", "Driven paths"),
        ("finished_incidents", "its driver is silent"),
    ],
)
def test_a_report_is_made(name, shown, tmp_path):
    page = write_report(RELEASE / name, tmp_path / "page.html").read_text()
    assert shown in page
    assert f"{rows(RELEASE / name.removesuffix('/bag'))[-1]['mean_reward']:.3f}" in page


def test_a_bag_can_be_repaired(tmp_path):
    repaired, _ = repair(RELEASE / "finished_no_base/bag", tmp_path / "bag")
    assert_metrics_are_those_of(read_run(repaired).metrics, RELEASE / "finished_no_base")


@pytest.mark.parametrize("path", sorted(RELEASE.glob("*/checkpoints/*.npz")), ids=short)
def test_a_learner_takes_up_all_that_a_checkpoint_holds(path):
    settings, then = load_settings(path.parents[1] / "config.yaml"), stored(path)
    learner = Learner(settings, then.get("robots", np.arange(settings.robots)))
    learner.restore(load_checkpoint(path, settings))
    others = {"format_version", "settings", "iteration", "cells", "run", "epoch", "robots"}
    for name in then.keys() - others:
        np.testing.assert_array_equal(learner.state()[name], then[name], name)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("kind", ["headless", "fleet"])
def test_a_headless_run_resumes(copy, kind, mode):
    run = copy(f"interrupted_{kind}{mode}")
    assert main(["simulate", str(run / "config.yaml"), "--out", str(run), "--resume"]) == 0
    assert_went_on(run, RELEASE / run.name)


@pytest.mark.dds
@pytest.mark.parametrize("mode", MODES)
def test_a_run_on_ros_resumes_and_records_the_same_topics(copy, mode):
    run = copy(f"interrupted_agents{mode}")
    said = netmfg("swarm", run / "config.yaml", "--out", run, "--resume").stderr
    assert said.count("resuming from") == 2
    for file in ("config.yaml", "robot_0.npz", "robot_2.npz"):
        assert said.count(f"{file} was written by release 0.2.0, and this is {VERSION}.") == 1
    assert_went_on(run, RELEASE / run.name)
    assert topics_of(run / "bag_2") >= topics_of(run / "bag")


@pytest.mark.parametrize("run", sorted(RELEASE.glob("finished*")), ids=short)
def test_a_config_with_camps_runs_again(run):
    moved = {"fleet": RELEASE / "files/lab.yaml"} if run.name == "finished_incidents" else {}
    metrics = simulate(load_settings(run / "config.yaml", **moved)).metrics
    assert metrics["steps"].tolist() == [row["steps"] for row in rows(run)]
    assert metrics.keys() >= rows(run)[0].keys() and np.isfinite(metrics["mean_reward"]).all()


@pytest.mark.parametrize("run", sorted((RELEASE / "numbers").iterdir()), ids=short)
def test_a_config_with_the_papers_rule_gives_its_numbers(run, tmp_path):
    simulate(load_settings(run / "config.yaml"), out=tmp_path)
    assert_same_numbers(table(tmp_path / "metrics.csv"), table(run / "metrics.csv"))


def test_stored_policies_start_a_run():
    run = RELEASE / "finished_no_base"
    settings = load_settings(RELEASE / "finished/config.yaml", learn=False, initial_policy=run)
    np.testing.assert_array_equal(simulate(settings).policies, policies(run))


def test_a_half_done_sweep_does_only_the_rest(copy):
    out = copy("sweep")
    done = netmfg("experiment", RELEASE / "sweep.yaml", "--out", out, "--jobs", 1)
    assert "2/4 trials" in done.stdout.splitlines()[1]
    assert done.stderr.count("written by release 0.2.0") == 1
    now, then = table(out / "results.csv"), table(RELEASE / "sweep_results.csv")
    for labels in ("case", "adoption"):
        assert [row.pop(labels) for row in now] == [row.pop(labels) for row in then]
    assert_same_numbers(now[:-3], then[:-3])  # all but the trial with camps that was left to do


@pytest.mark.parametrize("name", AS_READ["configs"])
def test_a_config_or_fleet_file_says_what_it_said(name):
    then, now = AS_READ["configs"][name], load_settings(RELEASE / "files" / name).as_dict()
    assert {key: now[key] for key in then} == then


@pytest.mark.parametrize("name", AS_READ["drawings"])
def test_a_drawing_says_what_it_said_from_its_file_and_by_its_shipped_name(name):
    then, path = AS_READ["drawings"][name], RELEASE / "files/drawings" / name
    size = {key: then[key] for key in ("grid_width", "grid_height")}
    for given in [path] if name in ("ink.png", "table.csv") else [path, path.stem]:
        for key in then.keys() - size.keys():
            assert load_settings(**size, **{key: given}).as_dict()[key] == then[key]


def test_a_sweep_file_asks_for_the_same_trials():
    study = load_study(str(RELEASE / "files/tasks.yaml"), overrides={}, axes={}, seeds=None)
    assert len(study.trials) == AS_READ["sweeps"]["tasks.yaml"]
