"""Programs that speak on the topics of release 0.1.0 are understood, and understand."""

import dataclasses
import enum
import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from support.bags import decode_all

from netmfg_ros import load_settings
from netmfg_ros.protocol import messages, standard_topics, topics, wire

RELEASE = Path(__file__).with_name("release_0_1")
PROMISED = yaml.safe_load((RELEASE / "interface.yaml").read_text())["topics"]
EXAMPLES = [json.loads(line) for line in (RELEASE / "messages.jsonl").read_text().splitlines()]
KINDS = {topic.name: kind for kind, topic in topics.TOPICS.items()}


def fields_like(promised, value):
    """Return `value` as plain data, without the fields that were added after `promised`."""
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        return {name: fields_like(part, getattr(value, name)) for name, part in promised.items()}
    if isinstance(value, enum.Enum):
        return value.name
    return value.tolist() if isinstance(value, np.ndarray) else value


def assert_written_as(data, message):
    if isinstance(data, str):
        assert json.loads(wire.encode_text(message)).items() >= json.loads(data).items()
    else:
        np.testing.assert_array_equal(wire.encode_table(message).data, data)


def read(decoder, kind, data):
    if isinstance(data, str):
        return wire.decode_text(kind, data)
    return decoder.table(kind, np.asarray(data))


@pytest.mark.parametrize("name", PROMISED)
def test_topics_keep_their_qos_and_columns(name):
    topic, now = topics.TOPICS[KINDS[name]], {}
    if layout := wire.LAYOUTS.get(KINDS[name]):
        now = {"kind": layout.kind, "columns": ",".join(layout.columns)}
    assert now | {"latched": topic.latched, "reliable": topic.reliable} == PROMISED[name]


def test_the_other_topics_keep_their_names():
    assert topics.SETTINGS == "settings"
    assert topics.FLEET == "fleet/file"
    assert topics.DIAGNOSTICS == "diagnostics"
    assert topics.EMERGENCY_STOP == "emergency_stop"
    assert topics.ground_truth(3) == "robot_3/ground_truth"
    assert standard_topics.MARKERS.name == "markers"


@pytest.mark.parametrize("name", PROMISED)
def test_every_field_keeps_its_place(name):
    """A round trip alone would pass if reader and writer swapped the same two columns."""
    config = RELEASE / "finished" / "config.yaml"
    decoder = wire.Decoder(load_settings(config, grid_width=2, grid_height=2))
    examples = [example for example in EXAMPLES if example["topic"] == name]
    assert examples
    for example in examples:
        message = read(decoder, KINDS[name], example["data"])
        assert fields_like(example["means"], message) == example["means"]
        assert_written_as(example["data"], message)


@pytest.mark.parametrize("run", ["finished", "finished_fleet"])
def test_recorded_messages_are_read_and_written_as_they_were(run):
    decoder, tables = wire.Decoder(load_settings(RELEASE / run / "config.yaml")), 0
    for topic, recorded in decode_all(RELEASE / run / "bag").items():
        for _, message in recorded if (kind := KINDS.get(topic[1:])) else ():
            assert_written_as(message.data, read(decoder, kind, message.data))
            tables += kind is not messages.Status
    assert tables > 100
