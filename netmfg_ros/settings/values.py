"""Readers that turn an entry's text into one kind of value, or say what is wrong with it."""

import re
from collections.abc import Callable
from dataclasses import Field, field, fields
from decimal import Decimal
from typing import Any, TypeVar

from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.settings.document import Entry, suggestion

T = TypeVar("T")
Reader = Callable[[str, Entry], T]
"""Takes the key, for messages, and its entry."""

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")
_NAME = re.compile(r"/?([A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*)?")
_NOTHING = ("", "~", "null")


def setting(default: T, read: Reader[T], about: str, **tags: bool) -> T:
    """Declare a dataclass field with its reader and its description."""
    return field(default=default, metadata={"read": read, "about": about, **tags})


def declared(kind: Any) -> dict[str, Field[Any]]:
    """Return the fields of a dataclass that were declared with `setting`."""
    return {item.name: item for item in fields(kind) if "read" in item.metadata}


def is_nothing(entry: Entry | None) -> bool:
    return entry is None or not entry.value or str(entry.value).strip().lower() in _NOTHING


def text(key: str, entry: Entry) -> str:
    if not isinstance(entry.value, str):
        raise entry.error(f"{key} takes one value, not a list or a mapping")
    return entry.value.strip()


def _decimal(key: str, entry: Entry, low: float, high: float) -> Decimal:
    written = text(key, entry).replace("\u2212", "-")
    if re.fullmatch(r"[+-]?[0-9.]*,[0-9][0-9.,eE+-]*", written):
        raise entry.error(
            f"{key}: '{written}' has a comma. Write decimals with a point, "
            "and no thousands separator."
        )
    if not _NUMBER.fullmatch(written):
        raise entry.error(f"{key} must be a number, not '{written}'")
    value = Decimal(written)
    if not Decimal(str(low)) <= value <= Decimal(str(high)):
        raise entry.error(f"{key} must be from {low} to {high}, not {written}")
    return value


def number(low: float, high: float) -> Reader[float]:
    return lambda key, entry: float(_decimal(key, entry, low, high)) + 0.0  # never -0.0


def whole(low: int, high: int) -> Reader[int]:
    def read(key: str, entry: Entry) -> int:
        value = _decimal(key, entry, low, high)
        if value != int(value):
            raise entry.error(f"{key} must be a whole number, not {text(key, entry)}")
        return int(value)

    return read


def optional(read: Reader[T], nothing: T) -> Reader[T]:
    """Let an empty value or `null` stand for `nothing`."""
    return lambda key, entry: nothing if text(key, entry).lower() in _NOTHING else read(key, entry)


def choice(*words: str) -> Reader[str]:
    def read(key: str, entry: Entry) -> str:
        word = text(key, entry).lower()
        if word not in words:
            raise entry.error(
                f"{key} must be one of {', '.join(words)}; not '{entry.value}'."
                + suggestion(word, words)
            )
        return word

    return read


def flag(key: str, entry: Entry) -> bool:
    word = text(key, entry).lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise entry.error(f"{key} must be true or false, not '{entry.value}'")
    return word in ("true", "yes", "on", "1")


def absolute(written: str, entry: Entry) -> str:
    """Resolve a path against the folder of the file that names it."""
    try:
        return str((entry.folder / typed_path(written)).resolve())
    except (ValueError, RuntimeError, OSError) as error:  # such as a link that leads to itself
        raise entry.error(f"{written!r:.200} cannot be a path: {error!s:.200}") from error


def path(key: str, entry: Entry) -> str:
    written = text(key, entry)
    return "" if written in _NOTHING else absolute(written, entry)


def cells(key: str, entry: Entry) -> tuple[int, ...]:
    """Read cell indices from a list, or from text such as `3 4 11` or `[3, 4, 11]`."""
    items = entry.items()
    if isinstance(entry.value, str):
        words = re.findall(r"[^\s,\[\]]+", entry.value)
        items = [Entry(word, entry.place) for word in words if word not in _NOTHING]
    return tuple(sorted({whole(0, 10**6)(key, item) for item in items}))


def ros_name(key: str, entry: Entry) -> str:
    if not _NAME.fullmatch(name := text(key, entry)):
        raise entry.error(f"{key}: '{name}' is not a ROS name. Use letters, digits, _ and /.")
    return name


def numbers(count: int, meaning: str) -> Reader[tuple[float, ...]]:
    def read(key: str, entry: Entry) -> tuple[float, ...]:
        if len(entry.items()) != count:
            raise entry.error(f"{key} must be {meaning}, with a point in decimals")
        return tuple(number(-(10**4), 10**4)(key, item) for item in entry.items())

    return read


def section(entry: Entry | None, what: str, readers: dict[str, Reader[Any]]) -> dict[str, Any]:
    """Read the keys that a mapping gives, and refuse others. It may be absent or empty."""
    pairs = entry.mapping(what, readers) if entry and entry.value != "" else {}
    return {key: readers[key](key, item) for key, item in pairs.items()}
