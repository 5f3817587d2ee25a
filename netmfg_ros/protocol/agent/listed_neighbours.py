"""An agent's neighbours when a world lists them, round by round."""

from dataclasses import dataclass, field

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.batch import Batch
from netmfg_ros.protocol.messages import Dropped, Stamp
from netmfg_ros.protocol.packets import Neighbours, Packet, Reminder, Update
from netmfg_ros.protocol.radio.radio import Radio

_EARLY_ROUNDS = 3
"""Rounds that are kept before the world has announced them."""


@dataclass
class _Heard:
    offers: dict[int, Offers] = field(default_factory=dict)
    neighbours: list[int] | None = None


class ListedNeighbours:
    """A `Neighbourhood`. If the world lists nobody, a round waits for all of its `speakers`."""

    def __init__(self, radio: Radio, batch: Batch) -> None:
        self.patience = batch.settings.deadline / 2
        self._radio, self._schedule, self._first = radio, batch.schedule, int(batch.robots[0])
        self._rounds: dict[Stamp, _Heard] = {}
        self._current, self._speakers, self._open = _Heard(), 0, False
        self._said: Packet | None = None

    def begin_tick(self, speakers: int) -> None:
        """Call it once the radio has the new stamp."""
        self._speakers, self._said, self._open = speakers, None, False
        if speakers or self._rounds:
            stamp = self._radio.stamp
            self._rounds = {at: heard for at, heard in self._rounds.items() if at >= stamp}

    def say(self, offers: Offers | None, tick: int, cells: Ints) -> None:
        radio, self._open = self._radio, True
        self._current = self._rounds.setdefault(radio.stamp, _Heard())
        if offers:
            self._current.offers[self._first] = own = radio.policies.keep(offers)
            self._said = radio.announce(Update(own, own.cells), offers.policies)
        self._send()

    def _send(self) -> None:
        if (neighbours := self._current.neighbours) is not None:
            self._radio.near = set(neighbours)
            if self._said:
                self._radio.send(neighbours, self._said)

    def hear(self, packet: Packet) -> None:
        stamp, body, now = packet.stamp, packet.body, self._radio.stamp
        if not self._schedule.is_exchange(stamp.tick):
            raise Dropped("malformed")
        if isinstance(body, Reminder):
            if stamp == now and self._said and packet.first in self._radio.near:
                self._radio.send([packet.first], self._said)
            return
        heard = self._rounds.setdefault(stamp, _Heard())
        if len(early := [at for at in self._rounds if at != now]) > _EARLY_ROUNDS:
            del self._rounds[early[0]]
        if isinstance(body, Update):
            self._add(heard, body.offers, closed=stamp == now and not self._open)
        elif not isinstance(body, Neighbours):
            raise Dropped("malformed")
        elif heard.neighbours is None:
            heard.neighbours = body.agents
            if heard is self._current:
                self._send()

    def _add(self, heard: _Heard, offers: Offers, *, closed: bool) -> None:
        first, last = int(offers.robots[0]), int(offers.robots[-1])
        if self._schedule.central and last != 0:
            raise Dropped("malformed")
        if any(o.robots[0] <= last and first <= o.robots[-1] for o in heard.offers.values()):
            raise Dropped("repeated")
        if closed:
            raise Dropped("late")
        heard.offers[first] = offers

    def _awaited(self) -> list[int]:
        """In `central` all are robot 0's neighbours, but only it speaks."""
        heard, central = self._current, self._schedule.central
        return [n for n in heard.neighbours or () if n not in heard.offers and not (central and n)]

    def is_heard_out(self) -> bool:
        if self._current.neighbours is not None:
            return not self._awaited()
        heard = self._current.offers
        list_is_due = not heard.keys().isdisjoint(self._radio.peers)
        return not list_is_due and sum(len(o.robots) for o in heard.values()) >= self._speakers

    def remind(self) -> None:
        self._radio.send(self._awaited(), self._radio.packet(Reminder()))

    def offers(self) -> Offers | None:
        self._open, heard = False, list(self._current.offers.values())
        return Offers.join(heard) if heard else None
