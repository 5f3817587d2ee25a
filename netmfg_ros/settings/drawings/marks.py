"""Read text that has one character per cell."""

import re
import textwrap
import unicodedata

from netmfg_ros.common.errors import InputError
from netmfg_ros.settings.drawings.raster import Lines, Rows, log

DOTS = ".·_-0・･∙⋅‧–—\u2800"
HOLLOW = "⬜□◻▫◽▢☐⚪○◯◦🤍░"
"""These are the ground of a drawing that has no other."""
_WORD = re.compile(r"[^\W\d_]{2,}")


def has_word(line: str) -> bool:
    """Tell words from runs of letters that are ink, such as XXX or oXo."""
    return any(
        len(set(word.lower()) - set("xo")) > 1 or re.fullmatch(r"[A-Z]?[a-z]*[b-np-wyz]o+", word)
        for word in _WORD.findall(line)
        if len(word) > 2 or not word.isascii()
    )


def split_marks(lines: Lines, name: str) -> Rows:
    _refuse_words(lines, name)
    text = "\n".join(lines.values())
    _refuse_line_art(text, name)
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
    if drawn and _is_spaced(rows):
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


def _refuse_words(lines: Lines, name: str) -> None:
    """A title, legend or comment is not ink. A drawing that is made of letters is."""
    worded = [number for number, line in lines.items() if has_word(line)]
    if not worded:
        return
    others = {*"".join(line for n, line in lines.items() if not has_word(line))}
    letters = {mark for mark in others if mark.isalpha()} - {*"xXoO"}
    rectangle = len({len(line.rstrip()) for line in lines.values()}) == 1
    prose = any(re.search(r"[a-z]{2} +[a-z]{2}|[a-z]:", line) for line in lines.values())
    if prose or not (len(letters) > 2 or not others or (rectangle and letters)):
        raise InputError(
            f"{name}:{worded[0]}: '{lines[worded[0]].strip():.40}' has words in it. A drawing "
            "holds only its rows, with no title, legend or comment."
        )


def _refuse_line_art(text: str, name: str) -> None:
    if "|" in text and (re.search(r"\+-|-\+", text) or (" " in text.strip() and {*"-_"} & {*text})):
        raise InputError(
            f"{name}: '-' and '_' are empty cells, but here they seem to draw lines. Draw walls "
            "with #, and leave out any frame."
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
