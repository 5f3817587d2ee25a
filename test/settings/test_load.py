import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from support.runs import ROOT

from netmfg_ros import InputError, load_settings
from netmfg_ros.settings.load import settings_from_text
from netmfg_ros.settings.schema import FIELDS, PRESETS

PLAIN = "# café\nrobots: 8\nradius: 1.0\ntd_rate: 0.001\ngame: target\nrecord: false\n"


def load(tmp_path, content):
    path = tmp_path / "réglages d'été.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_settings(path)


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("0.001", "1e-3"),
        PLAIN.replace("1.0", "1").replace("8", "8.0"),
        PLAIN.replace("8", '"8"').replace("0.001", "'1E-3'"),
        PLAIN.upper(),
        PLAIN.replace(" ", "\xa0"),
        PLAIN.replace("false", "No"),
        "---\n" + PLAIN + "...\n",
        "/**:\n  ros__parameters:\n" + "".join(f"    {line}\n" for line in PLAIN.splitlines()),
    ],
)
def test_files_as_people_write_them(tmp_path, content):
    expected = load_settings(robots=8, radius=1.0, td_rate=0.001, game="target", record=False)
    assert load(tmp_path, content).as_yaml() == expected.as_yaml()


@pytest.mark.parametrize(
    ("second_line", "cause"),
    [
        ("raduis: 1", "unknown setting 'raduis'. Did you mean 'radius'"),
        ("Seed: 2", "'seed' is repeated"),
        ("radius: 0,5", "has a comma"),
        ("\tradius: 1", "tab"),
        ("radius: 1.5", "from 0 to 1"),
        ("radius: .nan", "must be a number"),
        ("radius:", "must be a number"),
        ("robots: 8.5", "whole number"),
        ("robots: 1e9", "from 1 to 100000"),
        ("robots: [1, 2]", "takes one value"),
        ("learner: modle", "Did you mean 'model'"),
        ("record: maybe", "true or false"),
        ("temperature: -1", "from 0"),
        ("walls: [64]", "cells run from 0 to 63"),
        ("initial_robots: 300", "more than robots"),
        ("initial_robots: 50", "join_iteration must be"),
        ("evaluation_steps: 0", "at least 1"),
        ("td_offset: 2", "at least 21"),
        ("grid_width: 256\ngrid_height: 256", "limit is 16384"),
        ("robots: 100000\ngrid_width: 256", "GiB of memory"),
        ("format_version: 3\nfuture_key: 1", "needs a newer"),
        ("walls: " + "[" * 5000, "nested more than"),
        ("walls: &a [*a]", "no finished anchor"),
        ("game: !!python/object/apply:os.getcwd []", "takes one value"),
        ("game: \x07", "control character"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(tmp_path, second_line, cause):
    with pytest.raises(InputError, match=f"été.yaml:2: .*{cause}"):
        load(tmp_path, f"seed: 1\n{second_line}\n")


def test_a_legacy_code_page_in_a_value_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match=r":1: .*not UTF-8"):
        load(tmp_path, "initial_policy: café".encode("cp1252"))


def test_an_empty_file_is_not_taken_for_the_defaults(tmp_path):
    with pytest.raises(InputError, match="is empty"):
        load(tmp_path, "# nothing\n")


def test_huge_files_and_alias_bombs_are_refused(tmp_path):
    with pytest.raises(InputError, match="larger than the limit"):
        load(tmp_path, "#" * 300_000)
    levels = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12))
    with pytest.raises(InputError, match="once aliases are expanded"):
        load(tmp_path, "a0: &a0 x\n" + levels)


def test_the_preset_fills_in_and_overrides_win(tmp_path):
    (tmp_path / "a.yaml").write_text("preset: paper\nrobots: 9\nseed: 4\n")
    settings = load_settings(tmp_path / "a.yaml", seed=5)
    assert (settings.learner, settings.robots, settings.seed) == ("replay", 9, 5)


def test_paths_start_from_the_file_that_names_them(tmp_path):
    assert load(tmp_path, "game: my game.py:G").game == f"{tmp_path}/my game.py:G"


@pytest.mark.parametrize("preset", PRESETS)
def test_resolved_settings_are_flat_and_read_back_the_same(tmp_path, preset):
    settings = load_settings(preset, td_rate=1e-7, targets=[2, 1])
    assert load(tmp_path, settings.as_yaml()) == settings
    assert not any(isinstance(v, list | dict) for v in yaml.safe_load(settings.as_yaml()).values())


@given(st.sampled_from(list(FIELDS)), st.text(max_size=12) | st.floats().map(str))
def test_any_value_is_read_or_refused_cleanly(key, value):
    try:
        settings = settings_from_text(f"{key}: {value}", "text")
    except InputError as error:
        assert str(error).startswith("text:")
    else:
        assert settings_from_text(settings.as_yaml(), "again") == settings


def test_the_manual_lists_every_setting():
    manual = (ROOT / "docs/settings.md").read_text()
    assert [name for name in FIELDS if f"`{name}`" not in manual] == []
