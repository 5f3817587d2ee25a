"""An agent's neighbours when it must find them itself, as robots move."""

import math
from dataclasses import replace
from typing import NamedTuple

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.batch import Batch
from netmfg_ros.protocol.agent.receiver import Receiver
from netmfg_ros.protocol.messages import Dropped
from netmfg_ros.protocol.packets import Packet, Presence, Update
from netmfg_ros.protocol.radio.proximity import MARGIN, Contact, Extent, radio_range
from netmfg_ros.protocol.radio.radio import Radio
from netmfg_ros.protocol.wire.update_bytes import rounded

_MOST_OVERTAKEN = 64
"""A serial that is further behind is not late. The one before it was wrong."""


class _Broadcast(NamedTuple):
    update: Packet
    presence: Packet
    serial: int
    place: Extent
    #: The place, and the cells just left.
    swept: Extent


class TrackedNeighbours:
    """A `Neighbourhood`. Updates go to agents in range, and only a presence to the others.

    None goes without word for over `keep_alive` seconds. Learning gets only the `receiver`.
    """

    def __init__(self, radio: Radio, batch: Batch, *, patience: float, keep_alive: float) -> None:
        self.patience, self.receiver = patience, Receiver(batch)
        self._radio, self._keep_alive, self._width = radio, keep_alive, batch.grid.width
        self._range = radio_range(batch.settings)
        self._contacts: dict[int, Contact] = {}
        self._serial = 0
        self._kept: tuple[Floats, Offers] | None = None
        self._latest: _Broadcast | None = None

    def meet(self, agent: int, *, has_inbox: bool) -> None:
        """Begin afresh with an agent."""
        radio = self._radio
        radio.near.discard(agent)
        if has_inbox:
            radio.connect(agent)
            self._contacts[agent] = Contact()
        else:
            radio.disconnect(agent)
            radio.tables.speakers.expect()
            self._contacts.pop(agent, None)

    def say(self, offers: Offers | None, tick: int, cells: Ints) -> None:
        """Others hear of a round in the updates that follow it."""
        if offers:
            self.receiver.hear(self._update(tick, cells, self._radio.policies.keep(offers)), cells)

    def is_heard_out(self) -> bool:
        return True

    def remind(self) -> None:
        """Nobody is waited for."""

    def offers(self) -> Offers:
        return self.receiver.offers()

    def _update(self, tick: int, origins: Ints, offers: Offers) -> Update:
        self._serial += 1
        if news := offers.news:
            offers = replace(offers, news=replace(news, slopes=rounded(news.slopes)))
        relayed = self.receiver.estimate.to_relay(self._serial)
        return Update(offers, origins, tick, self._serial, relayed)

    def broadcast(self, tick: int, origins: Ints, offers: Offers, now: float) -> None:
        if not self._kept or self._kept[0] is not offers.policies:
            self._kept = offers.policies, self._radio.policies.keep(offers)
        update = self._update(
            tick, origins, replace(self._kept[1], cells=offers.cells, news=offers.news)
        )
        self.receiver.hear(update, offers.cells)
        cells = offers.cells.tolist()
        place = Extent.of(cells, self._width)
        self._latest = _Broadcast(
            self._radio.announce(update, offers.policies),
            self._radio.packet(Presence(tick, self._serial, *place.corners(self._width))),
            self._serial,
            place,
            Extent.of(cells + origins.tolist(), self._width),
        )
        for agent in self._contacts:
            self._tell_if_due(agent, now)
        # At least one far agent each time, in turn, to keep their view of the swarm's tick fresh.
        far = {n: c.told_at for n, c in self._contacts.items() if c.updated != self._serial}
        if far and now not in far.values():
            self._tell(min(far, key=far.__getitem__), self._latest.presence, now)

    def hear(self, packet: Packet, cells: Ints | None, now: float) -> int:
        """Take an update or a presence, with this agent's robots in `cells`. Return its tick."""
        if isinstance(body := packet.body, Update):
            place = Extent.of(body.offers.cells, self._width)
            if cells is not None:
                self.receiver.hear(body, cells)
        elif isinstance(body, Presence):
            place = Extent.of([body.low, body.high], self._width)
        else:
            raise Dropped("malformed")
        contact = self._contacts.get(packet.first)
        if contact and not 0 <= contact.heard_serial - body.serial < _MOST_OVERTAKEN:
            if contact.heard is None:  # it may not have been listening so far
                contact.told = None
            contact.heard, contact.heard_serial = place, body.serial
            self._tell_if_due(packet.first, now)
        return body.tick

    def _tell_if_due(self, agent: int, now: float) -> None:
        if not (latest := self._latest):
            return
        contact = self._contacts[agent]
        gap = contact.heard.gap(latest.swept) if contact.heard else math.inf
        (self._radio.near.add if gap <= self._range + MARGIN else self._radio.near.discard)(agent)
        if gap > self._range:
            overdue = abs(now - contact.told_at) >= self._keep_alive
            if overdue or contact.must_be_told(latest.place, self._range):
                self._tell(agent, latest.presence, now)
        elif contact.updated != latest.serial:
            contact.updated = latest.serial
            self._tell(agent, latest.update, now)

    def _tell(self, agent: int, packet: Packet, now: float) -> None:
        assert self._latest
        contact = self._contacts[agent]
        contact.told, contact.told_at = self._latest.place, now
        self._radio.send([agent], packet)
