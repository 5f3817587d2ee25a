"""Split a table into fields."""

import csv
import re
from itertools import pairwise

from netmfg_ros.common.errors import InputError
from netmfg_ros.settings.drawings.raster import Lines, Rows, log

_NUMBER = re.compile(r"[-+]?[0-9][0-9']*(\.[0-9]*)?([eE][-+]?[0-9]+)?%?")
_ZERO = re.compile(r"0(\.0*)?")
_MARKDOWN_RULE = re.compile(r"[ |:]*-[-| :]*")


def find_separator(lines: Lines, name: str) -> str:
    """Return what stands between the fields of a table, or nothing for a mark per cell."""
    text = "\n".join(lines.values())
    inner = "\n".join(line.rstrip(" \t;,") for line in lines.values())
    if _has_bars(lines):
        return "|"
    if not re.search(r"[;,0-9]", text):
        fields = (field.strip() for line in lines.values() for field in line.split("\t"))
        return "\t" if re.search(r"\S\t\S", text) or ("\t" in inner and _are_short(*fields)) else ""
    unpadded = re.sub(r",\s*?\t+", ",", inner)
    for within in (unpadded, text):
        for mark in ";\t,":
            if mark in within and (mark != "\t" or _has_tabs(lines)):
                return mark
    for mark in ":/":
        fields = (field.strip() for line in text.splitlines() for field in line.split(mark))
        if mark in text and all(map(_NUMBER.fullmatch, fields)):
            return mark
    return " " if _has_spaced_numbers(lines, name) else ""


def _are_short(*fields: str) -> bool:
    return all(len(field) <= 1 or _NUMBER.fullmatch(field) for field in fields)


def _has_tabs(lines: Lines) -> bool:
    """Tabs that only indent or trail some other table do not separate its fields."""
    between = any("\t" in line.strip() for line in lines.values())
    return between or _are_short(*(line.strip() for line in lines.values()))


def _has_bars(lines: Lines) -> bool:
    if len(bars := {line.count("|") for line in lines.values()}) > 1 or bars == {0}:
        return False
    if any(_MARKDOWN_RULE.fullmatch(line) and "---" in line for line in list(lines.values())[1:2]):
        return True
    rows = [
        [field.strip() for field in line.strip().strip("|").split("|")] for line in lines.values()
    ]
    fields = {*rows[0][1:], *(field for row in rows[1:] for field in row)}  # but for the corner
    drawn = any(map(_NUMBER.fullmatch, fields)) or ("." in fields and len(fields) > 1)
    return max(map(len, rows)) > 1 and drawn and _are_short(*fields)


def _has_spaced_numbers(lines: Lines, name: str) -> bool:
    """Tell `0 12 0` from digits that are drawn on a ground of spaces."""
    filled = [line.rstrip() for line in lines.values() if line.strip()]
    rows = [line.split() for line in filled]
    words = [word for row in rows for word in row]
    numbers = [word for word in words if _NUMBER.fullmatch(word)]
    if len(words) == len(rows):
        return numbers == words and any(re.match(r"0\.[0-9]|.*[eE%]", word) for word in words)
    zeros = any(map(_ZERO.fullmatch, words))
    if numbers != words:
        inked = any(re.search("[#X@*]", word) for word in words)
        large = any(len({*number}) > 1 for number in numbers)
        return 2 * len(numbers) > len(words) and (zeros or (large and not inked))
    if len(set(map(len, rows))) == 1:
        return True
    indented = len({len(line) - len(line.lstrip()) for line in filled}) > 1
    gaps = indented or any("  " in line.strip() for line in filled)
    digits = {*"".join(words)}
    if digits <= {*"123456789"}:
        if len(digits) == 1 and (gaps or max(map(len, words)) > 1):
            return False
        if gaps and max(map(len, words)) == 1:
            return False
    counted = [len(row) for row in rows]
    lacks_corner = {count - 1 for count in counted[1:]} == {counted[0]}
    if (indented or (gaps and not zeros)) and not lacks_corner:
        raise InputError(
            f"{name}: its rows have gaps, so it is unclear which column a number is in. "
            "Write each empty cell, as 0 or '.'"
        )
    return True


def split_fields(lines: Lines, separator: str, name: str) -> Rows:
    """Empty fields at a row's end are dropped. So are blank rows, if zeros are written out."""
    if separator == "|":
        lines = _without_outer_bars(lines)
    rows = {n: _fields(line, separator, f"{name}:{n}") for n, line in lines.items()}
    inner = [field for row in rows.values() for field in row[1:]]
    first = [row[0] for row in rows.values() if row][1:]
    top = next((row for row in rows.values() if row), [""])
    if "0" in (*inner, *first, top[0]) and all(inner) and all(first) and (top[0] or len(top) > 2):
        return {number: row for number, row in rows.items() if row}
    return rows


def _fields(line: str, separator: str, place: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    fields = line.split(separator)
    if line.count('"') % 2:
        raise InputError(f"{place}: a quote is opened and not closed")
    if '"' in line:
        try:
            fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except (csv.Error, ValueError) as error:
            raise InputError(f"{place}: this is not a row of a table: {error}") from error
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _without_outer_bars(lines: Lines) -> Lines:
    numbers = list(lines)
    if numbers[1:] and _MARKDOWN_RULE.fullmatch(rule := lines[numbers[1]]) and "---" in rule:
        del numbers[int(bool(lines[numbers[0]].strip("| "))) : 2]  # with a heading that is empty
    outer = all(re.match(r"\||\s*\|.*\|\s*$", lines[n]) for n in numbers)  # else an empty field
    return {n: lines[n].strip()[outer:] for n in numbers}


def check_lengths(rows: Rows, separator: str, name: str) -> None:
    """A number with a comma or a space in it falls apart into two fields."""
    lengths = {len(row) for row in rows.values()}
    padded = {len(field) for row in rows.values() for field in row}
    for number, row in rows.items() if separator in ", " and len(padded) > 1 else ():
        for before, field in pairwise(row):
            if not re.fullmatch(r"[1-9][0-9]{0,2} [0-9]{3}(\.[0-9]*)?", f"{before:.4} {field:.20}"):
                continue
            if field[0] == "0" or (len(row) > min(lengths) and "0" in row and all(row)):
                raise InputError(
                    f"{name}:{number}: '{before}{separator}{field}' may be one number or two. "
                    "Write numbers with no thousands mark, and rows of equal length."
                )
        if separator == " " and (run := next(filter(re.compile("0[0-9]{2}").match, row), "")):
            raise InputError(
                f"{name}:{number}: '{run:.40}' may be one weight or a row of cells. Remove any "
                "labels, and write numbers with no zeros in front."
            )
    if len(lengths) > 1 and any("0" in row for row in rows.values()):
        log.warning("%s: its rows differ in length, and short ones are filled up with 0", name)
