"""Bags as `ros2 bag record` leaves them. rosbags writes them, from release 0.1.0's bag."""

import shutil

import numpy as np
import pytest
import yaml
from rosbags.rosbag2 import CompressionFormat, CompressionMode, Reader, StoragePlugin, Writer
from support.bags import decode_all
from support.runs import ROOT, rows

from netmfg_ros import InputError, read_run, write_report
from netmfg_ros.bags.repair import repair
from netmfg_ros.bags.writer import standard_types
from netmfg_ros.cli.main import main

RUN = ROOT / "test/promises/release_0_1/finished"
with Reader(RUN / "bag") as reader:
    RECORDS = [(c.topic, c.msgtype, time, bytes(data)) for c, time, data in reader.messages()]
REWARDS = [row["mean_reward"] for row in rows(RUN)]
STORAGES = [StoragePlugin.MCAP, StoragePlugin.SQLITE3]


def write(path, records, storage=StoragePlugin.MCAP, mode=None):
    writer, channels = Writer(path, version=9, storage_plugin=storage), {}
    if mode:
        writer.set_compression(mode, CompressionFormat.ZSTD)
    with writer:
        for topic, kind, time, data in records:
            if topic not in channels:
                channels[topic] = writer.add_connection(topic, kind, typestore=standard_types())
            writer.write(channels[topic], time, data)
    return next(path.glob(f"{path.name}*"))


def another_run(*, later, namespace=""):
    """Return the same records with another run's number and seed."""
    types, records = standard_types(), []
    for topic, kind, time, data in RECORDS:
        message = types.deserialize_cdr(data, kind)
        if topic == "/settings":
            message.data = yaml.safe_dump(yaml.safe_load(message.data) | {"seed": 77})
        elif kind.endswith("MultiArray"):
            message.data = np.concatenate([message.data[:2], [5], message.data[3:]])
        records.append((namespace + topic, kind, time + later, types.serialize_cdr(message, kind)))
    return records


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("mode", [None, CompressionMode.FILE, CompressionMode.MESSAGE])
def test_every_storage_and_compression_by_folder_and_by_file(tmp_path, storage, mode):
    file = write(tmp_path / "bag", RECORDS, storage, mode)
    for number, source in enumerate((file.parent, file, file.parent / "metadata.yaml")):
        assert read_run(source).metrics["mean_reward"].tolist() == REWARDS
        repaired, count = repair(source, tmp_path / f"repaired{number}")
        assert count == len(RECORDS) == sum(map(len, decode_all(repaired).values()))


@pytest.mark.parametrize("storage", STORAGES)
def test_any_part_of_a_split_bag(tmp_path, storage):
    (bag := tmp_path / "bag").mkdir()
    parts = np.array_split(np.arange(len(RECORDS)), 11)
    for number, part in enumerate(parts):
        file = write(tmp_path / f"part{number}", [RECORDS[n] for n in part], storage)
        file.rename(bag / f"bag_{number}{file.suffix}")
    assert read_run(bag).steps["tick"].tolist() == read_run(RUN).steps["tick"].tolist()
    one = next(bag.glob("bag_5.*"))
    states = sum(RECORDS[n][0] == "/world/state" for n in parts[5])
    assert len(read_run(one).steps["tick"]) == states > 0
    assert write_report(one).exists()

    (alone := tmp_path / "elsewhere/alone").mkdir(parents=True)
    with pytest.raises(InputError, match=r"/settings was not recorded with it\. Copy"):
        read_run(shutil.copy(one, alone))
    shutil.copy(RUN / "config.yaml", alone)
    assert len(read_run(alone).steps["tick"]) == states


@pytest.mark.parametrize("second", [{"later": 10**11}, {"later": 1, "namespace": "/b"}])
def test_a_bag_of_several_runs_says_so_and_lets_one_choose(tmp_path, second, capsys):
    write(bag := tmp_path / "bag", sorted(RECORDS + another_run(**second), key=lambda r: r[2]))
    with pytest.raises(InputError, match=r"holds 2 runs \(1: .*; 2: .*Choose one"):
        read_run(bag)
    assert [read_run(bag, run=n).settings.seed == 77 for n in (1, 2)] == [False, True]
    assert read_run(bag, run=2).metrics["mean_reward"].tolist() == REWARDS
    assert "The bag holds 2 runs" in write_report(bag).read_text()
    assert main(["report", str(bag), "--run", "3"]) == 2
    assert "has no run 3" in capsys.readouterr().err


def test_a_sqlite_bag_that_is_cut_short_is_repaired(tmp_path):
    file = write(tmp_path / "bag", RECORDS, StoragePlugin.SQLITE3)
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 3 // 4])
    assert 0 < repair(file)[1] < len(RECORDS)


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        ([r for r in RECORDS if r[0] == "/diagnostics"], "shows no run. Its topics: /diagnostics"),
        ([], "holds no message"),
    ],
)
def test_a_bag_without_a_run_is_refused_with_the_cause(tmp_path, records, cause):
    with pytest.raises(InputError, match=cause):
        read_run(write(tmp_path / "bag", records))


def test_echo_names_the_fields_of_every_table(capsys):
    def echo(topic, run=RUN):
        assert main(["echo", topic, "--bag", str(run)]) == 0
        return list(yaml.safe_load_all(capsys.readouterr().out))[:-1]

    assert [message["rows"][0]["mean_reward"] for message in echo("metrics")] == REWARDS
    assert [message["mean_reward"] for message in echo("/world/summary")] == REWARDS
    offer = echo("broadcasts")[0]["rows"][0]
    assert list(offer) == ["robot", "cell", "score", "author", "policy"]
    np.testing.assert_allclose(np.sum(offer["policy"], axis=1), 1)
    assert echo("status")[-1]["phase"] == "finished"
    assert "heading" in echo("positions", RUN.with_name("finished_fleet"))[0]["rows"][0]
    assert main(["echo", "metrcs", "--bag", str(RUN)]) == 2
    assert "Did you mean '/metrics'" in capsys.readouterr().err
