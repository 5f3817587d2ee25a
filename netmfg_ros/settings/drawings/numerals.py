"""Read a table's numbers, whichever of point and comma it uses for decimals and thousands."""

import re

from netmfg_ros.common.errors import InputError

_HEAVIEST = 1e12
_TRUTHS = {"true": 1.0, "false": 0.0}
_EITHER = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}%?")
"""Such as 1,500, which is one and a half or fifteen hundred."""


def _value(field: str, decimal: str) -> float | None:
    """Return the number that a field is with this decimal mark, if it is one."""
    if field.lower() in _TRUTHS:
        return _TRUTHS[field.lower()]
    if field.lower().lstrip("+-") in ("nan", "inf"):
        return float(field.lstrip("+-"))
    group = "[,' _]" if decimal == "." else "[.' _]"
    whole = rf"[1-9][0-9]{{0,2}}(?:{group}[0-9]{{2,3}})*{group}[0-9]{{3}}|[0-9]*"
    found = re.fullmatch(
        rf"([-+]?)({whole})(?:[{decimal}]([0-9]*))?([eE][-+]?[0-9]+)?( ?%)?", field
    )
    if not found or not (found[2] or found[3]):
        return None
    digits = re.sub("[^0-9]", "", found[2])
    value = float(f"{found[1]}0{digits}.{found[3] or 0}{found[4] or ''}")
    return value / 100 if found[5] else value


def read_numbers(
    places: dict[str, int], separator: str, name: str, decimal: str
) -> dict[str, float]:
    """Return the weight of each field. `places` has the line on which it first stands.

    `decimal` is the decimal mark, or empty if the table must show it.
    """
    readings = {field: {mark: _value(field, mark) for mark in ".,"} for field in places}
    for field, values in readings.items():
        if values == {".": None, ",": None} or (separator == "," and " " in field.rstrip(" %")):
            raise InputError(
                f"{name}:{places[field]}: '{field:.40}' is not a weight. A table holds only "
                "numbers, with one kind of separator and no heading."
            )
    # A field that reads only one way, such as 0,5 or 1,000,000, shows how the others are meant.
    shown = {m for v in readings.values() if None in v.values() for m in v if v[m] is not None}
    doubtful = [field for field in places if _EITHER.fullmatch(field)]
    if decimal:
        shown = {decimal}
    elif doubtful and len(shown) != 1:
        shown = {_decimal_mark(doubtful, readings, separator, f"{name}:{places[doubtful[0]]}")}
    weights = {}
    for field, values in readings.items():
        marks = shown if _EITHER.fullmatch(field) else values
        weight = next(value for mark in marks if (value := values[mark]) is not None)
        if not 0 <= weight <= _HEAVIEST:
            raise InputError(
                f"{name}:{places[field]}: a weight must be from 0 to 1e12, not {field:.40}"
            )
        weights[field] = weight + 0.0  # never -0.0
    return weights


def _decimal_mark(
    doubtful: list[str], readings: dict[str, dict[str, float | None]], separator: str, place: str
) -> str:
    """Only the weights' ratios count, so the doubt does not matter if all share it."""
    marks = {"," if "," in field else "." for field in doubtful}
    others = [v["."] or v[","] or 0.0 for f, v in readings.items() if not _EITHER.fullmatch(f)]
    if len(marks) == 1 and not any(others):
        return marks.pop()
    if marks == {"."} and (separator == "," or (separator != ";" and max(others) < 100)):
        return "."
    raise InputError(
        f"{place}: in '{doubtful[0]}' the mark may stand for decimals or for thousands. "
        "Write numbers with no thousands mark, or with other than three decimals."
    )
