"""Programs that speak on the topics of a release are understood, and understand."""

import dataclasses
import enum
import json

import numpy as np
import pytest
from support.bags import decode_all
from support.releases import RELEASES, promised, short

from netmfg_ros import load_settings
from netmfg_ros.protocol import messages, standard_topics, topics, wire

EXAMPLES = [
    pytest.param(release, example, id=f"{release.name}-{example['topic']}")
    for release in RELEASES
    for example in map(json.loads, (release / "messages.jsonl").read_text().splitlines())
]
BAGS = [bag for release in RELEASES for bag in sorted(release.glob("finished*/bag"))]
KINDS = {topic.name: kind for kind, topic in topics.TOPICS.items()}
RENAMED = {"hearsay": "relayed"}
"""Fields whose name in our code has changed. No such name is on the wire."""


def fields_like(then, value):
    """Return `value` as plain data, without the fields that were added since `then`."""
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        return {
            name: fields_like(part, getattr(value, RENAMED.get(name, name)))
            for name, part in then.items()
        }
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


@pytest.mark.parametrize(("release", "name", "then"), promised("topics"), ids=short)
def test_topics_keep_their_qos_and_columns(release, name, then):
    topic = topics.TOPICS[KINDS[name]]
    now = {"latched": topic.latched, "reliable": topic.reliable}
    if layout := wire.LAYOUTS.get(KINDS[name]):
        now |= {"kind": layout.kind, "columns": ",".join(layout.columns)}
        now["fields"] = list(layout.fields[: len(then.get("fields", ()))])
    assert {key: now[key] for key in then} == then


def test_the_other_topics_keep_their_names():
    assert topics.SETTINGS == "settings"
    assert topics.FLEET == "fleet/file"
    assert topics.DIAGNOSTICS == "diagnostics"
    assert topics.EMERGENCY_STOP == "emergency_stop"
    assert topics.ground_truth(3) == "robot_3/ground_truth"
    assert topics.NUDGE == "fleet/nudge"
    assert topics.own_topic(messages.Goals, 3) == "robot_3/fleet/goals"
    assert topics.heartbeat(3) == "robot_3/heartbeat"
    assert standard_topics.MARKERS.name == "markers"


def test_every_topic_has_an_example():
    shown = {example.values[1]["topic"] for example in EXAMPLES}
    assert shown == {name for _, name, _ in promised("topics")}


@pytest.mark.parametrize(("release", "example"), EXAMPLES)
def test_every_field_keeps_its_place(release, example):
    """A round trip alone would pass if reader and writer swapped the same two columns."""
    settings = load_settings(release / "finished/config.yaml", grid_width=2, grid_height=2)
    message = read(wire.Decoder(settings), KINDS[example["topic"]], example["data"])
    assert fields_like(example["means"], message) == example["means"]
    assert_written_as(example["data"], message)


@pytest.mark.parametrize("bag", BAGS, ids=short)
def test_recorded_messages_are_read_and_written_as_they_were(bag):
    decoder, tables = wire.Decoder(load_settings(bag.with_name("config.yaml"))), 0
    for topic, recorded in decode_all(bag).items():
        for _, message in recorded if (kind := KINDS.get(topic[1:])) else ():
            assert_written_as(message.data, read(decoder, kind, message.data))
            tables += kind is not messages.Status
    assert tables > 100
