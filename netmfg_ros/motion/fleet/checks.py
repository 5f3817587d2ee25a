"""Checks of the numbers that describe a fleet."""

import math

from netmfg_ros.common.errors import InputError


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
