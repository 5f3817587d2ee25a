"""Makes a standard bag from one that a crash or a full disk cut short."""

import contextlib
from pathlib import Path

import yaml

from netmfg_ros.bags.reader import BagReader
from netmfg_ros.bags.records import Source
from netmfg_ros.bags.writer import BagWriter, standard_schema, standard_types
from netmfg_ros.common.errors import InputError

_POLICIES = {
    "history": ("system_default", "keep_last", "keep_all", "unknown"),
    "reliability": ("system_default", "reliable", "best_effort", "unknown"),
    "durability": ("system_default", "transient_local", "volatile", "unknown"),
    "liveliness": ("system_default", "automatic", "manual_by_node", "manual_by_topic", "unknown"),
}


def repair(source: Path, out: Path | None = None) -> tuple[Path, int]:
    """Copy every readable message to a new bag, and return it and their number."""
    reader = BagReader(source)
    folder = reader.files[0].parent.resolve()
    out = out or folder.with_name(f"{folder.name}_repaired")
    if out.exists():
        raise InputError(f"{out} already exists. Choose another --out.")
    if not any(True for _ in reader):
        raise InputError(f"{source} holds no readable message")
    writer, count = BagWriter(out), 0
    channels: dict[Source, int] = {}
    try:
        for topic, nanoseconds, data in reader:
            if topic not in channels:
                channels[topic] = writer.add_channel(
                    topic.name, topic.kind, _schema(topic), _metadata(topic)
                )
            writer.write(channels[topic], nanoseconds, data)
            count += 1
    finally:
        writer.close()
    return out, count


def _schema(topic: Source) -> tuple[str, bytes]:
    """Return the topic's own schema or, where its bag has none, the standard one."""
    if topic.schema[1] or topic.kind not in standard_types().types:
        return topic.schema
    return standard_schema(topic.kind)


def _metadata(topic: Source) -> dict[str, str]:
    """Give QoS policies as numbers, as our metadata version has them. Later ones use words."""
    with contextlib.suppress(KeyError, TypeError, yaml.YAMLError):
        profiles = yaml.safe_load(topic.metadata["offered_qos_profiles"])
        for profile in profiles:
            for policy, words in _POLICIES.items():
                if profile[policy] in words:
                    profile[policy] = words.index(profile[policy])
        return topic.metadata | {"offered_qos_profiles": yaml.safe_dump(profiles, sort_keys=False)}
    return topic.metadata
