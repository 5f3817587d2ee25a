"""Writing files so that a crash or a full disk leaves the previous version whole."""

import contextlib
import os
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from netmfg_ros.common.errors import InputError, RunError

ARRAYS_VERSION = 1


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` into an error that names it."""
    try:
        yield
    except OSError as error:
        raise RunError(
            f"cannot write {path}: {error.strerror or error}. What was written before is kept."
        ) from error


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only once it is complete."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with writing(path):
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())


def save_arrays(path: Path, arrays: dict[str, Any]) -> None:
    """Write an .npz. The `savez` of NumPy 1.21 would leave its archive open on a full disk."""
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, array in {"format_version": ARRAYS_VERSION, **arrays}.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array)


def load_arrays(path: Path, *needed: str) -> dict[str, Any]:
    """Read a versioned .npz. Pickled content is refused, never run."""
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as stored:
            arrays = dict(stored)
        version = int(arrays["format_version"])
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from error
    except (ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: damaged, or not written by netmfg_ros ({error})") from error
    if version > ARRAYS_VERSION:
        raise InputError(f"{path}: format_version {version} needs a newer netmfg_ros than this one")
    if missing := [name for name in needed if name not in arrays]:
        raise InputError(f"{path}: has no array named '{missing[0]}'")
    return arrays
