"""A run folder as one `.npy` file, for a test bed that sends back only plain data files.

The array holds the bytes of a ZIP archive. Its files have their own format versions.
"""

import contextlib
import io
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import replacing

_FORMAT = b"netmfg_ros packed run 1"
_MOST_BYTES = 2**30


def pack_run(folder: Path, path: Path) -> None:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.comment = _FORMAT
        for file in sorted(filter(Path.is_file, folder.iterdir())):
            archive.write(file, file.name)
    with replacing(path) as out:
        np.save(out, np.frombuffer(packed.getvalue(), np.uint8))


def is_packed_run(path: Path) -> bool:
    return path.suffix.lower() == ".npy" and path.is_file()


@contextlib.contextmanager
def unpacked_run(path: Path) -> Iterator[Path]:
    """Yield a run folder that lasts until the block ends."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            archive = zipfile.ZipFile(io.BytesIO(np.load(path, mmap_mode="r").tobytes()))
            if archive.comment != _FORMAT:
                raise ValueError("it is of another format, or needs a newer netmfg_ros")
            if sum(entry.file_size for entry in archive.infolist()) > _MOST_BYTES:
                raise ValueError("it is too large")
            archive.extractall(folder)
        except (ValueError, EOFError, AttributeError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(f"{path} is not a whole run of netmfg_ros: {error}") from error
        yield Path(folder)
