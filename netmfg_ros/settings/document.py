"""Read a YAML file as a tree of text, with the place that each value came from.

YAML never guesses a type here: every scalar stays text until its setting reads it.
"""

import codecs
import difflib
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from netmfg_ros.common.errors import InputError

MAX_BYTES = 256 * 1024
MAX_DEPTH = 16
MAX_VALUES = 50_000
"""Counted with every alias expanded."""
_PROPERTIES = re.compile(r"(?:[&!]\S*\s+)+")
"""An anchor or a tag before a value."""
BLOCK_ADVICE = "Write a drawing under a '|', with every row indented alike and '.' for empty cells."


@dataclass(frozen=True)
class Source:
    """How a scalar stands in the `text` of its file, to check what YAML made of a drawing."""

    text: str
    start: int
    end: int
    style: str | None
    tagged: bool
    value: str
    """With the spaces round it."""
    key_end: int
    key_column: int


@dataclass(frozen=True)
class Entry:
    """Text, a list of entries or a mapping of them, and where it was written."""

    value: "str | list[Entry] | dict[str, Entry]"
    place: str
    folder: Path = Path()
    """What a relative path in this entry starts from."""
    source: Source | None = field(default=None, compare=False, repr=False)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def mapping(self, what: str, known: Iterable[str] | None = None) -> "dict[str, Entry]":
        """Return the pairs of a mapping, and refuse a key that is not `known`."""
        if not isinstance(self.value, dict):
            raise self.error(f"{what} must be 'key: value' pairs, with a space after each colon")
        if known is not None:
            check_keys(self.value, known, "key")
        return self.value

    def items(self) -> "list[Entry]":
        """Return the items of a list. A single value is a list of one."""
        return self.value if isinstance(self.value, list) else [self]


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return " Did you mean ...?" if a known word is close, or nothing."""
    close = difflib.get_close_matches(word, list(known), n=1)
    return f" Did you mean '{close[0]}'?" if close else ""


def check_keys(pairs: dict[str, Entry], known: Iterable[str], noun: str) -> None:
    names = list(known)
    for key, entry in pairs.items():
        if key not in names:
            raise entry.error(f"unknown {noun} '{key}'.{suggestion(key, names)}")


def plain_entry(value: object, place: str) -> Entry:
    """Wrap a value from Python, the command line or a ROS parameter."""
    if isinstance(value, Mapping):
        return Entry({str(key): plain_entry(item, place) for key, item in value.items()}, place)
    if isinstance(value, Iterable) and not isinstance(value, str):
        return Entry([plain_entry(item, place) for item in value], place)
    return Entry("" if value is None else str(value), place)


def read_document(path: Path) -> Entry:
    return parse_document(read_text(path), str(path), path.parent)


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from error


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    if len(raw := read_bytes(path, limit + 1)) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit // 1024} KiB")
    return _decode(raw)


def parse_document(text: str, name: str, folder: Path = Path()) -> Entry:
    try:
        return _Builder(text, name, folder).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        if "\\t" in str(error.problem):
            cause = "YAML does not allow a tab here. Use spaces."
        else:
            cause = f"not valid YAML: {error.problem}"
            if error.context_mark and error.context_mark.line != line:
                cause += f" ({error.context} on line {error.context_mark.line + 1})"
        raise InputError(f"{name}:{line + 1}: {_with_advice(cause, text, line)}") from error
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{name}:{line}: a control character. Is this a text file?") from error


def _with_advice(cause: str, text: str, line: int) -> str:
    """Add advice if an error on this line, counted from 0, may come from a drawing."""
    lines = text.splitlines()
    keys = [
        re.findall(r"\b(\w{1,30}):(?: |$)", "\n".join(lines[:n]), re.M) for n in (line, line + 1)
    ]
    drawn = any(found[-1].lower() in ("shape", "walls") for found in keys if found)
    return f"{cause.rstrip('.')}. {BLOCK_ADVICE}" if drawn else cause


def _decode(raw: bytes) -> str:
    """Decode by the byte-order mark. Bytes of a legacy code page become U+FFFD."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    # Text pasted from a web page has no-break spaces, which YAML does not take for spaces.
    return raw.decode(encoding, errors="replace").rstrip("\x1a").replace("\xa0", " ")


class _Builder:
    """Builds entries from the parser's events, within the limits."""

    def __init__(self, text: str, name: str, folder: Path) -> None:
        self._text = text
        self._events: Iterator[Any] = yaml.parse(text, yaml.BaseLoader)
        self._name = name
        self._folder = folder
        self._anchors: dict[str, tuple[Entry, int]] = {}
        self._values = 0

    def document(self) -> Entry:
        found = [
            self._entry(next(self._events), 0)
            for event in self._events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        found = [entry for entry in found if entry.value != ""]
        if len(found) > 1:
            raise found[1].error("a second YAML document starts here. Remove the '---' above it.")
        if not found:
            raise InputError(f"{self._name}:1: the file is empty, or holds only comments")
        return found[0]

    def _entry(self, event: Any, depth: int) -> Entry:
        place = f"{self._name}:{event.start_mark.line + 1}"
        if depth > MAX_DEPTH:
            raise InputError(f"{place}: nested more than {MAX_DEPTH} levels deep")
        before = self._values
        if isinstance(event, yaml.AliasEvent):
            entry, size = self._anchors.get(str(event.anchor), (None, math.inf))
            if entry is None:
                raise InputError(f"{place}: *{event.anchor} refers to no finished anchor")
        else:
            value = self._value(event, place, depth)
            entry, size = Entry(value, place, self._folder, self._source(event)), 1
        self._values += int(size)
        if self._values > MAX_VALUES:
            raise InputError(f"{place}: more than {MAX_VALUES} values once aliases are expanded")
        if event.anchor:
            self._anchors[event.anchor] = (entry, self._values - before)
        return entry

    def _source(self, event: Any) -> Source | None:
        if not isinstance(event, yaml.ScalarEvent):
            return None
        scalar: Any = event
        start, end, column = (
            scalar.start_mark.index,
            scalar.end_mark.index,
            scalar.start_mark.column,
        )
        if found := _PROPERTIES.match(self._text, start, end):
            start = found.end()
        return Source(
            self._text, start, end, event.style, bool(event.tag), event.value, start, column
        )

    def _value(self, event: Any, place: str, depth: int) -> str | list[Entry] | dict[str, Entry]:
        if isinstance(event, yaml.ScalarEvent):
            if "\ufffd" in event.value:
                raise InputError(f"{place}: this value is not UTF-8. Save the file as UTF-8.")
            return str(event.value.strip())
        children = []
        while not isinstance(child := next(self._events), yaml.CollectionEndEvent):
            children.append(self._entry(child, depth + 1))
        if isinstance(event, yaml.SequenceStartEvent):
            return children
        pairs: dict[str, Entry] = {}
        for key, item in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key.value, str):
                raise key.error("a key must be a plain word")
            name = key.value.lower()
            if name in pairs:
                raise key.error(f"'{name}' is repeated. It was first given at {pairs[name].place}.")
            source = item.source
            if source and key.source and key.source.end <= source.start:  # which an alias is not
                source = replace(source, key_end=key.source.end, key_column=key.source.key_column)
            pairs[name] = Entry(item.value, key.place, self._folder, source)
        return pairs
