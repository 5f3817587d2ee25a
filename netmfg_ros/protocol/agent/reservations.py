"""How agents with no base station keep cells within their capacity while messages are lost.

An agent *holds* the cells of its robots, and those that they are about to enter. Of each other
agent it needs one of three assurances before it moves:

- The other has acknowledged this very holding, and has said what it holds itself.
- The goal is nearer to all that the other may think this one holds, than to what the other last
  said it holds. The same rule then forbids the other that cell. Distant robots need not be asked.
  This lasts for half of the timeout after an acknowledgement.
- The other has been silent for the whole timeout, so its own assurances have lapsed. Then all the
  rest must acknowledge, and be most of the swarm. They say where they last knew the silent one.

So that one of them knows its last move, each move is also acknowledged by *witnesses*: the nearest
agents, until they make most of the swarm or are a dozen.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.batch import Batch
from netmfg_ros.protocol.messages import Dropped
from netmfg_ros.protocol.packets import Holding, Packet, Reservation
from netmfg_ros.protocol.radio.radio import Radio

_MOST_WITNESSES = 12


@dataclass
class _Peer:
    session: int
    robots: range
    heard: float
    #: The holdings that it may have heard, from the last that it acknowledged, with their times.
    told: dict[int, tuple[Holding, float]] = field(default_factory=dict)
    acknowledged: int = -1
    #: When it last gave the holding that is known of it.
    confirmed: float = -math.inf


class Reservations:
    """Call `hold`, and then `poll` by the time that is `due`, until it says what others hold."""

    def __init__(
        self, radio: Radio, batch: Batch, *, session: int, timeout: float, retry: float
    ) -> None:
        self._radio, self._grid, self._robots = radio, batch.grid, batch.robots
        self._swarm = batch.settings.robots
        self._timeout, self._retry = timeout, retry
        # The first serial is random, so that a late reply to an earlier process cannot match.
        self.own = Holding(int(batch.robots[0]), session, session % 2**30, [], [])
        self._peers: dict[int, _Peer] = {}
        self._holdings: dict[tuple[int, int], Holding] = {}
        self._witnesses: set[int] = set()
        self._began = self.due = math.inf
        self._asked = -math.inf

    def meet(self, agent: int, count: int, session: int, now: float) -> None:
        """Begin afresh with an agent."""
        self._peers[agent] = _Peer(session, range(agent, agent + count), now)
        self._witnesses.add(agent)  # the move that is under way was not counted with it

    def hold(self, cells: Ints, goals: Ints) -> None:
        """Let go of all other cells. Others learn of that when they next ask."""
        own = self.own._replace(cells=cells.tolist(), goals=goals[goals != cells].tolist())
        if own != self.own:
            self.own, self._asked = own._replace(serial=own.serial + 1), -math.inf
            self._witnesses = self._choose_witnesses() if own.goals else set()

    def hear(self, packet: Packet, now: float) -> None:
        """Any packet is a sign of life."""
        peer, body = self._peers[packet.first], packet.body
        if self._is_silent(peer, now):  # it may have been passed over meanwhile
            peer.acknowledged = -1
        peer.heard = now
        if not isinstance(body, Reservation):
            return
        self._note(peer, packet, body.holdings, now)
        if body.acknowledged in peer.told:
            peer.acknowledged = body.acknowledged
            peer.told = {n: told for n, told in peer.told.items() if n >= body.acknowledged}
        if body.asks and self.own.cells:
            self._tell(packet.first, body.silent, now, asks=False)
        if self.due < math.inf and not self._awaited(now):
            self.due = -math.inf

    def _note(self, peer: _Peer, packet: Packet, holdings: list[Holding], now: float) -> None:
        theirs, *relayed = holdings
        if (*theirs[:2], len(theirs.cells)) != (packet.first, packet.session, len(peer.robots)):
            raise Dropped("malformed")
        known = self._holdings.get(theirs[:2], theirs)
        # No packet is overtaken for a whole timeout. The serial before it was wrong.
        if theirs.serial >= known.serial or now - peer.confirmed > self._timeout:
            self._holdings = {k: v for k, v in self._holdings.items() if k[0] != theirs.agent}
            self._holdings[theirs[:2]], peer.confirmed = theirs, now
        absent = self._silent(now) + self._unmet() if relayed else []
        for holding in relayed:
            known = self._holdings.get(holding[:2], holding)
            if holding.agent in absent and holding.serial >= known.serial:
                self._holdings[holding[:2]] = holding

    def poll(self, now: float) -> list[Holding] | None:
        """Return what the other agents hold, or None while some have yet to answer.

        Out of contact with most of the swarm, it waits for nobody, and `may_move` is false.
        """
        self._began = min(self._began, now)
        awaited = self._awaited(now)
        if now >= self._asked + self._retry:
            silent = self._silent(now)
            absent = [*silent, *self._unmet()]
            for agent in awaited + silent * (self._asked == -math.inf):
                self._tell(agent, absent, now, asks=True)
            self._asked = now
        too_soon = now - self._began < self._timeout and self._unmet()
        if too_soon or (awaited and self.may_move(now)):
            self.due = self._asked + self._retry
            return None
        self.due = math.inf
        return list(self._holdings.values())

    def may_move(self, now: float) -> bool:
        """Say whether most robots are heard. In a tie, the half with robot 0 is the most."""
        heard = [peer.robots for peer in self._peers.values() if not self._is_silent(peer, now)]
        count = len(self._robots) + sum(map(len, heard))
        has_first = self.own.agent == 0 or any(0 in robots for robots in heard)
        everyone = len(self._robots) + sum(len(peer.robots) for peer in self._peers.values())
        return 2 * count + has_first > everyone + len(self._unmet())

    def _unmet(self) -> list[int]:
        met = {robot for peer in self._peers.values() for robot in peer.robots}
        return sorted({*range(self._swarm)} - met - {*self._robots.tolist()})

    def _silent(self, now: float) -> list[int]:
        return [agent for agent, peer in self._peers.items() if self._is_silent(peer, now)]

    def _is_silent(self, peer: _Peer, now: float) -> bool:
        return now - peer.heard > self._timeout

    def _awaited(self, now: float) -> list[int]:
        heard = {n: peer for n, peer in self._peers.items() if not self._is_silent(peer, now)}
        everyone = len(heard) < len(self._peers) or self._unmet() or not self.own.goals
        asked = heard.keys() if everyone else self._witnesses
        return [
            agent
            for agent, peer in heard.items()
            if peer.acknowledged != self.own.serial
            and (agent in asked or not self._is_far(agent, peer, now))
        ]

    def _choose_witnesses(self) -> set[int]:
        holdings = (self._holdings.get((n, peer.session)) for n, peer in self._peers.items())
        places = np.array([holding.cells[0] if holding else 0 for holding in holdings], np.int64)
        order = self._grid.manhattan(np.array(self.own.cells[:1]), places).argsort(kind="stable")
        agents, count, witnesses = list(self._peers), len(self._robots), set[int]()
        swarm = count + sum(len(peer.robots) for peer in self._peers.values())
        for agent in (agents[n] for n in order[:_MOST_WITNESSES]):
            if 2 * count <= swarm:
                witnesses.add(agent)
                count += len(self._peers[agent].robots)
        return witnesses

    def _is_far(self, agent: int, peer: _Peer, now: float) -> bool:
        theirs, since = self._holdings.get((agent, peer.session)), peer.told.get(peer.acknowledged)
        if not (theirs and since and 0 <= now - since[1] < self._timeout / 2):
            return False
        steps = self._steps_from(theirs)
        return all((self._steps_from(told) < steps).all() for told, _ in peer.told.values())

    def _steps_from(self, holding: Holding) -> Ints:
        """Return how far each of this agent's goals is from the nearest cell of a holding."""
        apart = self._grid.manhattan(np.array(self.own.goals)[:, None], np.array(holding.held))
        return np.asarray(apart.min(axis=1))

    def _tell(self, agent: int, silent: list[int], now: float, *, asks: bool) -> None:
        peer, own = self._peers[agent], self.own
        if self._is_silent(peer, now):
            peer.told, peer.acknowledged = {}, -1
        peer.told.setdefault(own.serial, (own, now))
        theirs = self._holdings.get((agent, peer.session))
        relayed = [] if asks else [h for h in self._holdings.values() if h.agent in silent]
        body = Reservation(asks, theirs.serial if theirs else 0, silent * asks, [own, *relayed])
        self._radio.send([agent], self._radio.packet(body))
