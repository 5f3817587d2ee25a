"""Reads the messages of a bag, or of one part of it, also if it was cut short."""

import re
from collections.abc import Iterator
from pathlib import Path

from netmfg_ros.bags.records import Record
from netmfg_ros.bags.storages import records
from netmfg_ros.common.errors import InputError

_ENDINGS = (".mcap", ".db3", ".mcap.zstd", ".db3.zstd")


def storage_files(path: Path) -> list[Path]:
    """Return a bag's files in order, given its folder, its metadata.yaml or one of the files."""
    if path.is_file() and path.name != "metadata.yaml":
        return [path] if path.name.endswith(_ENDINGS) else []
    folder = path if path.is_dir() else path.parent
    files = {file for ending in _ENDINGS for file in folder.glob(f"*{ending}")}
    # A recorder that is killed while it compresses a file leaves both.
    whole = (file for file in files if file.with_suffix("") not in files)
    return sorted(whole, key=lambda f: ([*map(int, re.findall("[0-9]+", f.name))], f.name))


def other_parts(file: Path) -> list[Path]:
    """Return the files beside `file` that are parts of the same split bag."""
    stem = re.sub(r"_[0-9]+\..*$", "_", file.name)
    return [f for f in storage_files(file.parent) if f != file and f.name.startswith(stem)]


class BagReader:
    """Iterate for the records. Afterwards `damaged` names the files that ended early."""

    def __init__(self, *paths: Path) -> None:
        self.files: list[Path] = []
        self.damaged: list[Path] = []
        for path in paths:
            if not path.exists():
                raise InputError(f"{path}: no such run folder or bag")
            if not (found := storage_files(path)):
                within = [bag.name for bag in path.glob("*/") if storage_files(bag)]
                hint = f". Name one of the bags in it: {', '.join(sorted(within)):.200}"
                raise InputError(
                    f"{path} is not a bag: found no .mcap or .db3 file{hint * bool(within)}"
                )
            self.files += found
        #: The file that the latest record came from.
        self.reading = Path()

    def __iter__(self) -> Iterator[Record]:
        self.damaged = []
        for file in self.files:
            self.reading = file
            try:
                yield from records(file)
            except InputError:
                raise
            except Exception:  # a cut can fall anywhere, and each layer fails in its own way
                self.damaged.append(file)
