"""Notices a program that publishes on a topic which the nodes do not use among themselves."""

import math
from collections.abc import Callable

from netmfg_ros.protocol.packets import InboxUser
from netmfg_ros.protocol.ports import Port

_LOOK_PERIOD = 0.5


class OtherSpeakers:
    """Calls `listen` once, when there `are_any`.

    That must hold twice running, since the endpoints of one node come and go one by one.
    """

    def __init__(self, port: Port, are_any: Callable[[], bool], listen: Callable[[], None]) -> None:
        self._port, self._are_any, self._listen = port, are_any, listen
        self._looked, self._seen, self._listening = -math.inf, False, False

    @classmethod
    def than_agents(
        cls, port: Port, kinds: tuple[type, ...], listen: Callable[[], None]
    ) -> "OtherSpeakers":
        """Look for a topic with more publishers than there are agents with an inbox."""
        return cls(port, lambda: max(map(port.speakers, kinds)) > port.speakers(InboxUser), listen)

    def poll(self) -> None:
        if not self._listening and self._port.now - self._looked >= _LOOK_PERIOD:
            self._looked, before, self._seen = self._port.now, self._seen, self._are_any()
            if before and self._seen:
                self.expect()

    def expect(self) -> None:
        """Listen from now on."""
        if not self._listening:
            self._listening = True
            self._listen()
