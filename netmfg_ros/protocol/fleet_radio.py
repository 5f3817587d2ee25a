"""How positions and goals travel. Every driver hears every other, so each byte counts.

Nodes send them to each other as small packets. The tables on `fleet/positions` and `fleet/goals`
are for bags and other programs, and nodes listen there only once something else speaks.
"""

import functools
from collections.abc import Callable
from typing import Any

from netmfg_ros.protocol.messages import Dropped, FleetPacket, Goals, Position
from netmfg_ros.protocol.other_speakers import OtherSpeakers
from netmfg_ros.protocol.ports import Port
from netmfg_ros.protocol.topics import positions_kept


class FleetRadio:
    """A process `speaks` one kind of message or none, and `hears` kinds by their handlers.

    With `through` it takes packets only from that robot's driver, which is on the same computer
    and passes on all that it has heard.
    """

    def __init__(
        self,
        port: Port,
        speaks: type[Position] | type[Goals] | None,
        hears: dict[type, Callable[[Any], object]],
        *,
        through: int | None = None,
        depth: int = 0,
    ) -> None:
        self._port, self._hears = port, hears
        if speaks:
            port.advertise(FleetPacket, speaks)
        depth = depth or positions_kept(port.settings)
        port.listen(FleetPacket, self._on_packet, robot=through, depth=depth)
        listen = functools.partial(self._listen_to_tables, depth)
        self._other_speakers = OtherSpeakers(port, self._has_other_speakers, listen)

    def _has_other_speakers(self) -> bool:
        speakers = self._port.speakers
        return speakers(Position) + speakers(Goals) > speakers(FleetPacket)

    def _listen_to_tables(self, depth: int) -> None:
        for kind, hear in self._hears.items():
            self._port.listen(kind, hear, depth=depth if kind is Position else 0)

    def _on_packet(self, packet: FleetPacket) -> None:
        dropped = None
        for message in packet.messages:
            try:
                if hear := self._hears.get(type(message)):
                    hear(message)
            except Dropped as error:  # the other robots' positions still count
                dropped = error
        if dropped:
            raise dropped

    def send(self, message: Position | Goals, *, to_nodes: bool = True) -> None:
        if isinstance(message, Goals):
            self._port.send(FleetPacket(goals=message))
        elif to_nodes:
            self._port.send(FleetPacket((message,)))
        self._port.send(message)

    def poll(self) -> None:
        self._other_speakers.poll()
