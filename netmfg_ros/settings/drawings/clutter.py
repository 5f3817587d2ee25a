"""Refuse text round a drawing that would pass for ink: words, rules, frames and margins."""

import re

from netmfg_ros.common.errors import InputError
from netmfg_ros.settings.drawings.raster import Lines

_ONLY_ROWS = "A drawing holds only its rows, with no title, legend or comment."
_FRAMED = re.compile(r"[|│┃║\[(].*[|│┃║\])]")
_WORD = re.compile(r"[^\W\d_]{2,}")


def has_word(line: str) -> bool:
    """Tell words from runs of letters that are ink, such as XXX or oXo."""
    return any(
        len(set(word.lower()) - set("xo")) > 1 or re.fullmatch(r"[A-Z]?[a-z]*[b-np-wyz]o+", word)
        for word in _WORD.findall(line)
        if len(word) > 2 or not word.isascii()
    )


def refuse_clutter(lines: Lines, name: str) -> None:
    rows = {number: line.strip() for number, line in lines.items() if line.strip()}
    _refuse_words(lines, name)
    _refuse_line_art("\n".join(lines.values()), name)
    # Where dots are the ground, what has none and stands apart is not part of the drawing.
    if len(rows) > 1 and any("." in row for row in rows.values()):
        _refuse_odd_line(rows, name)
        _refuse_margin(rows, name)
        _refuse_frame(rows, name)


def _refuse_words(lines: Lines, name: str) -> None:
    """A drawing that is made of letters has no words, whatever they spell."""
    worded = [number for number, line in lines.items() if has_word(line)]
    if not worded:
        return
    others = {*"".join(line for line in lines.values() if not has_word(line))}
    letters = {mark for mark in others if mark.isalpha()} - {*"xXoO"}
    rectangle = len({len(line.rstrip()) for line in lines.values()}) == 1
    prose = any(re.search(r"[a-z]{2} +[a-z]{2}|[a-z]:", line) for line in lines.values())
    if prose or not (len(letters) > 2 or not others or (rectangle and letters)):
        line = lines[worded[0]].strip()
        raise InputError(f"{name}:{worded[0]}: '{line:.40}' has words in it. {_ONLY_ROWS}")


def _refuse_line_art(text: str, name: str) -> None:
    if "|" in text and (re.search(r"\+-|-\+", text) or (" " in text.strip() and {*"-_"} & {*text})):
        raise InputError(
            f"{name}: '-' and '_' are empty cells, but here they seem to draw lines. Draw walls "
            "with #, and leave out any frame."
        )


def _refuse_odd_line(rows: Lines, name: str) -> None:
    for number in (min(rows), max(rows)):
        line, others = rows[number], [row for n, row in rows.items() if n != number]
        widths = set(map(len, others))
        foreign = not {*line} & {*"".join(others), *".#"} - {*" 0123456789"}
        short_row = line.isdigit() and len(line) < min(widths)
        odd = len(others) > 1 and len(widths) == 1 and len(line) not in widths
        if odd and foreign and not short_row:
            raise InputError(f"{name}:{number}: '{line:.40}' is not a row. {_ONLY_ROWS}")


def _refuse_margin(rows: Lines, name: str) -> None:
    words = [row.split() for row in rows.values()]
    if min(map(len, words)) < 2 or all(len(word) == 1 for row in words for word in row):
        return
    for margin in ([" ".join(row[:-1]) for row in words], [" ".join(row[1:]) for row in words]):
        if all(re.fullmatch(r"-|\D*\d[^.#]*\.?", text[:40]) and "#" not in text for text in margin):
            raise InputError(
                f"{name}:{min(rows)}: '{margin[0]:.40}' seems to be a label, as on every row. "
                "Remove the labels."
            )


def _refuse_frame(rows: Lines, name: str) -> None:
    dotted = [row for row in rows.values() if "." in row]
    if all(map(_FRAMED.fullmatch, dotted)) and any(row[1:-1].strip(". |│") for row in dotted):
        raise InputError(f"{name}: it seems to have a frame. Leave that out, or draw it with #.")
