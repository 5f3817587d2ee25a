"""Any packet, table or text with its fields named, for people to read. It needs no settings."""

import contextlib
import dataclasses
import json
import re
from typing import Any

import numpy as np

from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.motion.stops import Stop
from netmfg_ros.protocol.messages import Dropped
from netmfg_ros.protocol.wire.fleet_bytes import unpack_fleet_packet
from netmfg_ros.protocol.wire.layout import ESTIMATE, POLICY, VERSION
from netmfg_ros.protocol.wire.packet_bytes import unpack_packet
from netmfg_ros.protocol.wire.tables import HEADER, LAYOUTS

_BY_NUMBER = {layout.kind: layout for layout in LAYOUTS.values()}


def named(data: Any) -> Any:
    """Return what the `data` of an array of bytes or doubles, a `String` or a `Float64` says."""
    if isinstance(data, str):
        with contextlib.suppress(ValueError, RecursionError):
            return json.loads(data)
        return data
    if isinstance(data, float):
        return {"data": data}
    if np.asarray(data).dtype == np.uint8:
        return _packet(bytes(data))
    values = [int(value) if value.is_integer() else value for value in np.asarray(data).tolist()]
    return _table(values) or {"not_a_table_of_netmfg_ros": values}


def _packet(data: bytes) -> dict[str, Any]:
    with contextlib.suppress(Dropped):
        fleet = unpack_fleet_packet(data)
        said = [_plain(each) for each in fleet.messages]
        return {"goals": said[0]} if fleet.goals else {"positions": said}
    try:
        packet = unpack_packet(data)
    except Dropped:
        return {"not_a_packet_of_netmfg_ros": data.hex()}
    kind = re.sub(r"(?<=.)(?=[A-Z])", "_", type(packet.body).__name__).lower()
    header = {"kind": kind, "robot": packet.first, "session": packet.session}
    return header | packet.stamp._asdict() | {kind: _plain(packet.body)}


def _plain(value: Any) -> Any:
    """Leave out what a packet does not carry."""
    if dataclasses.is_dataclass(value) or hasattr(value, "_asdict"):
        parts = value._asdict() if hasattr(value, "_asdict") else vars(value)
        carried = {k: v for k, v in parts.items() if v is not None and k != "policies"}
        return {name: _plain(part) for name, part in carried.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, Stop):
        return value.value
    if isinstance(value, bytes):
        return f"{len(value)} bytes"
    return value.tolist() if isinstance(value, np.ndarray) else value


def _table(values: list[Any]) -> dict[str, Any] | None:
    if len(values) < HEADER or values[0] != VERSION or values[1] not in _BY_NUMBER:
        return None
    _, kind, run, epoch, tick, rows, columns, *own = values[:HEADER]
    layout = _BY_NUMBER[kind]
    if not (isinstance(columns, int) and len(values) - HEADER == rows * columns > 0 < columns):
        return None
    table = [values[first : first + columns] for first in range(HEADER, len(values), columns)]
    header = {"run": run, "epoch": epoch, "tick": tick}
    header |= dict(zip(layout.fields, own, strict=False))
    return header | {"rows": [_row(layout.columns, row) for row in table]}


def _row(names: tuple[str, ...], row: list[Any]) -> dict[str, Any]:
    if POLICY not in names:
        return dict(zip(names, row, strict=False))
    fixed = len(names) - 1 - (ESTIMATE in names)
    named = dict(zip(names[:fixed], row, strict=False))
    if ESTIMATE in names:
        named["estimate"] = row[fixed : (fixed := fixed + (len(row) - fixed) // (1 + ACTIONS))]
    return named | {"policy": [row[at : at + ACTIONS] for at in range(fixed, len(row), ACTIONS)]}
