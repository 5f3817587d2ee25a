"""Take row and column labels off a drawing, or refuse it if they might be weights."""

import re
from collections.abc import Sequence

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError
from netmfg_ros.settings.drawings.marks import DOTS, HOLLOW
from netmfg_ros.settings.drawings.raster import Lines, Rows, log

_REMEDY = "Remove them. If they are weights, write them in a table with a point, as in 1.0."
_LABELLED = re.compile(r" *([0-9]{1,5}|[A-Za-z])(?:[:|.)]? |[:|\t])")
_NUMBERS = re.compile(r"(?:\s|[0-9]\.[0-9]|[0-9]|(?<=[0-9])[eE][-+]?)*")


def _place(label: str) -> tuple[str, int]:
    """Return a label's kind and its place in the count, as for `3`, `row3` and `C`."""
    if found := re.fullmatch(r"([A-Za-z][A-Za-z_ ]{0,20}|)([0-9]{1,5})", label):
        return found[1], int(found[2])
    if re.fullmatch(r"[A-Za-z]{1,2}", label):
        return "letters", sum((ord(c) & 31) * 26**n for n, c in enumerate(reversed(label)))
    return label, -1


def counts(labels: Sequence[str]) -> bool:
    """Say whether labels count up from 0, 1 or A, or down to it."""
    if not labels:
        return False
    (kind, first), (_, last) = _place(labels[0]), _place(labels[-1])
    places = range(first, last + 1) if first <= last else range(first, last - 1, -1)
    if min(first, last) not in (0, 1) or len(places) != len(labels):
        return False
    return all(_place(label) == (kind, n) for label, n in zip(labels, places, strict=True))


def _is_ruler(line: str) -> bool:
    """A ruler has a digit or letter per column. Its digits start again after 9."""
    marks = "".join(line.split())
    first = int(marks[0]) if marks[:1] in ("0", "1") else None
    digits = first is not None and all(c == str(n % 10) for n, c in enumerate(marks, first))
    labels = line.split() if " " in line.strip() else list(marks)
    return len(labels) > 1 and (
        digits or (counts(labels) and _place(labels[0]) < _place(labels[1]))
    )


def without_size(lines: Lines, name: str) -> Lines:
    """Drop a first line that gives the height and width."""
    (number, first), *rest = lines.items()
    if not rest or not (size := re.fullmatch(r" *([0-9]{1,5})(?:[ x,;\t]+([0-9]{1,5}))? *", first)):
        return lines
    marks = not any(re.search(r"[0-9,;\t]", line) for _, line in rest)
    widths = {len(re.split(r"[,;\s]+", line.strip())) for _, line in rest}
    spaced = widths != {1}
    widths = widths if spaced else {len(line) for _, line in rest}
    stated = sorted(int(side or size[1]) for side in size.groups())
    fits = len(widths) == 1 and stated == sorted((len(rest), *widths))
    if fits and min(widths) > 2 and (size[2] or marks):
        log.info("%s:%d: this line is taken for the drawing's size", name, number)
        return dict(rest)
    if size[2] and marks and not spaced and any("." in line for _, line in rest):
        raise InputError(f"{name}:{number}: '{first.strip()}' is not a row. Remove this line.")
    return lines


def without_rulers(lines: Lines, name: str) -> Lines:
    """Take the labels off a drawing that has a character per cell."""
    labelled = {n: found for n, line in lines.items() if (found := _LABELLED.match(line + " "))}
    heads = _ruler_lines(lines)
    labelled = {n: found for n, found in labelled.items() if n not in heads}
    rows = {n: lines[n][found.end() :] for n, found in labelled.items()}
    text = "\n".join(rows.values())
    enough = len(rows) > (1 if "." in text else 2) and not re.search(r"[,;\t]|\|.*\|.*\|", text)
    if enough and counts([f[1] for f in labelled.values()]) and not _NUMBERS.fullmatch(text):
        for number in sorted(lines.keys() - rows.keys() - heads):
            if lines[number].strip():
                raise InputError(
                    f"{name}:{number}: other rows seem to be numbered, and this line is not. "
                    "Remove the numbers and any heading."
                )
        log.info("%s: the labels of its rows are left out", name)
        if all(row.endswith(f" {labelled[n][1]}") for n, row in rows.items()):
            rows = {n: row[: -len(labelled[n][1])].rstrip() for n, row in rows.items()}
        if {*text} & {*DOTS, *HOLLOW} or len({len(row.strip()) for row in rows.values()}) == 1:
            return {n: row.strip() for n, row in rows.items()}
        # Spaces may be cells, so the drawing starts where the widest label ends.
        start = max(found.end() for found in labelled.values())
        if not any(lines[n][found.end() : start].strip() for n, found in labelled.items()):
            return {n: row[start - labelled[n].end() :] for n, row in rows.items()}
        return rows
    rest = {n: line for n, line in lines.items() if n not in heads}
    text, rulers = "\n".join(rest.values()), [lines[n].strip() for n in heads]
    plain = "." in text and not re.search(r"[0-9,;\ta-np-wyzA-NP-WYZ]", text)
    if plain and any(len(ruler) > 2 and not ruler.startswith("12") for ruler in rulers):
        log.info("%s: the labels of its columns are left out", name)
        return rest
    return lines


