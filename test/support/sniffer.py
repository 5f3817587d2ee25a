"""Prints what kind of learning message each packet that reaches this host holds. Needs root."""

import re
import socket

from netmfg_ros.protocol.wire.packet_bytes import KINDS

PACKET = re.compile(rb"\x00\x01\x00.\x00{8}..\x00\x00\x01([\x01-\x06])", re.DOTALL)
"""A serialised `UInt8MultiArray` with no layout, up to our version and kind."""
IPV4 = 0x0800

if __name__ == "__main__":
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(IPV4)) as wire:
        wire.bind(("eth0", IPV4))
        print("listening", flush=True)
        while True:
            frame = wire.recv(70_000)
            for kind in PACKET.findall(frame):
                print(KINDS[kind[0] - 1].__name__, flush=True)
            if b"policy..." in frame:
                print("table", flush=True)
