"""A stored run whose numbers may change says that another release wrote it. No other does."""

import shutil

import pytest
from support.releases import RELEASE_0_1, RELEASE_0_2, short
from support.runs import sets

from netmfg_ros import load_settings, read_run, simulate
from netmfg_ros.cli.main import main
from netmfg_ros.common.version import VERSION
from netmfg_ros.storage.checkpoints import release_note_of, save_checkpoint

NOTE = f"was written by release 0.2.0, and this is {VERSION}."
CAMPS = RELEASE_0_2 / "finished/config.yaml"


@pytest.mark.parametrize(
    ("run", "changed", "causes"),
    [
        ("finished", {}, "adoption: camps"),
        ("finished_no_base", {}, "adoption: camps and no base station"),
        ("finished_no_base", {"adoption": "softmax"}, "no base station"),
    ],
)
def test_loading_a_stored_config_names_the_releases_and_the_cause(run, changed, causes, caplog):
    load_settings(config := RELEASE_0_2 / run / "config.yaml", **changed)
    said = f"{config} {NOTE} With {causes}, another release may give other numbers."
    assert caplog.messages == [said]


def test_a_rerun_says_so_once(tmp_path, caplog):
    assert main(["simulate", str(CAMPS), "--out", str(tmp_path)]) == 0
    assert caplog.text.count(NOTE) == 1


def test_a_config_is_known_away_from_its_run(tmp_path, caplog):
    load_settings(shutil.copy(CAMPS, tmp_path / "mine.yaml"))
    assert NOTE in caplog.text


@pytest.mark.parametrize("from_its_config", [True, False])
@pytest.mark.parametrize("name", ["interrupted_headless", "interrupted_headless_no_base"])
def test_a_resume_says_so_once_and_so_does_a_later_rerun(name, from_its_config, tmp_path, caplog):
    run = shutil.copytree(RELEASE_0_2 / name, tmp_path / name)
    typed = ["demo", *sets(**read_run(run).settings.as_dict())]
    config = [str(run / "config.yaml")] if from_its_config else typed
    assert main(["simulate", *config, "--out", str(run), "--resume"]) == 0
    assert caplog.text.count(NOTE) == 1
    load_settings(run / "config.yaml")
    assert caplog.text.count(NOTE) == 2


@pytest.mark.parametrize(
    "config",
    [
        RELEASE_0_1 / "finished/config.yaml",
        RELEASE_0_2 / "numbers/liars/config.yaml",
        RELEASE_0_2 / "files/fast.yaml",
        RELEASE_0_2 / "files/every_key.yaml",
    ],
    ids=short,
)
def test_the_papers_rule_and_written_configs_need_no_note(config, caplog):
    load_settings(config)
    assert not caplog.messages


def test_this_releases_own_runs_need_no_note_and_a_later_ones_do(tmp_path, caplog):
    simulate(load_settings("demo", iterations=1), out=tmp_path / "run")
    load_settings(stored := tmp_path / "run/config.yaml")
    load_settings(copied := shutil.copy(stored, tmp_path / "config.yaml"))
    assert not caplog.messages
    copied.write_text(stored.read_text().replace(f"netmfg_ros {VERSION}", "netmfg_ros 9.9.0"))
    load_settings(copied)
    assert "was written by release 9.9.0" in caplog.text


def test_a_checkpoint_tells_its_release(tmp_path):
    settings = load_settings("demo")
    save_checkpoint(tmp_path / "robot_0.npz", settings, {})
    assert not release_note_of(tmp_path / "robot_0.npz", settings)
    old = RELEASE_0_2 / "interrupted_agents/checkpoints/robot_0.npz"
    assert NOTE in release_note_of(old, settings)
