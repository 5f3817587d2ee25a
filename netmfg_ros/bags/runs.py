"""Finds the runs in a bag, and hands out the messages of one of them.

The settings in a bag are only read: a game that they name is never loaded.
"""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from netmfg_ros.bags.reader import BagReader, other_parts
from netmfg_ros.bags.records import Source
from netmfg_ros.bags.writer import ROLE, standard_types
from netmfg_ros.common.errors import InputError
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.topics import FLEET, SETTINGS, TOPICS
from netmfg_ros.settings.load import settings_from_text, stored_settings
from netmfg_ros.settings.schema import Settings

_KINDS = {topic.name: kind for kind, topic in TOPICS.items()}
_ROLES = (*_KINDS, SETTINGS, FLEET)
_OF_A_RUN = (m.State, m.IterationSummary, m.Metrics, m.Report)
_DISCOVERY = 2.0
"""Seconds by which a recorder may get a run's settings later than its first step."""

Texts = list[tuple[str, str, float, str]]
"""Namespace, role, time and text."""


@dataclass
class Span:
    """One run's messages lie in a namespace, between two times."""

    namespace: str
    run: int
    began: float
    ended: float


def _place(source: Source) -> tuple[str, str]:
    """Return a topic's namespace, and which of ours it is, if any."""
    name = "/" + source.metadata.get(ROLE, source.name).lstrip("/")
    role = max((role for role in _ROLES if name.endswith(f"/{role}")), key=len, default="")
    return name.removesuffix(f"/{role}"), role


def payload(source: Source, data: bytes) -> Any:
    """Return the `data` of a standard message, or None."""
    with contextlib.suppress(Exception):  # rosbags has no one error for bytes that do not fit
        return standard_types().deserialize_cdr(data, source.kind).data  # type: ignore[attr-defined]
    return None


def _payloads(reader: BagReader, roles: Iterable[str]) -> Iterator[tuple[str, str, float, Any]]:
    wanted, places = set(roles), dict[Source, tuple[str, str]]()
    for source, nanoseconds, data in reader:
        namespace, role = places.get(source) or places.setdefault(source, _place(source))
        if role in wanted:
            yield namespace, role, nanoseconds / 1e9, payload(source, data)


def _is_newer(kind: type, data: Any) -> bool:
    if not isinstance(data, np.ndarray) or len(data) < wire.HEADER:
        return False
    return bool(data[1] == wire.LAYOUTS[kind].kind and data[0] in range(wire.VERSION + 1, 100))


