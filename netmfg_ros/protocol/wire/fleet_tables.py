"""The tables between the world and the drivers of a fleet."""

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.stops import Stop
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.messages import Dropped, Stamp
from netmfg_ros.protocol.wire.layout import (
    LARGEST_ID,
    NOTHING,
    Layout,
    Limits,
    fractions_or_none,
    none_as_minus_one,
    only_row,
    whole,
)
from netmfg_ros.settings.schema import MAX_ROBOTS

STOPS = (None, *Stop)
_CLOCK_BIT = 2**41
_HEARD_BITS = 40
"""Robots that one double has a bit for. The flags have the first, and a second row any others."""


def is_sound(beacon: Beacon) -> bool:
    return beacon.is_valid() and max(map(abs, beacon)) < 1e6


def _goals(limits: Limits, stamp: Stamp, own: list[float], table: Floats) -> m.Goals:
    if not np.abs(table).max() < LARGEST_ID:
        raise Dropped("not_finite")
    cells = np.array([whole(goal, limits.cells) if goal != -1 else -1 for goal in table[:, 0]])
    stops, moved, fleet = (whole(value, LARGEST_ID) for value in own)
    return m.Goals(stamp, stops, cells, table[:, 1:], bool(moved), fleet)


def _position(limits: Limits, stamp: Stamp, own: list[float], table: Floats) -> m.Position:
    cell, arrived, stop, *rest = only_row(table[:1] if len(table) == 2 else table)
    words = enumerate(table[1:].ravel().tolist(), start=1)
    also_hears = sum(whole(word, 2**_HEARD_BITS) << n * _HEARD_BITS for n, word in words)
    if not is_sound(beacon := Beacon(*rest)):
        raise Dropped("not_finite")
    whole(beacon.robot, MAX_ROBOTS)
    return m.Position(
        stamp,
        session=whole(own[0], LARGEST_ID),
        emergency=whole(own[1], LARGEST_ID),
        cell=whole(cell, limits.cells),
        arrived=bool(whole(arrived, 2)),
        stop=STOPS[whole(stop, len(STOPS))],
        beacon=beacon,
        verified=not whole(own[2], LARGEST_ID) % 2,
        hears=int(own[2]) % _CLOCK_BIT // 2 + also_hears,
        clock=int(own[2]) // _CLOCK_BIT,
    )


def _write_position(p: m.Position) -> tuple[tuple[float, float, float], list[Floats]]:
    rows = [[p.cell, p.arrived, STOPS.index(p.stop), *p.beacon]]
    more, first = divmod(p.hears, 2**_HEARD_BITS)
    if more:
        rows.append([(more >> n * _HEARD_BITS) % 2**_HEARD_BITS for n in range(len(rows[0]))])
    flags = _CLOCK_BIT * p.clock + 2 * first + (not p.verified)
    return (p.session, p.emergency, flags), [np.array(rows)]


def _sensor_report(limits: Limits, stamp: Stamp, _: list[float], table: Floats) -> m.SensorReport:
    robot, cell, _reading = only_row(table)
    where = -1 if cell == -1 else whole(cell, limits.cells)
    return m.SensorReport(
        stamp, whole(robot, MAX_ROBOTS), where, fractions_or_none(table[:, 2]).item()
    )


LAYOUTS: dict[type, Layout] = {
    m.SensorReport: Layout(
        18,
        ("robot", "cell", "reading"),
        lambda r: (NOTHING, [none_as_minus_one(np.array([[r.robot, r.cell, r.reading]]))]),
        _sensor_report,
    ),
    m.Goals: Layout(
        9,
        ("goal", "session", *Beacon._fields),
        lambda g: ((g.emergency, g.moved, g.fleet), [g.cells, g.last_seen]),
        _goals,
        ("emergency", "moved", "fleet"),
    ),
    m.Position: Layout(
        10,
        ("cell", "arrived", "stop", *Beacon._fields),
        _write_position,
        _position,
        ("session", "emergency", "flags"),
    ),
}
