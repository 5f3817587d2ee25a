"""Every encoder and decoder. docs/topics.md gives the layouts.

Packets between robots are bytes. Other frequent messages are a header and a table of doubles, and
rare ones are JSON. A decoder returns a message that is safe to act on, or raises `Dropped`.
"""

from netmfg_ros.protocol.wire.fleet_bytes import encode_fleet_packet
from netmfg_ros.protocol.wire.layout import LARGEST_ID, VERSION
from netmfg_ros.protocol.wire.observer_tables import METRICS
from netmfg_ros.protocol.wire.packet_bytes import encode_packet
from netmfg_ros.protocol.wire.tables import HEADER, LAYOUTS, Decoder, encode_table
from netmfg_ros.protocol.wire.texts import TEXTS, decode_text, encode_text

__all__ = [
    "HEADER", "LARGEST_ID", "LAYOUTS", "METRICS", "TEXTS", "VERSION",
    "Decoder", "decode_text", "encode_fleet_packet", "encode_packet",
    "encode_table", "encode_text",
]  # fmt: skip
