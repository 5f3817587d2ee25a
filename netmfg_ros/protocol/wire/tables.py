"""Frequent messages, as a header and a table of doubles."""

from typing import Any, NamedTuple, TypeVar

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.protocol.messages import Dropped, FleetPacket, Stamp
from netmfg_ros.protocol.packets import Packet
from netmfg_ros.protocol.wire import fleet_tables, learning_tables, observer_tables, peer_tables
from netmfg_ros.protocol.wire.fleet_bytes import decode_fleet_packet
from netmfg_ros.protocol.wire.layout import LARGEST_ID, VERSION, Limits, whole
from netmfg_ros.protocol.wire.packet_bytes import decode_packet
from netmfg_ros.settings.schema import MAX_ROBOTS, Settings

HEADER = 10
"""version, kind, run, epoch, tick, rows, columns, and three fields of the kind's own."""
LAYOUTS = (
    learning_tables.LAYOUTS | observer_tables.LAYOUTS | fleet_tables.LAYOUTS | peer_tables.LAYOUTS
)
T = TypeVar("T")
_LABELS = {kind: ",".join(layout.columns) for kind, layout in LAYOUTS.items()}


class Table(NamedTuple):
    """`data` is the header and then the rows. `label` names the columns."""

    data: Floats
    rows: int
    columns: int
    label: str


def encode_table(message: Any) -> Table:
    layout, label = LAYOUTS[type(message)], _LABELS[type(message)]
    own, (*singles, last) = layout.write(message)
    lead, rows = (VERSION, layout.kind, *message.stamp), len(last)
    if rows == 1:  # one robot per process: spare NumPy's cost per call
        row = [part[0] for part in singles] + last.ravel().tolist()
        return Table(np.array([*lead, 1, len(row), *own, *row], np.float64), 1, len(row), label)
    columns = len(singles) + last.size // rows
    data = np.empty(HEADER + rows * columns)
    data[:HEADER] = (*lead, rows, columns, *own)
    table = data[HEADER:].reshape(rows, columns)
    for column, part in enumerate(singles):
        table[:, column] = part
    table[:, len(singles) :] = last.reshape(rows, -1)
    return Table(data, rows, columns, label)


class Decoder:
    """Reads tables and packets, and checks them against what one run's settings allow."""

    def __init__(self, settings: Settings) -> None:
        self._limits = Limits(settings)
        self._ticks = self._limits.schedule.ticks + 1
        self._widths = {kind: each.width(self._limits.cells) for kind, each in LAYOUTS.items()}

    def packet(self, data: bytes) -> Packet:
        return decode_packet(self._limits, data)

    def fleet_packet(self, data: bytes) -> FleetPacket:
        return decode_fleet_packet(self._limits, data)

    def table(self, kind: type[T], data: Floats) -> T:
        header = data[:HEADER].tolist()
        if len(header) < HEADER:
            raise Dropped("malformed")
        version, code, run, epoch, tick, rows, columns, *own = header
        if version != VERSION:
            raise Dropped("wrong_version")
        layout, width = LAYOUTS[kind], self._widths[kind]
        if code != layout.kind or columns != width or rows < 1:
            raise Dropped("malformed")
        if len(data) != HEADER + whole(rows, MAX_ROBOTS + 1) * width:
            raise Dropped("malformed")
        stamp = Stamp(whole(run, LARGEST_ID), whole(epoch, LARGEST_ID), whole(tick, self._ticks))
        message: T = layout.read(self._limits, stamp, own, data[HEADER:].reshape(-1, width))
        return message
