"""Whatever a bag or a run folder lacks is named by `read_run` and in the report."""

import shutil

import pytest
from rosbags.rosbag2 import Reader, Writer
from support.runs import ROOT

from netmfg_ros import load_settings, read_run, simulate, write_report
from netmfg_ros.bags.writer import standard_types
from netmfg_ros.report.gaps import step_gaps
from netmfg_ros.report.recording import load_recording
from netmfg_ros.storage.losses import Losses, append_losses


def copy_bag(source, out, keep):
    """Copy the messages for which `keep(topic, tick)` holds. Only tables have a tick."""
    types = standard_types()
    with Reader(source) as reader, Writer(out, version=9) as writer:
        channels = {
            c.id: writer.add_connection(c.topic, c.msgtype, typestore=types)
            for c in reader.connections
        }
        for c, nanoseconds, data in reader.messages():
            table = c.msgtype.endswith("MultiArray")
            if keep(c.topic, types.deserialize_cdr(data, c.msgtype).data[4] if table else -1):
                writer.write(channels[c.id], nanoseconds, data)
    return out


def test_a_whole_run_has_no_notes(recorded):
    assert read_run(recorded).notes == read_run(recorded / "bag").notes == []
    assert not (recorded / "losses.jsonl").exists()


def test_a_gap_in_a_bag_is_named(recorded, tmp_path):
    bag = copy_bag(recorded / "bag", tmp_path / "bag", lambda _, tick: not 80 <= tick < 90)
    notes = read_run(bag).notes
    assert notes[:2] == [
        "This holds 3 of the run's 4 iterations. Missing, counted from 0: 1.",
        "The bag lacks 10 of the run's 168 steps: 80 to 89.",
    ]
    assert "3 of 12 on broadcasts; 1 of 4 on metrics" in notes[2]
    assert "10 of 168 on world/state" in notes[2]
    assert write_report(bag).read_text().count('class="note"') == len(notes) == 3


def test_a_folder_names_a_loss_in_its_bag_that_leaves_every_step_whole(recorded, tmp_path):
    run = shutil.copytree(recorded, tmp_path / "run", ignore=shutil.ignore_patterns("bag"))
    copy_bag(recorded / "bag", run / "bag", lambda *message: message != ("/adoptions", 41))
    assert read_run(run).notes == ["The bag lacks at least these messages: 3 of 12 on adoptions."]


def test_history_that_a_second_recorder_got_again_hides_no_loss(recorded, tmp_path):
    run = shutil.copytree(recorded, tmp_path / "run", ignore=shutil.ignore_patterns("bag"))
    copy_bag(recorded / "bag", run / "bag", lambda *message: message != ("/world/task", 42))
    copy_bag(recorded / "bag", run / "bag_2", lambda *message: message == ("/world/task", 84))
    assert read_run(run).notes == ["The bag lacks at least these messages: 1 of 4 on world/task."]


def test_gaps_are_named_in_a_bag_that_holds_no_counts(tmp_path):
    old = ROOT / "test/promises/release_0_1/finished/bag"
    bag = copy_bag(old, tmp_path / "bag", lambda topic, tick: (topic, tick) != ("/world/state", 0))
    assert [note.rpartition("steps: ")[2] for note in read_run(bag).notes] == ["0."]
    bag = copy_bag(old, tmp_path / "other", lambda topic, tick: topic != "/metrics")
    assert "such as exploitability, are missing in these iterations: 0 to" in read_run(bag).notes[0]


def test_the_report_of_a_folder_names_a_bag_whose_recorder_froze_or_died(tmp_path):
    old = ROOT / "test/promises/release_0_1/finished"
    run = shutil.copytree(old, tmp_path / "run", ignore=shutil.ignore_patterns("bag"))
    copy_bag(old / "bag", run / "bag", lambda _, tick: tick < 5)
    [note] = load_recording(run).notes
    assert note.startswith("The bag holds 5 steps, and metrics.csv ")
    (run / "bag/metadata.yaml").unlink()
    assert load_recording(run).notes == ["bag/ was not closed, so it may lack its end."]


@pytest.fixture
def folder(tmp_path):
    simulate(load_settings("demo", iterations=4), out=tmp_path)
    return tmp_path


def test_a_folder_names_its_missing_rows_and_what_its_observers_lost(folder):
    lines = (folder / "metrics.csv").read_text().splitlines(keepends=True)
    (folder / "metrics.csv").write_text("".join(lines[:2] + lines[4:]))
    for lost in (5, 1200):
        append_losses(
            folder / "losses.jsonl", Losses("scribe", 7, 0, {"steps": lost}, {"steps": 9000})
        )
    with (folder / "losses.jsonl").open("a") as file:
        file.write('{"role": "cut sh')
    assert read_run(folder).notes == [
        "This holds 2 of the run's 4 iterations. Missing, counted from 0: 1 to 2.",
        "The scribe lost at least these messages: 1,200 of 9,000 on steps.",
    ]


@pytest.mark.parametrize("line", ["[1]", "{}", "\xff"])
def test_a_damaged_list_of_losses_is_named_and_the_run_still_opens(folder, line):
    (folder / "losses.jsonl").write_bytes(f"{line}\n".encode("latin-1"))
    [note] = read_run(folder).notes
    assert note.startswith("It is not known whether") and "losses.jsonl" in note


def test_many_gaps_make_a_short_note():
    assert step_gaps(range(0, 1000, 2), 1000) == [
        "The bag lacks 500 of the run's 1,000 steps: 1, 3, 5, 7, 9, 11, 13, 15, and 492 more."
    ]
