"""Reads one file of a bag from front to back, which needs no index and no metadata.yaml.

A file that is cut short gives what it holds, and then fails in some way.
"""

import contextlib
import sqlite3
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import zstandard
from mcap.records import Channel, Message, Schema
from mcap.stream_reader import StreamReader

from netmfg_ros.bags.records import Record, Source
from netmfg_ros.common.errors import InputError

_ZSTD = b"\x28\xb5\x2f\xfd"
_MCAP, _SQLITE = b"\x89MCAP", b"SQLite format 3"


def records(path: Path) -> Iterator[Record]:
    """Yield the records of an .mcap or .db3 file. The file, or each message, may be compressed."""
    unpacker = zstandard.ZstdDecompressor()
    with _unpacked(path) as file:
        is_mcap = ".mcap" in path.suffixes[-2:]
        magic = _MCAP if is_mcap else _SQLITE
        if not magic.startswith(file.read(len(magic))):
            raise InputError(f"{path} is not an {'MCAP' if is_mcap else 'sqlite3'} file")
        file.seek(0)
        for source, nanoseconds, data in _mcap(file) if is_mcap else _sqlite(Path(file.name)):
            packed = data.startswith(_ZSTD)  # CDR starts with a zero
            yield source, nanoseconds, unpacker.decompressobj().decompress(data) if packed else data


@contextlib.contextmanager
def _unpacked(path: Path) -> Iterator[IO[bytes]]:
    with contextlib.ExitStack() as stack:
        try:
            file: IO[bytes] = stack.enter_context(path.open("rb"))
            if path.suffix == ".zstd":
                copy = stack.enter_context(tempfile.NamedTemporaryFile())
                zstandard.ZstdDecompressor().copy_stream(file, copy)
                copy.flush()
                file = stack.enter_context(Path(copy.name).open("rb"))
        except OSError as error:
            raise InputError(f"{path}: cannot read it: {error.strerror}") from error
        except zstandard.ZstdError as error:
            raise InputError(f"{path}: cannot decompress it: {error}") from error
        yield file


def _mcap(file: IO[bytes]) -> Iterator[Record]:
    schemas: dict[int, Schema] = {}
    sources: dict[int, Source] = {}
    for record in StreamReader(file, validate_crcs=True).records:
        if isinstance(record, Message):
            yield sources[record.channel_id], record.log_time, record.data
        elif isinstance(record, Schema):
            schemas[record.id] = record
        elif isinstance(record, Channel) and record.id not in sources:
            schema = schemas.get(record.schema_id) or Schema(0, b"", "", "")
            text = (schema.encoding, schema.data)
            sources[record.id] = Source(record.topic, schema.name, text, record.metadata)


def _sqlite(path: Path) -> Iterator[Record]:
    # A killed recorder leaves its last messages in a log beside the file. Without one, the
    # file is read as it is, which also works in a folder that cannot be written.
    logged = path.with_name(f"{path.name}-wal").exists()
    address = f"{path.resolve().as_uri()}?mode=ro&immutable={int(not logged)}"
    with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
        database.execute("PRAGMA writable_schema = ON")  # go on in a file that is cut short
        database.row_factory, schemas = sqlite3.Row, {}
        with contextlib.suppress(sqlite3.OperationalError):  # Humble stores no definitions
            for row in database.execute("SELECT * FROM message_definitions"):
                text = row["encoded_message_definition"].encode()
                schemas[row["topic_type"]] = row["encoding"], text
        sources = {
            topic["id"]: Source(
                topic["name"],
                topic["type"],
                schemas.get(topic["type"], ("", b"")),
                {
                    "offered_qos_profiles": topic.get("offered_qos_profiles", ""),
                    "topic_type_hash": topic.get("type_description_hash", ""),
                },
            )
            for topic in map(dict, database.execute("SELECT * FROM topics"))
        }
        query = "SELECT topic_id, timestamp, data FROM messages ORDER BY id"
        for number, nanoseconds, data in database.execute(query):
            yield sources[number], nanoseconds, data
