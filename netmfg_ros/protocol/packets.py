"""What is sent to one agent's inbox. `wire` turns it into bytes, and back."""

from dataclasses import dataclass
from typing import NamedTuple

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.world.swarm_estimate import RelayedCells

ALL_PIECES = 2**16 - 1


@dataclass(frozen=True)
class Update:
    """The sender's offers, with the digests of their policies.

    With no base station it follows every step, and the rest is in use: `tick` is the sender's
    own, `serial` counts its updates, and it is heard in the `origins` just left too.
    """

    offers: Offers
    origins: Ints
    tick: int = 0
    serial: int = 0
    relayed: RelayedCells | None = None


@dataclass(frozen=True)
class Presence:
    """What goes to an agent out of range in place of an update. It never reaches learning.

    The sender's robots are in the box from the cell `low` to the cell `high`.
    """

    tick: int
    serial: int
    low: int
    high: int


@dataclass(frozen=True)
class Neighbours:
    """From a world, for one round: the first robots of the agents that are in range."""

    agents: list[int]


@dataclass(frozen=True)
class Reminder:
    """The sender still lacks the receiver's update for this round."""


class Wanted(NamedTuple):
    digest: int
    piece: int = ALL_PIECES


@dataclass(frozen=True)
class PolicyRequest:
    wanted: list[Wanted]


class Piece(NamedTuple):
    """One of `pieces` parts of a compressed policy."""

    digest: int
    piece: int
    pieces: int
    data: bytes


@dataclass(frozen=True)
class PolicyPieces:
    pieces: list[Piece]


class Holding(NamedTuple):
    """The cells of an agent's robots, and the goals of those that want to move."""

    agent: int
    session: int
    serial: int
    cells: list[int]
    goals: list[int]

    @property
    def held(self) -> list[int]:
        return self.cells + self.goals


@dataclass(frozen=True)
class Reservation:
    """Under a capacity with no base station: the sender's holding, and the last serial it heard.

    If it `asks`, the reply adds what the receiver knows of the `silent` agents' holdings.
    """

    asks: bool
    acknowledged: int
    silent: list[int]
    holdings: list[Holding]


Body = Update | Presence | Neighbours | Reminder | PolicyRequest | PolicyPieces | Reservation


@dataclass(frozen=True)
class Packet:
    """`first` is the first robot of the sending agent, or for a world of the receiving one."""

    stamp: Stamp
    session: int
    first: int
    body: Body


class InboxUser:
    """Never sent. An agent with an inbox advertises it, so as to be told from other programs."""
