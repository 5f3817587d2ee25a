"""Bytes and packets on the network."""

import math
from dataclasses import dataclass

_UDP_PAYLOAD = 1472
_IP_AND_BELOW, _DDS_HEADERS = 42, 134
"""Bytes: Ethernet, IP and UDP for each packet, and what Fast DDS adds to a message."""


@dataclass(frozen=True)
class Traffic:
    bytes: float = 0.0
    packets: float = 0.0

    def __add__(self, other: "Traffic") -> "Traffic":
        return Traffic(self.bytes + other.bytes, self.packets + other.packets)

    def __mul__(self, factor: float) -> "Traffic":
        return Traffic(self.bytes * factor, self.packets * factor)


def on_the_network(size: int) -> Traffic:
    """Return what one copy of a serialised message takes."""
    packets = math.ceil((size + _DDS_HEADERS) / _UDP_PAYLOAD)
    return Traffic(size + _DDS_HEADERS + packets * _IP_AND_BELOW, packets)
