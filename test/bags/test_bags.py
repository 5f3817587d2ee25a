import hashlib
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
import yaml
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory
from rosbags.rosbag2 import Reader, Writer
from support.bags import decode_all, ticks
from support.runs import netmfg, policies, rows

from netmfg_ros import InputError, load_settings, write_report
from netmfg_ros.bags.repair import repair
from netmfg_ros.bags.writer import standard_types
from netmfg_ros.common.version import VERSION
from netmfg_ros.report.recording import load_recording


def test_another_library_decodes_every_message_from_the_first_tick_to_the_last(recorded):
    topics = decode_all(recorded / "bag")
    assert ticks(topics["/world/state"]) == list(range(4 * 42))
    exchanges = sorted([41, 83, 125, 167] * 3)
    assert sorted(ticks(topics["/broadcasts"])) == sorted(ticks(topics["/adoptions"])) == exchanges
    assert topics["/settings"][0][1].data == (recorded / "config.yaml").read_text()
    recorded_rows = [message.data[10:17].tolist() for _, message in topics["/metrics"]]
    assert recorded_rows == [list(row.values())[:7] for row in rows(recorded)]
    with (recorded / "bag/bag_0.mcap").open("rb") as file:
        reader = make_reader(file, decoder_factories=[DecoderFactory()])
        by_schema = sum(1 for _ in reader.iter_decoded_messages())
    assert by_schema == sum(map(len, topics.values()))


def test_a_bag_names_its_release_and_no_folder(recorded):
    described = yaml.safe_load((recorded / "bag/metadata.yaml").read_text())
    assert described["rosbag2_bagfile_information"]["custom_data"]["netmfg_version"] == VERSION
    with (recorded / "bag/bag_0.mcap").open("rb") as file:
        reader = make_reader(file)
        assert reader.get_header().library == f"netmfg_ros {VERSION}"
        folder = str(recorded.parent).encode()
        assert not any(folder in message.data for *_, message in reader.iter_messages())


def test_the_bag_shows_that_robots_adopt_only_within_range(recorded):
    topics = decode_all(recorded / "bag")
    offers = {(m.data[4], m.data[10]): m.data[11] for _, m in topics["/broadcasts"]}
    for _, message in topics["/adoptions"]:
        tick, (robot, source) = message.data[4], message.data[10:]
        here, there = offers[tick, robot], offers[tick, source]
        assert (
            np.hypot(*np.subtract(divmod(here, 4), divmod(there, 4))) <= 0.5 * np.hypot(4, 4) + 1e-9
        )


def to_sqlite(source, out, edit=lambda topic, data: data):
    with Reader(source) as reader, Writer(out, version=9) as writer:
        channels = {
            c.id: writer.add_connection(f"/lab{c.topic}", c.msgtype, typestore=standard_types())
            for c in reader.connections
        }
        for connection, nanoseconds, data in reader.messages():
            writer.write(channels[connection.id], nanoseconds, edit(connection.topic, data))
    return out


def test_the_report_is_the_same_from_the_folder_the_bag_and_sqlite(recorded, tmp_path):
    sqlite = to_sqlite(recorded / "bag", tmp_path / "sqlite")
    assert list(sqlite.glob("*.db3"))
    sources = [recorded, recorded / "bag", recorded / "bag/bag_0.mcap", sqlite]
    pages = [write_report(source, tmp_path / "page.html").read_text() for source in sources]
    assert len({hashlib.sha256(page.encode()).digest() for page in pages}) == 1
    assert pages[0].count("data:image/png") == 3 and not re.search(r"https?://", pages[0])
    frames = json.loads(re.search(r'id="frames"[^>]*>(.*?)</script>', pages[0])[1])
    assert np.shape(frames["cells"]) == (168, 3)
    np.testing.assert_array_equal(load_recording(sqlite).policies, policies(recorded))


def test_a_bag_is_never_run_and_its_text_stays_text(recorded, tmp_path):
    (tmp_path / "game.py").write_text(f"open('{tmp_path}/ran', 'w').close()")
    settings = yaml.safe_load(load_settings(recorded / "config.yaml").as_yaml())
    settings["game"] = f"{tmp_path}/game.py:<script>alert(1)</script>"
    kind = "std_msgs/msg/String"
    text = standard_types().types[kind](yaml.safe_dump(settings))
    changed = standard_types().serialize_cdr(text, kind)
    bag = to_sqlite(
        recorded / "bag",
        tmp_path / "bag",
        lambda topic, data: changed if topic == "/settings" else data,
    )
    page = write_report(bag).read_text()
    assert "&lt;script&gt;alert" in page and "<script>alert" not in page
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("part", [0.0, 0.3, 0.6, 0.9, 0.999])
def test_a_bag_cut_anywhere_gives_what_it_holds_or_a_clear_error(recorded, tmp_path, part):
    whole = (recorded / "bag/bag_0.mcap").read_bytes()
    (cut := tmp_path / "bag").mkdir()
    (cut / "bag_0.mcap").write_bytes(whole[: int(len(whole) * part)])
    try:
        repaired, count = repair(cut)
    except InputError as error:
        assert "no readable message" in str(error) and part < 0.9
    else:
        topics = decode_all(repaired)
        assert sum(map(len, topics.values())) == count
        assert ticks(topics["/world/state"]) == list(range(len(topics["/world/state"])))


def test_what_is_no_run_is_refused(tmp_path):
    assert "not a bag" in netmfg("report", tmp_path, expect=2).stderr
    (tmp_path / "x.mcap").write_text("hello, world")
    assert "not an MCAP file" in netmfg("report", tmp_path, expect=2).stderr
    assert "no such" in netmfg("report", tmp_path / "absent", expect=2).stderr


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_animation_runs_in_a_browser(recorded, tmp_path):
    page = write_report(recorded, tmp_path / "page.html")
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", "--disable-quic"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}/profile"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    shown = subprocess.run(
        ["chromium", *flags, "--dump-dom", page.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert re.search(r'<output id="tick">step \d+</output>', shown.stdout)
