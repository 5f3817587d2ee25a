"""An agent's one radio. Each agent has an inbox topic, so DDS sends a packet to it alone."""

import random
from bisect import bisect_right, insort
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.protocol.messages import Dropped, Stamp
from netmfg_ros.protocol.packets import (
    Body,
    InboxUser,
    Packet,
    PolicyPieces,
    PolicyRequest,
    Update,
)
from netmfg_ros.protocol.ports import Port
from netmfg_ros.protocol.radio.policy_exchange import PolicyExchange, most_pieces
from netmfg_ros.protocol.radio.released_tables import ReleasedTables
from netmfg_ros.protocol.topics import topic_of
from netmfg_ros.protocol.wire.layout import Limits


class Radio:
    """Agents are named by their first robots. Call `listen` before anything else.

    Its user keeps `stamp` current, and `near`: the agents with which policies may be traded.
    """

    def __init__(self, port: Port, robots: Ints) -> None:
        self.stamp = Stamp(0, 0, 0)
        self.near: set[int] = set()
        #: The agents that have an inbox, in order.
        self.peers: list[int] = []
        self._port, self._first, self._limits = port, int(robots[0]), Limits(port.settings)
        self.policies = PolicyExchange(self._limits, self._send_one, hosts_group=len(robots) > 1)
        self._random = random.Random(f"{port.settings.seed}/{self._first}")
        port.advertise(InboxUser)
        self.tables = ReleasedTables(port, self._table_matters, self._on_table)

    def listen(
        self,
        hear: Callable[[Packet], None],
        *,
        check: Callable[[Stamp], None] = lambda stamp: None,
        admit: Callable[[Packet], None] = lambda packet: None,
    ) -> None:
        """`hear` gets all but policies, unless `check` drops its stamp or `admit` its sender."""
        self._hear, self._check, self._admit = hear, check, admit
        depth = topic_of(Packet, self._port.settings).depth + most_pieces(self._limits.cells)
        self._port.listen(Packet, self._on_packet, robot=self._first, depth=depth)

    def connect(self, agent: int) -> None:
        if agent != self._first and agent not in self.peers:
            insort(self.peers, agent)
            self._port.advertise(Packet, robot=agent)

    def disconnect(self, agent: int) -> None:
        """Its endpoint stays, since withdrawing one can hang Fast DDS."""
        if agent in self.peers:
            self.peers.remove(agent)

    def packet(self, body: Body) -> Packet:
        return Packet(self.stamp, self._port.session, self._first, body)

    def send(self, agents: Iterable[int], packet: Packet) -> None:
        for agent in agents:
            if agent in self.peers:
                self._port.send(packet, robot=agent)

    def _send_one(self, agent: int, body: Body) -> None:
        self.send([agent], self.packet(body))

    def announce(self, update: Update, policies: Floats) -> Packet:
        """Show an update to whoever listens to the released topics. Return it, ready to `send`."""
        self.tables.publish(packet := self.packet(update), update, policies)
        return packet

    def agents_of(self, robots: Ints) -> Ints:
        """Return the agent to ask for each robot's policy, or -1 if it is out of range."""
        found = (bisect_right(self.peers, robot) for robot in robots.tolist())
        agents = (self.peers[place - 1] if place else -1 for place in found)
        return np.array([agent if agent in self.near else -1 for agent in agents], np.int64)

    def _on_packet(self, packet: Packet) -> None:
        self._check(packet.stamp)
        self._admit(packet)
        if self._is_lost(packet):
            return
        if isinstance(packet.body, PolicyPieces):
            self.policies.receive(packet.first, packet.body)
        elif not isinstance(packet.body, PolicyRequest):
            self._hear(packet)
        elif packet.first in self.near:
            self.policies.serve(packet.first, packet.body)
        else:
            raise Dropped("out_of_range")

    def _is_lost(self, packet: Packet) -> bool:
        """Play the setting `message_loss`. Updates are lost later, for each robot of a group."""
        loss = self._port.settings.message_loss
        return bool(loss) and not isinstance(packet.body, Update) and self._random.random() < loss

    def _table_matters(self, stamp: Stamp, first: int) -> bool:
        """Pass over this agent's own, and those of agents that would send to its inbox."""
        if first == self._first or first in self.peers:
            return False
        self._check(stamp)
        return True

    def _on_table(self, packet: Packet) -> None:
        self._admit(packet)
        update = packet.body
        assert isinstance(update, Update)
        self._hear(replace(packet, body=replace(update, offers=self.policies.keep(update.offers))))
