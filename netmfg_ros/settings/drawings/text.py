"""Read a drawing from text: a character per cell, or a table of weights."""

import re
import unicodedata

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError
from netmfg_ros.settings.drawings import labels, marks, tables
from netmfg_ros.settings.drawings.clutter import has_word
from netmfg_ros.settings.drawings.ground import check_dark_is_ink
from netmfg_ros.settings.drawings.numerals import read_numbers
from netmfg_ros.settings.drawings.raster import Lines, Rows, check_size, log

_WEIGHT = r"(?:0|[1-9][0-9]{0,5})(?:\.[0-9]*[1-9])?"
_STORED_COLUMN = re.compile(rf"{_WEIGHT}(?: / {_WEIGHT})+")
"""Release 0.2 stored a shape of one column as `12 / 0 / 1.5`."""
_LOOK_ALIKES = {"…": "...", "−": "-", "’": "'", "“": '"', "”": '"', "、": ","}


def read_rows(text: str, name: str, *, walls: bool) -> Floats:
    """Return weights [row, column], top row first."""
    lines = _trimmed(dict(enumerate(_plain(text, name).splitlines(), 1)))
    check_size(len(lines), 1, name)
    declared = re.fullmatch(r'"?sep=([^"\w])"?[ ,;\t]*', next(iter(lines.values()), ""), re.I)
    if declared:
        lines = _trimmed(dict(list(lines.items())[1:]))
    if not (lines := _unwrapped(_without_comments(lines, name))):
        return np.zeros((0, 0))
    lines = labels.without_rulers(labels.without_size(lines, name), name)
    if separator := declared[1] if declared else tables.find_separator(lines, name):
        rows = tables.split_fields(lines, separator, name)
        rows = labels.without_labels(rows, name) if rows else rows
    else:
        rows = marks.split_marks(lines, name)
    weights = _weights(rows, separator, name)
    if not weights.any():
        return weights
    labels.check_edges(rows, weights, name)
    if separator:
        tables.check_lengths(rows, separator, name)
    if any(mark in text for mark in marks.HOLLOW):
        check_dark_is_ink(weights > 0, name, "Write empty cells as '.' and ink as #.", walls=walls)
    return weights


def read_one_line(text: str, name: str) -> Floats:
    """Read rows with a / between them, as settings are stored. They have no labels."""
    spaced = text.count("/") == text.count(" / ")
    lines = _trimmed(dict(enumerate(text.split(" / " if spaced else "/"), 1)))
    if not lines:
        return np.zeros((0, 0))
    column = _STORED_COLUMN.fullmatch(text) and re.search(r"[2-9]", text)
    if separator := " " if column else tables.find_separator(lines, name):
        return _weights(tables.split_fields(lines, separator, name), separator, name, decimal=".")
    return _weights(marks.split_marks(lines, name), separator, name)


def _plain(text: str, name: str) -> str:
    """Leave one character per mark, and write what looks like ASCII in ASCII."""
    if re.search(r"[\x00-\x08\x0e-\x1f\ufffd]", text):
        raise InputError(f"{name}: this is not a PNG, nor text in UTF-8 or UTF-16")
    text = re.sub(r"(?<=\d)[\u2009\u202f](?=\d{3})", "'", text.replace("\r\r\n", "\n"))
    text = re.sub("\u200d[\u2600-\U0001ffff]", "", text)  # the rest of a joined emoji
    return text.translate({ord(mark): _ascii(mark) for mark in set(text) if not mark.isascii()})


def _ascii(mark: str) -> str:
    kind = unicodedata.category(mark)
    if kind in ("Mn", "Me", "Cf") or "\U0001f3fb" <= mark <= "\U0001f3ff":  # accents, skin tones
        return ""
    if kind == "Nd":
        return str(int(mark))
    if kind == "Zs" or "\uff01" <= mark <= "\uff5e":  # as of an East Asian keyboard
        return unicodedata.normalize("NFKC", mark)
    return _LOOK_ALIKES.get(mark, mark)


def _trimmed(lines: Lines) -> Lines:
    """Drop blank lines round a drawing, unless spaces fill them up to its full width."""
    if len({len(line) for line in lines.values()}) == 1 and "".join(lines.values()).strip():
        return lines
    filled = [number for number, line in lines.items() if line.strip()]
    tabbed = [number for number, line in lines.items() if "\t" in line]  # a table's empty row
    first, last = min(filled + tabbed, default=0), max(filled, default=-1)
    return {number: line for number, line in lines.items() if first <= number <= last}


def _without_comments(lines: Lines, name: str) -> Lines:
    """Drop comments in words, as NumPy writes them, unless the drawing has # for ink."""
    comments = [n for n, line in lines.items() if line.startswith("# ") and has_word(line)]
    rest = dict(lines)
    for number in comments:
        del rest[number]
    if not comments or any("#" in line for line in rest.values()):
        return lines
    log.info("%s:%d: this line is taken for a comment", name, comments[0])
    return _trimmed(rest)


def _unwrapped(lines: Lines) -> Lines:
    """Take off what rows have round them when they are copied from code or from Markdown."""
    if len(lines) > 2 and all(lines[n].strip().startswith("```") for n in (min(lines), max(lines))):
        lines = _trimmed(dict(list(lines.items())[1:-1]))
    text = "\n".join(lines.values()).strip()
    if text.startswith("[") and text.endswith("]") and re.fullmatch(r"[-+0-9.eE,\s\[\]]*", text):
        lists = re.findall(r"\[([^\[\]]*)\]", text)
        if any(re.search("[0-9]", row) for row in lists):
            return {n: " ".join(row.split()) for n, row in enumerate(lists, min(lines))}
    rows = {n: line.strip() for n, line in lines.items() if line.strip() not in ("[", "]")}
    quoted = {n: re.fullmatch(r"""\[?(["'])([^"']*)\1[,\]]?""", row) for n, row in rows.items()}
    if rows and all(quoted.values()) and not re.search(r'"[0-9.]+,[0-9]+"', text):
        return {n: found[2] for n, found in quoted.items() if found}
    return lines


def _weights(rows: Rows, separator: str, name: str, decimal: str = "") -> Floats:
    width = max(map(len, rows.values()), default=0)
    check_size(len(rows), width, name)
    places: dict[str, int] = {}
    for number, row in rows.items():
        for field in row:
            places.setdefault(field, number)
    drawn = {field for field in places if not separator or marks.is_mark(field)}
    numerals = {f: n for f, n in places.items() if f not in drawn or (separator and f.isdigit())}
    values = read_numbers(numerals, separator, name, decimal)
    values |= marks.mark_weights(drawn, name, has_zeros=0 in values.values())
    weights = np.zeros((len(rows), width))
    for line, row in zip(weights, rows.values(), strict=True):
        line[: len(row)] = [values[field] for field in row]
    return weights
