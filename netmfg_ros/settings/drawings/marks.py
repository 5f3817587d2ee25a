"""Read text that has one character per cell."""

import textwrap
import unicodedata

from netmfg_ros.common.errors import InputError
from netmfg_ros.settings.drawings.clutter import refuse_clutter
from netmfg_ros.settings.drawings.raster import Lines, Rows, log

DOTS = ".·_-0・･∙⋅‧–—\u2800"
HOLLOW = "⬜□◻▫◽▢☐⚪○◯◦🤍░"
"""These are the ground of a drawing that has no other."""


def split_marks(lines: Lines, name: str) -> Rows:
    refuse_clutter(lines, name)
    text = "\n".join(lines.values())
    drawn = {*text} & {*DOTS, *HOLLOW}
    if len({line.find(line.strip()) for line in lines.values() if line.strip()}) == 1:
        spaces_are_ground = not drawn and "\t" not in text
        if not spaces_are_ground:
            lines = dict(zip(lines, textwrap.dedent(text).split("\n"), strict=True))
    for number, line in lines.items():
        if "\t" in line.rstrip():
            raise InputError(f"{name}:{number}: a tab has no width here. Use spaces or dots.")
    rows = {number: line.rstrip() for number, line in lines.items()}
    if drawn and len(rows) > 4 and all(bool(row) != n % 2 for n, row in enumerate(rows.values())):
        log.info("%s: the blank lines between its rows are left out", name)
        rows = {number: row for number, row in rows.items() if row}
    several = len({*text} - {*" \n123456789"}) > 1 and min(map(len, rows.values())) > 4
    if (drawn or several) and _is_spaced(rows):
        return {number: row.split() for number, row in rows.items()}
    wide = {mark for mark in {*text} if unicodedata.east_asian_width(mark) == "W"}
    if wide and any(" " in row for row in rows.values()):
        log.warning("%s: a space is one cell, though %s looks twice as wide", name, min(wide))
    return {number: list(row) for number, row in rows.items()}


def _is_spaced(rows: Lines) -> bool:
    """Say whether spaces only stand between the marks, as in `. # .`."""
    words = [row.split() for row in rows.values() if row]
    if any(len(word) > 1 for row in words for word in row) or max(map(len, words)) < 2:
        return False
    return len(set(map(len, words))) == 1 or all(
        row == " ".join(row.split()) for row in rows.values()
    )


def is_mark(field: str) -> bool:
    """Say whether a table's field is a mark, and not a number or part of a heading."""
    return len(field) <= 1 and (not field.isalpha() or field in "xX")


def mark_weights(marks: set[str], name: str, *, has_zeros: bool) -> dict[str, float]:
    """Return each mark's weight. `has_zeros` says that a table has written its ground as 0.0."""
    empty = marks & {"", " ", *DOTS}
    ink = {mark for mark in marks - empty if mark not in "123456789"}
    hollow = ink & {*HOLLOW}
    if len(hollow) == 1 and len(marks) > 1 and not (empty or has_zeros):
        empty = hollow
    elif len(ink) > 1 and not (empty or has_zeros):
        raise InputError(
            f"{name}: it is unclear which of {' '.join(sorted(ink)[:8])} is the ground. "
            "Write empty cells as '.'"
        )
    elif hollow and ink - hollow:
        log.warning("%s: %s is taken for ink, since other cells are empty", name, min(hollow))
    weights = {mark: float(mark) if mark in "123456789" else 1.0 for mark in marks - empty}
    return weights | dict.fromkeys(empty, 0.0)
