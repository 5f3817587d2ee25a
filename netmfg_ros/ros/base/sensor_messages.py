"""One numeric field of any installed type of message."""

import importlib
import math
import numbers
import re
from typing import Any

import sensor_msgs.msg
from std_msgs.msg import Float64

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.sensor import Sensor, type_parts


def message_class(name: str) -> Any:
    try:
        package, kind = type_parts(name) or ("", "")
        return getattr(importlib.import_module(f"{package}.msg"), kind)
    except (ImportError, AttributeError, TypeError) as error:
        raise InputError(f"its type {name} is not installed on this host") from error


def _steps(path: str) -> list[str | int]:
    return [int(step) if step.isdecimal() else step for step in re.findall(r"\w+", path)]


def _part(whole: Any, step: str | int) -> Any:
    if isinstance(step, int):
        return whole[step]
    if step not in (names := whole.get_fields_and_field_types()):
        raise InputError(f"{type(whole).__name__} has no field '{step}'. It has {', '.join(names)}")
    return getattr(whole, step)


def read_value(message: Any, path: str) -> float:
    try:
        for step in _steps(path):
            message = _part(message, step)
    except (IndexError, TypeError, AttributeError) as error:
        raise InputError(f"its messages have no '{path}'") from error
    if not isinstance(message, numbers.Real):
        raise InputError(f"'{path}' is not a number, but of the type {type(message).__name__}")
    return float(message)


def write_value(message: Any, path: str, value: float) -> Any:
    """An array grows to hold the value. A whole number cannot be NaN, and then stays as it is."""
    *way, last = _steps(path)
    owner = message
    for step in way:
        owner = _part(owner, step)
    if isinstance(last, int) and hasattr(owner, "extend"):
        owner.extend([0] * (last + 1 - len(owner)))
    kind: Any = type(_part(owner, last))
    if not isinstance(kind(), numbers.Integral):
        written = float(value)
    else:
        written = _part(owner, last) if math.isnan(value) else kind(round(value))
    if isinstance(last, int):
        owner[last] = written
    else:
        setattr(owner, last, written)
    return message


def rehearsed_class(sensor: Sensor) -> Any:
    """Return `sensor_type`, or else the first standard type that has the field."""
    standard: list[Any] = [
        kind for kind in vars(sensor_msgs.msg).values() if isinstance(kind, type)
    ]
    by_name = sorted(standard, key=lambda kind: len(kind.get_fields_and_field_types()))
    cause = f"no standard type has the field '{sensor.field}'. Give its sensor_type"
    for kind in [message_class(sensor.type)] if sensor.type else [Float64, *by_name]:
        try:
            for end in sensor.range:
                read_value(write_value(kind(), sensor.field, end), sensor.field)
        except (
            InputError,
            AssertionError,
            LookupError,
            TypeError,
            AttributeError,
            OverflowError,
        ) as error:
            cause = str(error) if sensor.type else cause
            continue
        return kind
    raise InputError(cause)
