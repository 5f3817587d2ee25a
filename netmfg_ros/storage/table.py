"""Rows of metrics as CSV."""

import csv
import io
import math
from collections.abc import Iterable
from pathlib import Path

from netmfg_ros.analysis.metrics import COUNTS, MEASURES, Row
from netmfg_ros.common.errors import InputError


def csv_lines(rows: Iterable[Iterable[object]]) -> str:
    """Format rows. Floats keep every digit, NaN is empty, and text cannot become a formula."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([_cell(value) for value in row] for row in rows)
    return out.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value))
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return value


def read_metrics(path: Path) -> list[Row]:
    """Read a metrics file, without a last line that a crash cut short."""
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines(keepends=True)
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: cannot read it: {error}") from error
    reader = csv.DictReader(line for line in lines if line.endswith("\n"))
    if missing := [name for name in COUNTS + MEASURES if name not in (reader.fieldnames or [name])]:
        raise InputError(f"{path}:1: the column '{missing[0]}' is missing")
    try:
        return [
            {key: int(text) if key in COUNTS else float(text or "nan") for key, text in row.items()}
            for row in reader
        ]
    except (ValueError, TypeError) as error:
        raise InputError(f"{path}:{reader.line_num}: not a row of numbers") from error
