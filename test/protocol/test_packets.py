"""Packets as bytes, and what becomes of wrong ones."""

import dataclasses
import random
import zlib
from collections import Counter

import numpy as np
import pytest
from support.memory_swarm import MemorySwarm

from netmfg_ros import load_settings, simulate
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.mirror_ascent import on_simplex
from netmfg_ros.protocol import packets as p
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.messages import Dropped, Stamp
from netmfg_ros.protocol.radio.policy_exchange import PolicyExchange, digest_of
from netmfg_ros.protocol.wire.layout import Limits
from netmfg_ros.protocol.wire.naming import named

SHORT = {"robots": 3, "sample_steps": 5, "evaluation_steps": 2, "iterations": 30, "tick_rate": 20}
HEADER = "03000000" + "090000000000" + "4d0000000000" + "010000000000" + "2a0000000000"
OFFER = Offers(*np.array([[3], [1], [2], [0]]), np.empty((1, 0, 5)), digests=np.uint64([7]))
BODIES = [
    (
        p.Update(OFFER, np.array([2]), 5, 6),
        "05000000" "06000000" "000000"
        "0100" "0000000000000040" "00000000" "0700000000000000" "0200",
    ),
    (p.Presence(5, 6, 1, 2), "05000000" "06000000" "0100" "0200"),
    (p.Neighbours([0, 4]), "00000000" "04000000"),
    (p.Reminder(), ""),
    (p.PolicyRequest([p.Wanted(7)]), "0700000000000000" "ffff"),
    (p.PolicyPieces([p.Piece(7, 1, 2, b"ab")]), "0700000000000000" "0100" "0200" "0200" "6162"),
    (
        p.Reservation(True, 5, [4], [p.Holding(3, 9, 6, [1], [2])]),
        "01" "05000000" "01000000" "04000000"
        "03000000" "0900000000000000" "06000000" "01000000" "01000000" "0100" "0200",
    ),
]  # fmt: skip


@pytest.mark.parametrize("kind", range(len(BODIES)))
def test_version_1_layouts(kind):
    body, written = BODIES[kind]
    packet, data = (
        p.Packet(Stamp(77, 1, 42), 9, 3, body),
        bytes.fromhex(f"010{kind + 1}{HEADER}{written}"),
    )
    assert wire.encode_packet(packet) == data
    decoded = wire.Decoder(load_settings("demo", adoption="softmax")).packet(data)
    np.testing.assert_equal(dataclasses.asdict(decoded), dataclasses.asdict(packet))


def started(base_station, **changes):
    swarm = MemorySwarm(load_settings("demo", base_station=base_station, **SHORT | changes))
    for robot in () if base_station else range(3):
        swarm.start_agent([robot])
    swarm.run_for(4)
    return swarm


@pytest.mark.parametrize("base_station", [True, False])
def test_every_packet_of_a_run_is_read_as_it_was_written_and_has_its_fields_named(base_station):
    swarm = started(base_station)
    decoder, shown = wire.Decoder(swarm.settings), {}
    for packet, _ in swarm.packets(p.Body):
        data = wire.encode_packet(packet)
        np.testing.assert_equal(
            dataclasses.asdict(decoder.packet(data)), dataclasses.asdict(packet)
        )
        shown |= named(np.frombuffer(data, np.uint8))
    assert {"cells", "scores", "digests", "news"} < shown["update"]["offers"].keys()
    assert shown["policy_pieces"]["pieces"][0]["data"].endswith(" bytes")
    assert named(np.uint8([1, 2])) == {"not_a_packet_of_netmfg_ros": "0102"}


def mangled(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 8])):
        data[rng.randrange(len(data))] = rng.choice([0, 1, 127, 255, rng.randrange(256)])
    cut = rng.randrange(len(data))
    return bytes(
        rng.choice([data, data, data, data[:cut], data + rng.randbytes(cut), rng.randbytes(cut)])
    )


@pytest.mark.parametrize("base_station", [True, False])
@pytest.mark.parametrize("changes", [{}, {"adoption": "softmax", "radius": 0.5}, {"capacity": 1}])
def test_mangled_packets_are_dropped_and_counted_or_harmless(base_station, changes):
    swarm, rng, undecodable = started(base_station, **changes), random.Random(0), Counter()
    decoder = wire.Decoder(swarm.settings)
    for _ in range(150):
        swarm.turn()
        for packet, to in rng.choices(swarm.packets(p.Body)[-40:], k=20):
            data = mangled(wire.encode_packet(packet), rng)
            named(np.frombuffer(data, np.uint8))
            try:
                swarm.bus.publish(9, (p.Packet, to), decoder.packet(data))
            except Dropped as dropped:
                undecodable[dropped.reason] += 1
    assert undecodable["malformed"] > 500 and undecodable["wrong_version"]
    assert all(port.dropped for port in swarm.ports.values())
    swarm.run_until(lambda: all(agent.finished for agent in swarm.agents))
    assert all(on_simplex(agent.side.learner.policy) for agent in swarm.agents)


def test_mangled_pieces_never_give_a_wrong_policy():
    settings = load_settings("demo", adoption="softmax", temperature=1, entropy=0.5, **SHORT)
    swarm, rng = MemorySwarm(settings), random.Random(0)
    send = swarm.bus.send

    def mangle_some(writer, message, robot):
        if isinstance(getattr(message, "body", None), p.PolicyPieces) and rng.random() < 0.3:
            pieces = [each._replace(data=mangled(each.data, rng)) for each in message.body.pieces]
            message = dataclasses.replace(message, body=p.PolicyPieces(pieces))
        send(writer, message, robot)

    swarm.bus.send = mangle_some
    swarm.finish()
    final = np.concatenate([agent.side.learner.policy for agent in swarm.agents])
    np.testing.assert_array_equal(final, simulate(settings).policies)
    assert sum(port.dropped["malformed"] for port in swarm.ports.values()) > 5


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (np.full(80, 0.5).tobytes(), "off_simplex"),
        (np.full(80, np.nan).tobytes(), "not_finite"),
        (np.full(75, 0.2).tobytes(), "malformed"),
        (bytes(10**6), "malformed"),
    ],
    ids=lambda each: each if isinstance(each, str) else len(each),
)
def test_what_is_no_policy_is_dropped_though_it_has_the_digest(content, reason):
    exchange = PolicyExchange(Limits(load_settings("demo")), print, hosts_group=False)
    digests = np.uint64([digest_of(content)])
    exchange.want(digests, np.array([1]))
    with pytest.raises(Dropped, match=reason):
        exchange.receive(
            1, p.PolicyPieces([p.Piece(digest_of(content), 0, 1, zlib.compress(content))])
        )
    assert not exchange.held(digests)[0].any()
