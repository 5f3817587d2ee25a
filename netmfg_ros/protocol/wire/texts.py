"""Rare messages, as JSON."""

import dataclasses
import json
import typing
from typing import Any, TypeVar

from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol.messages import Dropped, Hello, Receipt, SentCounts, Status
from netmfg_ros.protocol.wire.layout import LARGEST_ID, VERSION
from netmfg_ros.storage.losses import Losses

TEXTS = (Hello, Status, Incident, Receipt, SentCounts, Losses)
T = TypeVar("T")
_LONGEST_TEXT = 1_000_000


def encode_text(message: Any) -> str:
    return json.dumps({"version": VERSION, **vars(message)})


def decode_text(kind: type[T], text: str) -> T:
    """Read JSON into `kind`. Releases add keys, so any with a default may be absent.

    Unknown keys are passed over.
    """
    try:
        values = json.loads(text) if len(text) <= _LONGEST_TEXT else None
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict) or "version" not in values:
        raise Dropped("malformed")
    if values["version"] != VERSION:
        raise Dropped("wrong_version")
    types = {
        field.name: field.type
        for field in dataclasses.fields(kind)  # type: ignore[arg-type]
        if field.name in values or field.default is field.default_factory is dataclasses.MISSING
    }
    if not all(name in values and _fits(values[name], wanted) for name, wanted in types.items()):
        raise Dropped("malformed")
    return kind(**{name: values[name] for name in types})


def _fits(value: object, wanted: Any) -> bool:
    if wanted is Any:
        return isinstance(value, str | int | float)
    if type(value) is not (typing.get_origin(wanted) or wanted):
        return False
    if isinstance(value, list | dict):
        items = value.values() if isinstance(value, dict) else value
        return all(_fits(item, typing.get_args(wanted)[-1]) for item in items)
    if isinstance(value, str):
        return value.isprintable()
    return not isinstance(value, int) or 0 <= value < LARGEST_ID