class BagRuns:
    """`spans` are the runs, in the order in which they began."""

    def __init__(self, *bags: Path) -> None:
        self.name, self.reader = bags[0], BagReader(*bags)
        self._texts: Texts = []
        found: dict[tuple[str, int], Span] = {}
        roles = [SETTINGS, FLEET, *(TOPICS[kind].name for kind in _OF_A_RUN)]
        for namespace, role, time, data in _payloads(self.reader, roles):
            if isinstance(data, str):
                self._texts.append((namespace, role, time, data))
            elif role in _KINDS and _is_newer(_KINDS[role], data):
                raise InputError(f"{self.name}: its messages need a newer netmfg_ros than this one")
            elif role in _KINDS and (run := self._run_of(_KINDS[role], data)):
                found.setdefault((namespace, run), Span(namespace, run, time, time)).ended = time
        self.spans = (
            list(found.values())
            or [
                Span(namespace, 0, time, time)
                for namespace, role, time, text in self._texts
                if role == SETTINGS and text.startswith("format_version")
            ][:1]
        )
        if not self.spans:
            raise InputError(f"{self.name} {self._why_empty()}")

    def _run_of(self, kind: type, data: Any) -> int:
        if not isinstance(data, np.ndarray) or len(data) < wire.HEADER:
            return 0
        _, code, run = data[:3].tolist()
        return int(run) if code == wire.LAYOUTS[kind].kind and 0 < run < wire.LARGEST_ID else 0

    def _why_empty(self) -> str:
        topics = sorted({source.name for source, _, _ in self.reader})
        if self.reader.damaged:
            return "was cut short before the first step of any run"
        if not topics:
            return "holds no message"
        needed = ", ".join(TOPICS[kind].name for kind in _OF_A_RUN)
        return f"holds none of {needed}, so it shows no run. Its topics: {', '.join(topics):.400}"

    def listing(self) -> str:
        def describe(number: int, span: Span) -> str:
            began = datetime.fromtimestamp(span.began).isoformat(" ", "seconds")
            where = f" in {span.namespace}" if span.namespace else ""
            return f"{number}: {span.ended - span.began:.0f} s from {began}{where}"

        runs = "; ".join(describe(*each) for each in enumerate(self.spans, start=1))
        return f"{len(self.spans)} run{'s' * (len(self.spans) > 1)} ({runs})"

    def choose(self, number: int) -> Span:
        if number not in range(1, len(self.spans) + 1):
            raise InputError(f"{self.name} has no run {number}. It holds {self.listing()}.")
        return self.spans[number - 1]

    def window(self, span: Span) -> tuple[float, float]:
        """Return the times between which a message that names no run is taken to be of this one."""
        others = [s for s in self.spans if s.namespace == span.namespace]
        since = max((s.ended for s in others if s.ended < span.began), default=-np.inf)
        until = min((s.began for s in others if s.began > span.ended), default=np.inf)
        return (since + span.began) / 2, (span.ended + until) / 2

    def text(self, span: Span, role: str) -> str:
        """Return a run's settings or fleet file. One part of a split bag may need the others."""

        def among(texts: Iterable[tuple[str, str, float, Any]]) -> str:
            said = [(time, text) for *place, time, text in texts if place == [span.namespace, role]]
            said = [(time, text) for time, text in said if isinstance(text, str)]
            limit = min(span.began + _DISCOVERY, span.ended)
            earlier = [text for time, text in said if time <= limit]
            return str(earlier[-1] if earlier else said[0][1] if said else "")

        parts = other_parts(self.name) if self.name in self.reader.files else []
        return among(self._texts) or among(_payloads(BagReader(*parts), [role]))

    def settings(self, span: Span) -> Settings:
        if text := self.text(span, SETTINGS):
            return settings_from_text(text, f"{self.name}, topic {SETTINGS}")
        folder = self.reader.files[0].resolve().parent
        for config in (folder / "config.yaml", folder.parent / "config.yaml"):
            if config.is_file():
                return stored_settings(config)
        raise InputError(
            f"{self.name} holds a run, but {span.namespace}/{SETTINGS} was not recorded with it. "
            f"Copy the run's config.yaml into {folder}."
        )

    def payloads(self, span: Span, kinds: Iterable[type]) -> Iterator[tuple[float, type, Any]]:
        """Yield the time, kind and `data` of a run's messages."""
        since, until = self.window(span)
        roles = [TOPICS[kind].name for kind in kinds]
        for namespace, role, time, data in _payloads(self.reader, roles):
            kind = _KINDS[role]
            run = 0 if kind in wire.TEXTS else self._run_of(kind, data)
            if namespace == span.namespace and (run == span.run if run else since < time < until):
                yield time, kind, data

    def messages(
        self, span: Span, settings: Settings, kinds: Iterable[type], notes: list[str]
    ) -> Iterator[tuple[float, Any]]:
        """Yield a run's messages with their times, and then add to `notes` what was wrong."""
        decoder, undecodable = wire.Decoder(settings), 0
        for time, kind, data in self.payloads(span, kinds):
            try:
                if kind in wire.TEXTS:
                    yield time, wire.decode_text(kind, data)
                else:
                    yield time, decoder.table(kind, np.asarray(data, np.float64).ravel())
            except (m.Dropped, TypeError, ValueError):
                undecodable += 1
        notes += [f"{f.name} was cut short. This is what it holds." for f in self.reader.damaged]
        if undecodable:
            notes.append(f"{undecodable} recorded messages could not be decoded.")
