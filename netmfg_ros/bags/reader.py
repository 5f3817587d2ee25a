"""Reads the messages of a bag in MCAP or sqlite3 storage, also of one that was cut short."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mcap.records import Channel, Message, Schema
from mcap.stream_reader import StreamReader
from rosbags.rosbag2 import Reader

from netmfg_ros.common.errors import InputError

_MAGIC = b"\x89MCAP"


@dataclass(frozen=True, eq=False)
class Source:
    """A recorded topic. `schema` is its encoding and text."""

    name: str
    kind: str
    schema: tuple[str, bytes] = ("", b"")
    metadata: dict[str, str] = field(default_factory=dict)


Record = tuple[Source, int, bytes]
"""The topic, the time in nanoseconds, and the serialised message."""


def storage_files(path: Path) -> list[Path]:
    """Return a bag's files in order, given its folder, its metadata.yaml or one of the files."""
    if path.is_file() and path.name != "metadata.yaml":
        return [path] if path.suffix in (".mcap", ".db3") else []
    folder = path if path.is_dir() else path.parent
    files = [*folder.glob("*.mcap"), *folder.glob("*.db3"), *folder.glob("*.zstd")]
    return sorted(files, key=lambda file: [int(n) for n in re.findall(r"[0-9]+", file.stem)])


class BagReader:
    """Iterate for the records. Afterwards `damaged` names the files that ended early."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.files = storage_files(path) if path.exists() else []
        self.damaged: list[Path] = []
        if not self.files:
            raise InputError(f"{path} is not a bag: found no .mcap or .db3 file")

    def __iter__(self) -> Iterator[Record]:
        self.damaged = []
        if all(file.suffix == ".mcap" for file in self.files):
            for file in self.files:
                yield from self._stream(file)
        else:
            described = (self.files[0].parent / "metadata.yaml").exists()
            for path in [self.files[0].parent] if described else self.files:
                yield from self._query(path)

    def _stream(self, path: Path) -> Iterator[Record]:
        """Read from front to back, which needs neither the index nor metadata.yaml."""
        schemas: dict[int, Schema] = {}
        sources: dict[int, Source] = {}
        try:
            file = path.open("rb")
        except OSError as error:
            raise InputError(f"{path}: cannot read it: {error.strerror}") from error
        with file:
            if not _MAGIC.startswith(file.read(len(_MAGIC))):
                raise InputError(f"{path} is not an MCAP file")
            file.seek(0)
            try:
                for record in StreamReader(file, validate_crcs=True).records:
                    if isinstance(record, Message):
                        yield sources[record.channel_id], record.log_time, record.data
                    elif isinstance(record, Schema):
                        schemas[record.id] = record
                    elif isinstance(record, Channel) and record.id not in sources:
                        schema = schemas[record.schema_id]
                        text = (schema.encoding, schema.data)
                        sources[record.id] = Source(
                            record.topic, schema.name, text, record.metadata
                        )
            except Exception:  # a cut can fall anywhere, and each layer fails in its own way
                self.damaged.append(path)

    def _query(self, path: Path) -> Iterator[Record]:
        try:
            with Reader(path) as reader:
                sources = {c.id: Source(c.topic, c.msgtype) for c in reader.connections}
                for connection, nanoseconds, data in reader.messages():
                    yield sources[connection.id], nanoseconds, bytes(data)
        except Exception as error:
            raise InputError(f"{path}: cannot read this bag: {error}") from error
