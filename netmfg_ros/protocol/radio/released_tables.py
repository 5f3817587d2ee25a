"""The topics `broadcasts`, `news` and `radio`, which carry whole policies to every subscriber.

They are for bags and for other programs. An agent publishes there only while someone listens, and
listens only once something speaks there that has no inbox.
"""

from collections.abc import Callable
from dataclasses import replace

from netmfg_ros.common.arrays import Floats
from netmfg_ros.protocol.messages import (
    Broadcast,
    Dropped,
    NeighbourUpdate,
    RewardBroadcast,
    Stamp,
)
from netmfg_ros.protocol.other_speakers import OtherSpeakers
from netmfg_ros.protocol.packets import Packet, Update
from netmfg_ros.protocol.ports import Port

_UNPAIRED_PER_ROBOT = 8
Span = tuple[Stamp, int, int]


class ReleasedTables:
    """`hear` gets each table as a packet, whose offers still hold their policies.

    First `matters` is asked, with the table's stamp and first robot.
    """

    def __init__(
        self, port: Port, matters: Callable[[Stamp, int], bool], hear: Callable[[Packet], None]
    ) -> None:
        self._port, self._matters, self._hear, s = port, matters, hear, port.settings
        lockstep = (Broadcast, RewardBroadcast)[: 1 + (s.rule == "camps")]
        self._kinds: tuple[type, ...] = lockstep if s.base_station else (NeighbourUpdate,)
        self._unpaired: dict[Span, dict[type, Broadcast | RewardBroadcast]] = {}
        port.advertise(*self._kinds)
        self.speakers = OtherSpeakers.than_agents(port, self._kinds, self._listen)

    def publish(self, packet: Packet, update: Update, policies: Floats) -> None:
        if not (heard := [kind for kind in self._kinds if self._port.listeners(kind)]):
            return
        stamp, offers = packet.stamp, replace(update.offers, policies=policies, digests=None)
        tables: list[object] = [Broadcast(stamp, offers)]
        if offers.news:
            tables.append(RewardBroadcast(stamp, offers.robots, offers.news))
        if update.relayed:
            counts = packet.session, update.tick, update.serial
            tables.append(NeighbourUpdate(stamp, *counts, update.origins, offers, update.relayed))
        for table in tables:
            if type(table) in heard:
                self._port.send(table)

    def _listen(self) -> None:
        for kind in self._kinds:
            self._port.listen(kind, self._on_table)

    def _on_table(self, table: Broadcast | RewardBroadcast | NeighbourUpdate) -> None:
        robots = table.robots if isinstance(table, RewardBroadcast) else table.offers.robots
        if not self._matters(table.stamp, int(robots[0])):
            return
        if isinstance(table, NeighbourUpdate):
            update = Update(table.offers, table.origins, table.tick, table.serial, table.relayed)
            self._hear(Packet(table.stamp, table.session, int(robots[0]), update))
            return
        halves = self._unpaired.setdefault(span := (table.stamp, int(robots[0]), len(robots)), {})
        if type(table) in halves:
            raise Dropped("repeated")
        halves[type(table)] = table
        if len(halves) == len(self._kinds):
            del self._unpaired[span]
            said, more = halves[Broadcast], halves.get(RewardBroadcast)
            assert isinstance(said, Broadcast)
            news = more.news if isinstance(more, RewardBroadcast) else None
            update = Update(replace(said.offers, news=news), said.offers.cells)
            self._hear(Packet(table.stamp, 0, span[1], update))
        elif len(self._unpaired) > _UNPAIRED_PER_ROBOT * self._port.settings.robots:
            del self._unpaired[next(iter(self._unpaired))]
            raise Dropped("unpaired")
