"""Works out what a node puts on the network, from what it publishes and who subscribes."""

from typing import Any

from netmfg_ros.protocol.radio.traffic import Traffic, on_the_network


class TrafficMeter:
    """DDS sends each subscriber its own copy. Its discovery and retransmissions are not seen."""

    def __init__(self) -> None:
        self._sizes: dict[Any, dict[int, int]] = {}
        self._since = 0.0

    def add(self, writer: Any, size: int) -> None:
        sizes = self._sizes.setdefault(writer, {})
        sizes[size] = sizes.get(size, 0) + 1

    def rates(self, now: float) -> Traffic:
        """Return the traffic per second since the last call."""
        sizes, seconds, total = self._sizes, max(now - self._since, 1.0), Traffic()
        self._sizes, self._since = {}, now
        for writer, counts in sizes.items():
            copies = writer.get_subscription_count() / seconds
            for size, count in counts.items():
                total += on_the_network(size) * (count * copies)
        return total
