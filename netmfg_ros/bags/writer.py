"""Writes a standard rosbag2 folder in MCAP storage, so that a crash loses little."""

import contextlib
import functools
import os
from pathlib import Path
from typing import Any

import yaml
from mcap.writer import Writer
from rosbags.typesys import Stores, get_typestore
from rosbags.typesys.store import Typestore

from netmfg_ros.common.files import write_text, writing
from netmfg_ros.common.version import SIGNATURE, VERSION
from netmfg_ros.protocol.topics import Topic

ROLE = "netmfg_role"
"""The channel metadata that holds a topic's name before any namespace or remapping."""
_METADATA_VERSION = 8
"""Its QoS is text, as in the MCAP channels. Jazzy and Kilted read it."""


@functools.cache
def standard_types() -> Typestore:
    return get_typestore(Stores.ROS2_JAZZY)


def standard_schema(kind: str) -> tuple[str, bytes]:
    """Return the encoding and the text of a standard message's definition."""
    return "ros2msg", standard_types().generate_msgdef(kind, ros_version=2)[0].encode()


def _offered_qos(topic: Topic) -> str:
    """Describe the publisher, so that `ros2 bag play` offers the same."""
    forever = {"sec": 9223372036, "nsec": 854775807}
    profile = {
        "history": 1,
        "depth": topic.depth,
        "reliability": 1 if topic.reliable else 2,
        "durability": 1 if topic.latched else 2,
        "deadline": dict(forever),
        "lifespan": dict(forever),
        "liveliness": 1,
        "liveliness_lease_duration": dict(forever),
        "avoid_ros_namespace_conventions": False,
    }
    return yaml.safe_dump([profile], sort_keys=False)


class BagWriter:
    """Everything up to the last `flush` can be read back, even if `close` never comes."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._name = f"{path.name}_0.mcap"
        with writing(path):
            path.mkdir(parents=True)
            self._file = (path / self._name).open("xb")
            self._writer = Writer(self._file)
            self._writer.start(profile="ros2", library=SIGNATURE)
        self._schemas: dict[str, int] = {}
        self._topics: dict[int, dict[str, Any]] = {}
        self._first, self._last = 2**63, 0
        self._broken = False

    def add_topic(self, name: str, kind: str, topic: Topic) -> int:
        metadata = {
            "offered_qos_profiles": _offered_qos(topic),
            "topic_type_hash": standard_types().hash_rihs01(kind),
            ROLE: topic.name,
        }
        return self.add_channel(name, kind, standard_schema(kind), metadata)

    def add_channel(
        self, name: str, kind: str, schema: tuple[str, bytes], metadata: dict[str, str]
    ) -> int:
        """Add a topic, given its schema's encoding and text."""
        if kind not in self._schemas:
            self._schemas[kind] = self._writer.register_schema(kind, *schema)
        channel: int = self._writer.register_channel(name, "cdr", self._schemas[kind], metadata)
        described = {
            "name": name,
            "type": kind,
            "serialization_format": "cdr",
            "offered_qos_profiles": metadata.get("offered_qos_profiles", ""),
            "type_description_hash": metadata.get("topic_type_hash", ""),
        }
        self._topics[channel] = {"topic_metadata": described, "message_count": 0}
        return channel

    def write(self, channel: int, nanoseconds: int, data: bytes) -> None:
        self._guarded(self._writer.add_message, channel, nanoseconds, data, nanoseconds)
        self._topics[channel]["message_count"] += 1
        self._first, self._last = min(self._first, nanoseconds), max(self._last, nanoseconds)

    def flush(self) -> None:
        self._guarded(self._writer.flush)

    def _guarded(self, call: Any, *arguments: object) -> None:
        try:
            call(*arguments)
        except OSError:
            self._broken = True
            with writing(self.path / self._name):
                raise

    def close(self) -> None:
        try:
            if not self._broken:  # an index would point at a chunk that is half there
                metadata = self._metadata()
                record = {"serialized_metadata": yaml.safe_dump(metadata, sort_keys=False)}
                self._guarded(self._writer.add_metadata, "rosbag2", record)
                self._guarded(self._writer.finish)
                self._guarded(self._file.flush)
                self._guarded(os.fsync, self._file.fileno())
                document = {"rosbag2_bagfile_information": metadata}
                write_text(self.path / "metadata.yaml", yaml.safe_dump(document, sort_keys=False))
        finally:
            with contextlib.suppress(OSError):
                self._file.close()

    def _metadata(self) -> dict[str, Any]:
        start = min(self._first, self._last)

        def extent() -> dict[str, Any]:
            return {
                "starting_time": {"nanoseconds_since_epoch": start},
                "duration": {"nanoseconds": self._last - start},
                "message_count": sum(topic["message_count"] for topic in self._topics.values()),
            }

        return {
            "version": _METADATA_VERSION,
            "storage_identifier": "mcap",
            **extent(),
            "topics_with_message_count": list(self._topics.values()),
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._name],
            "files": [{"path": self._name, **extent()}],
            "custom_data": {"netmfg_format_version": "1", "netmfg_version": VERSION},
            "ros_distro": os.environ.get("ROS_DISTRO", ""),
        }
