"""Packets as bytes, for `UInt8MultiArray`. All numbers are little-endian."""

import struct
from dataclasses import astuple, replace

from netmfg_ros.protocol import packets as p
from netmfg_ros.protocol.messages import Dropped, Stamp
from netmfg_ros.protocol.wire.layout import VERSION, Limits
from netmfg_ros.protocol.wire.update_bytes import checked_update, pack_update, unpack_update
from netmfg_ros.settings.schema import MAX_ROBOTS
from netmfg_ros.world.swarm_estimate import NEVER

KINDS = (
    p.Update,
    p.Presence,
    p.Neighbours,
    p.Reminder,
    p.PolicyRequest,
    p.PolicyPieces,
    p.Reservation,
)
"""In the order of their numbers, from 1."""
_HEADER = struct.Struct("<BBI6s6s6s6s")
"""version, kind, first robot, session, run, epoch, tick."""
_PRESENCE, _ROBOT = struct.Struct("<IIHH"), struct.Struct("<I")
_WANTED, _PIECE = struct.Struct("<QH"), struct.Struct("<QHHH")
_RESERVATION, _HOLDING = struct.Struct("<BII"), struct.Struct("<IQIII")


def encode_packet(packet: p.Packet) -> bytes:
    numbers = (int(number).to_bytes(6, "little") for number in (packet.session, *packet.stamp))
    kind = 1 + KINDS.index(type(packet.body))
    return _HEADER.pack(VERSION, kind, packet.first, *numbers) + _pack(packet.body)


def _pack(body: p.Body) -> bytes:
    match body:
        case p.Update():
            return pack_update(body)
        case p.Presence():
            return _PRESENCE.pack(*astuple(body))
        case p.Neighbours():
            return b"".join(map(_ROBOT.pack, body.agents))
        case p.PolicyRequest():
            return b"".join(_WANTED.pack(*each) for each in body.wanted)
        case p.PolicyPieces():
            return b"".join(_PIECE.pack(*e[:3], len(e.data)) + e.data for e in body.pieces)
        case p.Reservation():
            head = _RESERVATION.pack(body.asks, body.acknowledged, len(body.silent))
            return b"".join([head, *map(_ROBOT.pack, body.silent), *map(_held, body.holdings)])
    return b""


def _held(holding: p.Holding) -> bytes:
    head = _HOLDING.pack(*holding[:3], len(holding.cells), len(holding.goals))
    return head + struct.pack(f"<{len(holding.held)}H", *holding.held)


def unpack_packet(data: bytes) -> p.Packet:
    """Take a packet apart, with no check against a run's settings."""
    try:
        version, kind, first, *numbers = _HEADER.unpack_from(data)
        if version != VERSION:
            raise Dropped("wrong_version")
        if not 1 <= kind <= len(KINDS):
            raise Dropped("malformed")
        session, *stamp = (int.from_bytes(number, "little") for number in numbers)
        body = _unpack(KINDS[kind - 1], first, data[_HEADER.size :])
    except (struct.error, ValueError) as error:  # too few bytes, or some left over
        raise Dropped("malformed") from error
    return p.Packet(Stamp(*stamp), session, first, body)


def _unpack(kind: type, first: int, data: bytes) -> p.Body:
    match kind:
        case p.Update:
            return unpack_update(first, data)
        case p.Presence:
            return p.Presence(*_PRESENCE.unpack(data))
        case p.Neighbours:
            return p.Neighbours([robot for (robot,) in _ROBOT.iter_unpack(data)])
        case p.PolicyRequest:
            return p.PolicyRequest([p.Wanted(*each) for each in _WANTED.iter_unpack(data)])
        case p.PolicyPieces:
            return p.PolicyPieces(_pieces(data))
        case p.Reservation:
            return _reservation(data)
    if data:
        raise Dropped("malformed")
    return p.Reminder()


def _pieces(data: bytes) -> list[p.Piece]:
    pieces, end = [], 0
    while end < len(data):
        digest, piece, count, size = _PIECE.unpack_from(data, end)
        end += _PIECE.size + size
        if end > len(data) or piece >= count:
            raise Dropped("malformed")
        pieces.append(p.Piece(digest, piece, count, data[end - size : end]))
    return pieces


def _reservation(data: bytes) -> p.Reservation:
    asks, acknowledged, count = _RESERVATION.unpack_from(data)
    silent = struct.unpack_from(f"<{count}I", data, _RESERVATION.size)
    holdings, end = [], _RESERVATION.size + _ROBOT.size * count
    while end < len(data):
        agent, session, serial, cells, goals = _HOLDING.unpack_from(data, end)
        held = list(struct.unpack_from(f"<{cells + goals}H", data, end + _HOLDING.size))
        holdings.append(p.Holding(agent, session, serial, held[:cells], held[cells:]))
        end += _HOLDING.size + 2 * len(held)
    if asks > 1 or not (holdings and all(each.cells for each in holdings)):
        raise Dropped("malformed")
    return p.Reservation(bool(asks), acknowledged, list(silent), holdings)


def decode_packet(limits: Limits, data: bytes) -> p.Packet:
    packet = unpack_packet(data)
    sound = packet.first < MAX_ROBOTS and packet.stamp.tick <= limits.schedule.ticks
    match body := packet.body:
        case p.Update():
            packet = replace(packet, body=checked_update(limits, body))
        case p.Presence():
            sound &= body.low <= body.high < limits.cells and max(body.tick, body.serial) < NEVER
        case p.Neighbours():
            sound &= max(body.agents, default=0) < MAX_ROBOTS
        case p.Reservation():
            sound &= all(h.agent < MAX_ROBOTS and max(h.held) < limits.cells for h in body.holdings)
    if not sound:
        raise Dropped("malformed")
    return packet