def _ruler_lines(lines: Lines) -> set[int]:
    """Return a ruler at the top or bottom, with the line of tens above it."""
    numbers, found = list(lines), set()
    for ends in (numbers[:1], numbers[:2], numbers[-1:]):
        *tens, units = (lines[n] for n in ends)
        if _is_ruler(units) and all(t.replace(" ", "").isdigit() and len(units) > 10 for t in tens):
            found |= set(ends)
    return found


def without_labels(rows: Rows, name: str) -> Rows:
    """Take off a table's labels, where they cannot be weights."""
    for heading in (min(rows), max(rows)):
        body = {n: row for n, row in rows.items() if n != heading}
        if _labels_both_ways(rows[heading], list(body.values()), f"{name}:{heading}"):
            log.info("%s: the labels of its rows and columns are left out", name)
            return {n: row[1:] for n, row in body.items()}
    if len(top := rows[min(rows)]) > 1 and counts(top) and not top[0].isdigit():
        log.info("%s: the labels of its columns are left out", name)
        rows = dict(list(rows.items())[1:])
    if len(left := _first_column(rows)) > 1 and counts(left) and not left[0].isdigit():
        log.info("%s: the labels of its rows are left out", name)
        rows = {n: row[1:] for n, row in rows.items()}
    return rows


def _first_column(rows: Rows) -> list[str]:
    return [row[0] if row else "" for row in rows.values()]


def _labels_both_ways(top: list[str], body: list[list[str]], place: str) -> bool:
    if not (top and body and all(body)):
        return False
    corner, left, widths = top[0], [row[0] for row in body], set(map(len, body))
    if min(len(top), len(left)) > 1 and widths == {len(top) + 1} and counts(left):
        if counts(top) or _is_ruler(" ".join(top)):
            return True  # R and print() leave the corner out
        if len(left) > 2:
            raise InputError(f"{place}: this row and the first column seem to be labels. {_REMEDY}")
    both = counts(top[1:]) and counts(left) and max(widths) <= len(top)
    if both and len(corner) > 1 and re.search(r"[^\W\deE]|/", corner):
        return True
    if both and (top[1] == "0" or not top[1].isdigit() or min(len(top) - 1, len(left)) > 1):
        rising = top[1] == "1" and all(row[1:] and row[1] == _next(row[0]) for row in body)
        if corner in ("", "y", "Y") and not rising:
            return True
        if not rising and min(len(top) - 1, len(left)) > 2:
            raise InputError(f"{place}: this row and the first column seem to be labels. {_REMEDY}")
    filled = all(top[1:]) and widths == {len(top)} and all(map(all, body))
    if not corner and filled and len(top) > 2 and any("0" in r or "0.0" in r for r in body):
        raise InputError(
            f"{place}: only the corner is empty, so this row and the first column seem to be "
            "labels. Remove them, or write 0 in the corner."
        )
    return False


def _next(label: str) -> str:
    return str(_place(label)[1] + 1)


def check_edges(rows: Rows, weights: Floats, name: str) -> None:
    """Refuse a first row or column that counts 0, 1, 2, unless the rest is a gradient too."""
    top, *body = rows.values()
    written = [field for row in body for field in row]
    if top == ["0", "1"] and "0.0" in written and all("." in field for field in written):
        raise InputError(f"{name}: only its first row has no decimals, as labels do. {_REMEDY}")
    edges = ("row", top, weights), ("column", _first_column(rows), weights.T)
    for what, fields, lines in edges:
        if len(fields) != lines.shape[1] or len(fields) < 3 or not lines[1:].any():
            continue
        if not all(map(str.isdigit, fields)) or not (counts(fields) or _is_ruler("".join(fields))):
            continue
        steps = np.sign(np.diff(lines, axis=1))
        if (steps == steps[0]).all() or (what == "row" and lines[0, 0] > 1):
            continue
        seen = f"{name}: its first {what} counts {', '.join(fields[:3])}"
        if "0" in fields or len(fields) > 4 or lines[1:].max() < len(fields) - 1:
            raise InputError(f"{seen}, so these seem to be labels. {_REMEDY}")
        log.warning("%s. These are taken for weights, and not for labels.", seen)
