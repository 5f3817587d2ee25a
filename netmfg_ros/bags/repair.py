"""Makes a standard bag from one that a crash or a full disk cut short."""

from pathlib import Path

from netmfg_ros.bags.reader import BagReader, Source
from netmfg_ros.bags.writer import BagWriter
from netmfg_ros.common.errors import InputError


def repair(source: Path, out: Path | None = None) -> tuple[Path, int]:
    """Copy every readable message to a new bag, and return it and their number."""
    reader = BagReader(source)
    if any(file.suffix != ".mcap" for file in reader.files):
        raise InputError(f"{source}: only MCAP can be repaired. For sqlite3, use ros2 bag reindex.")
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
                    topic.name, topic.kind, topic.schema, topic.metadata
                )
            writer.write(channels[topic], nanoseconds, data)
            count += 1
    finally:
        writer.close()
    return out, count
