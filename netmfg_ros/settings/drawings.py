"""Read a drawing: text, a table of weights or a PNG, from a file or written out in a setting."""

import csv
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.extras import require
from netmfg_ros.settings.document import Entry, read_text, suggestion
from netmfg_ros.settings.shipped_files import shipped_file
from netmfg_ros.settings.values import absolute

_BLANKS = " .·_-0\u3000"
_WRITTEN_OUT = re.compile(r"[-+#.0-9e /]*")
_PNG = b"\x89PNG"
_FAINT = 0.05
"""Ink below this part of the darkest is paper that is not quite white."""
_MOST_PIXELS = 40_000_000
_MOST_CELLS = 4_000_000


def is_drawing(entry: Entry) -> bool:
    """Tell a drawing, or the name of one, from a list of cells."""
    return isinstance(entry.value, str) and (
        bool(re.search(r"[#/\\]|\.[A-Za-z]{3}$", entry.value)) or entry.value in _shipped()
    )


def read_drawing(key: str, entry: Entry, *, open_files: bool) -> Floats:
    """Return weights [row, column], top row first, of which some are above 0."""
    if not isinstance(written := entry.value, str):
        raise entry.error(f"{key} takes a file's name, or a drawing in a '|' block")
    if "\n" in written or _WRITTEN_OUT.fullmatch(written):
        name = f"{entry.place}: {key}"
        weights = _from_text(written if "\n" in written else written.replace("/", "\n"), name)
    elif open_files:
        name = str(path := _find(key, entry))
        weights = _from_png(path) if _is_png(path) else _from_text(read_text(path), name)
    else:
        raise entry.error(f"{key} must be written out in stored settings, and not name a file")
    if not weights.any():
        raise InputError(f"{name}: the drawing is empty. Mark cells with #, a weight or dark ink.")
    return weights


def _shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped_file("drawings").glob("*.*"))}


def _find(key: str, entry: Entry) -> Path:
    written = str(entry.value)
    path, shipped = Path(absolute(written, entry)), _shipped()
    if written.lower() in shipped and not path.is_file():
        return shipped[written.lower()]
    if not path.exists():
        raise entry.error(
            f"{key}: there is no file {path}, and no shipped drawing of that name "
            f"({', '.join(shipped)}).{suggestion(written.lower(), shipped)}"
        )
    return path


def _is_png(path: Path) -> bool:
    if path.suffix.lower() in (".jpg", ".jpeg", ".gif", ".bmp", ".svg", ".pdf", ".webp", ".xlsx"):
        raise InputError(f"{path}: save the drawing as PNG, CSV or plain text")
    try:
        with path.open("rb") as file:
            return file.read(len(_PNG)) == _PNG or path.suffix.lower() == ".png"
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from error


def _from_png(path: Path) -> Floats:
    """Dark ink is weight. On a transparent ground, ink of any colour is."""
    require("reading a PNG", "PIL")
    from PIL import Image

    try:
        with warnings.catch_warnings(), Image.open(path, formats=["PNG"]) as image:
            warnings.simplefilter("ignore")
            if image.width * image.height > _MOST_PIXELS:
                raise ValueError(f"it has more than {_MOST_PIXELS:,} pixels")
            light, alpha = np.moveaxis(np.asarray(image.convert("RGBA").convert("LA")), 2, 0) / 255
            if image.mode.startswith("I"):  # 16 bits, which `convert` would clip
                light = np.asarray(image) / 65535
    except Exception as error:  # Pillow has no one error for a damaged file
        raise InputError(f"{path}: cannot read it as a PNG: {error}") from error
    ink = (1 - light) * alpha
    if ink.max() < _FAINT and alpha.min() < 1:
        ink = alpha
    return np.where(ink >= _FAINT * max(ink.max(), 0.5), ink / max(ink.max(), _FAINT), 0.0)


def _from_text(text: str, name: str) -> Floats:
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)  # as of an East Asian keyboard
    lines = [line.rstrip(" ") for line in text.replace("\ufeff", "").splitlines()]
    if re.search(r"[\x00-\x08\x0e-\x1f\ufffd]", text):
        raise InputError(f"{name}: this is not a PNG, nor text in UTF-8 or UTF-16")
    first = next((n for n, line in enumerate(lines) if line.strip()), len(lines))
    if declared := re.fullmatch(r'"?sep=(.)"?', "".join(lines[first : first + 1]), re.I):
        first += 1
    while lines and not lines[-1].strip():
        lines.pop()
    lines = lines[first:]
    separator = declared[1] if declared else _separator(lines)
    if separator:
        fields = csv.reader([" ".join(s.split()) for s in lines], delimiter=" ")
        if separator != " ":
            fields = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        rows = [
            [_weight(field, f"{name}:{number}") for field in row]
            for number, row in _filled(fields, first + 1)
        ]
    else:
        rows = [[_mark(mark) for mark in line.expandtabs()] for line in lines]
    width = max(map(len, rows), default=0)
    if width * len(rows) > _MOST_CELLS:
        raise InputError(f"{name}: the drawing has more than {_MOST_CELLS:,} cells")
    return np.array([row + [0.0] * (width - len(row)) for row in rows])


def _filled(table: Iterable[list[str]], first: int) -> list[tuple[int, list[str]]]:
    """Number the rows, and drop empty fields at their ends.

    A blank row is a row of the drawing, unless the table writes its zeros out.
    """
    rows = [[field.strip() for field in row] for row in table]
    for row in rows:
        while row and not row[-1]:
            row.pop()
    has_zeros = any("0" in row for row in rows) and all(map(all, rows))
    return [(number, row) for number, row in enumerate(rows, first) if row or not has_zeros]


def _separator(lines: list[str]) -> str:
    """Return what stands between the numbers of a table, or nothing for a mark per cell."""
    text = "\n".join(lines)
    if not re.search(r"[;,]|[0-9]", text):
        return "\t" if re.search(r"\S\t\S", text) else ""
    if found := [
        mark for mark in ";\t," if re.search(rf"\S *{mark}|^ *[;,]", text) and mark in text
    ]:
        return found[0]
    words = text.split()
    spaced = len(words) > len([line for line in lines if line.strip()])
    numbers = all(re.fullmatch(r"[-+]?[0-9]+\.?[0-9]*([eE][-+]?[0-9]+)?", word) for word in words)
    decimals = re.search(r"(?<![0-9.])0\.[0-9]+(?![0-9.])", text)
    return " " if numbers and (spaced or decimals) else ""


def _mark(mark: str) -> float:
    return 0.0 if mark in _BLANKS else float(mark) if mark in "123456789" else 1.0


def _weight(field: str, place: str) -> float:
    if len(field) <= 1 and (not field.isalpha() or field in "xX"):
        return _mark(field)
    try:
        weight = float(field.replace(",", "."))
    except ValueError:
        raise InputError(
            f"{place}: '{field:.40}' is not a weight. A table holds only numbers, with no heading."
        ) from None
    if not 0 <= weight <= 1e12:
        raise InputError(f"{place}: a weight must be from 0 to 1e12, not {field:.40}")
    return weight
