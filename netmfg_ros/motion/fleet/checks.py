"""Checks of the numbers that describe a fleet."""

import math
from dataclasses import field, fields
from typing import Any, TypeVar

from netmfg_ros.common.errors import InputError

T = TypeVar("T")


def added(default: T) -> T:
    """Declare a field that leaves a fleet's fingerprint as it was, while it has its default."""
    return field(default=default, repr=False)


def additions(part: Any) -> dict[str, Any]:
    hidden = (each for each in fields(part) if not each.repr)
    return {f.name: value for f in hidden if (value := getattr(part, f.name)) != f.default}


def require_positive(owner: str, **values: float) -> None:
    """Refuse any value that is not finite and above zero."""
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise InputError(f"{owner}: {name} must be a positive number, not {value}.")


def require_not_negative(owner: str, **values: float) -> None:
    """Refuse any value that is not finite and at least zero."""
    for name, value in values.items():
        if not 0 <= value < math.inf:
            raise InputError(f"{owner}: {name} must be zero or a positive number, not {value}.")
