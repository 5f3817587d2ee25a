"""Positions and goals as bytes, for `UInt8MultiArray`. All numbers are little-endian."""

import struct
from collections.abc import Iterator

import numpy as np

from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.protocol.messages import Dropped, FleetPacket, Goals, Position, Stamp
from netmfg_ros.protocol.wire.fleet_tables import STOPS, is_sound
from netmfg_ros.protocol.wire.layout import VERSION, Limits

POSITIONS, GOALS = 8, 9
"""Their numbers follow those of the agents' packets."""
_WIDE = 6
_BEACON = struct.Struct("<B9fB")
"""robot; the measured fields; mobile and driving as bits 0 and 1."""
_POSITION = struct.Struct("<6s6s6s6sIHBBHB")
"""session, run, epoch, stop count, tick, cell, stop and two flags, clock, serial, `hears` bytes."""
_GOALS = struct.Struct("<6s6s6s6sI?B")
"""fleet, run, epoch, stop count, tick, moved, robots."""
_ARRIVED, _VERIFIED = 64, 128


def _wide(*numbers: int) -> Iterator[bytes]:
    return (int(number).to_bytes(_WIDE, "little") for number in numbers)


def _numbers(*fields: bytes) -> Iterator[int]:
    return (int.from_bytes(field, "little") for field in fields)


def _pack_beacon(b: Beacon) -> bytes:
    return _BEACON.pack(int(b.robot), *b[1:7], *b[9:], bool(b.mobile) + 2 * bool(b.driving))


def _beacon(data: bytes, start: int) -> Beacon:
    robot, *values, flags = _BEACON.unpack_from(data, start)
    beacon = Beacon._make(map(float, (robot, *values[:6], flags & 1, flags >> 1, *values[6:])))
    if flags > 3 or not is_sound(beacon):
        raise Dropped("not_finite")
    return beacon


def _pack_position(p: Position) -> bytes:
    hears = p.hears.to_bytes((p.hears.bit_length() + 7) // 8, "little")
    flags = STOPS.index(p.stop) + _ARRIVED * p.arrived + _VERIFIED * p.verified
    names = _wide(p.session, *p.stamp[:2], p.emergency)
    head = _POSITION.pack(*names, p.stamp.tick, p.cell, flags, p.clock, p.serial, len(hears))
    return head + hears + _pack_beacon(p.beacon)


def _positions(data: bytes) -> Iterator[Position]:
    end = 0
    while end < len(data):
        *names, tick, cell, flags, clock, serial, size = _POSITION.unpack_from(data, end)
        start = end + _POSITION.size
        session, run, epoch, emergency, hears = _numbers(*names, data[start : start + size])
        end, stop = start + size + _BEACON.size, STOPS[flags % _ARRIVED]
        yield Position(
            Stamp(run, epoch, tick), session, emergency, cell, bool(flags & _ARRIVED), stop,
            _beacon(data, start + size), bool(flags & _VERIFIED), hears, clock, serial,
        )  # fmt: skip


def _pack_goals(g: Goals) -> bytes:
    names = _wide(g.fleet, *g.stamp[:2], g.emergency)
    parts = [
        _GOALS.pack(*names, g.stamp.tick, g.moved, len(g.cells)),
        g.cells.astype("<i4").tobytes(),
    ]
    for session, *beacon in g.last_seen.tolist():
        parts += [*_wide(session), _pack_beacon(Beacon(*beacon))] if session else []
    return b"".join(parts)


def _goals(data: bytes) -> Goals:
    *names, tick, moved, robots = _GOALS.unpack_from(data)
    cells = np.frombuffer(data, "<i4", robots, _GOALS.size).astype(np.int64)
    seen = np.zeros((robots, 1 + len(Beacon._fields)))
    for start in range(_GOALS.size + 4 * robots, len(data), _WIDE + _BEACON.size):
        beacon = _beacon(data, start + _WIDE)
        seen[int(beacon.robot)] = *_numbers(data[start : start + _WIDE]), *beacon
    fleet, run, epoch, emergency = _numbers(*names)
    return Goals(Stamp(run, epoch, tick), emergency, cells, seen, moved, fleet)


def encode_fleet_packet(packet: FleetPacket) -> bytes:
    if packet.goals:
        return bytes((VERSION, GOALS)) + _pack_goals(packet.goals)
    return bytes((VERSION, POSITIONS)) + b"".join(map(_pack_position, packet.positions))


def unpack_fleet_packet(data: bytes) -> FleetPacket:
    """Take a packet apart, with no check against a run's settings."""
    try:
        if data[0] != VERSION:
            raise Dropped("wrong_version")
        if data[1] == GOALS:
            return FleetPacket(goals=_goals(data[2:]))
        if data[1] == POSITIONS and data[2:]:
            return FleetPacket(tuple(_positions(data[2:])))
    except (struct.error, ValueError, IndexError) as error:
        raise Dropped("malformed") from error
    raise Dropped("malformed")


def decode_fleet_packet(limits: Limits, data: bytes) -> FleetPacket:
    packet = unpack_fleet_packet(data)
    cells = packet.goals.cells.tolist() if packet.goals else [p.cell for p in packet.positions]
    ticks = [each.stamp.tick for each in packet.messages]
    if not all(-1 <= cell < limits.cells for cell in cells) or max(ticks) > limits.schedule.ticks:
        raise Dropped("malformed")
    return packet
