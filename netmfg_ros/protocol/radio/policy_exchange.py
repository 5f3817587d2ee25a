"""Policies by their digests: those that an agent holds, serves, and is still fetching."""

import hashlib
import math
import zlib
from collections import OrderedDict, defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints, Words
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.offers import Offers, no_policies
from netmfg_ros.protocol.messages import Dropped
from netmfg_ros.protocol.packets import (
    ALL_PIECES,
    Body,
    Piece,
    PolicyPieces,
    PolicyRequest,
    Wanted,
)
from netmfg_ros.protocol.wire.layout import Limits

PIECE = 1200
"""Bytes of a policy per packet. The rest of UDP's 1,472 is for our header and those of DDS."""
_MOST_WANTED = 100
"""As many entries of a request as fit in a packet."""
_SPARE, _PER_ROBOT = 32, 6
"""Policies kept, beyond and for each robot whose offers bring their policies along."""


def digest_of(policy: bytes) -> int:
    return int.from_bytes(hashlib.sha256(policy).digest()[:8], "little")


def most_pieces(cells: int) -> int:
    """Allow for a policy that grows a little in compression."""
    return math.ceil((1.01 * 8 * ACTIONS * cells + 64) / PIECE)


class PolicyExchange:
    """A policy is used only if all its bytes give the digest that was asked for.

    An agent that `hosts_group` is never on a real radio, so it bundles pieces and requests.
    """

    def __init__(
        self, limits: Limits, send: Callable[[int, Body], None], *, hosts_group: bool
    ) -> None:
        self._limits, self._send, self._hosts_group = limits, send, hosts_group
        self._held: OrderedDict[int, bytes] = OrderedDict()
        self._offering: set[int] = set()
        #: For each policy that is being fetched: from which agent, and its pieces so far.
        self._fetching: dict[int, tuple[int, dict[int, Piece]]] = {}

    def keep(self, offers: Offers) -> Offers:
        """Hold the policies of `offers`, and return a copy that has their digests instead."""
        self._offering.update(offers.robots.tolist())
        policies = [policy.tobytes() for policy in offers.policies.astype("<f8", copy=False)]
        digests = [digest_of(policy) for policy in policies]
        for digest, policy in zip(digests, policies, strict=True):
            self._hold(digest, policy)
        return replace(
            offers,
            scores=offers.scores.copy(),
            authors=offers.authors.copy(),
            policies=no_policies(len(digests)),
            digests=np.array(digests, np.uint64),
        )

    def _hold(self, digest: int, policy: bytes) -> None:
        self._held[digest] = policy
        self._held.move_to_end(digest)
        if len(self._held) > _SPARE + _PER_ROBOT * len(self._offering):
            self._held.popitem(last=False)

    def held(self, digests: Words) -> tuple[Bools, Floats]:
        """Say which policies are here, and return those."""
        found = [self._held.get(digest, b"") for digest in digests.tolist()]
        policies = np.frombuffer(b"".join(found), "<f8").reshape(-1, self._limits.cells, ACTIONS)
        return np.array([bool(policy) for policy in found], bool), policies

    def want(self, digests: Words, agents: Ints) -> None:
        """Fetch these and no others, each from its agent, unless that is -1."""
        before, self._fetching = self._fetching, {}
        for digest, agent in zip(digests.tolist(), agents.tolist(), strict=True):
            if digest in self._held:
                self._held.move_to_end(digest)
            elif agent >= 0 and digest not in self._fetching:
                source, pieces = before.get(digest, (agent, {}))
                self._fetching[digest] = agent, pieces if source == agent else {}

    @property
    def is_fetching(self) -> bool:
        return bool(self._fetching)

    def ask(self) -> None:
        """Ask for whatever is still missing."""
        requests: defaultdict[int, list[Wanted]] = defaultdict(list)
        for digest, (agent, pieces) in self._fetching.items():
            known = next(iter(pieces.values()), None)
            missing = sorted({*range(known.pieces)} - pieces.keys()) if known else [ALL_PIECES]
            requests[agent] += (Wanted(digest, piece) for piece in missing)
        for agent, wanted in requests.items():
            self._send(agent, PolicyRequest(wanted if self._hosts_group else wanted[:_MOST_WANTED]))

    def serve(self, agent: int, request: PolicyRequest) -> None:
        asked, pieces = set(request.wanted), []
        for digest in sorted({each.digest for each in asked} & self._held.keys()):
            data = zlib.compress(self._held[digest], 1)
            count = math.ceil(len(data) / PIECE)
            pieces += [
                Piece(digest, n, count, data[n * PIECE : (n + 1) * PIECE])
                for n in range(count)
                if Wanted(digest) in asked or Wanted(digest, n) in asked
            ]
        for bundle in [pieces] if self._hosts_group and pieces else [[each] for each in pieces]:
            self._send(agent, PolicyPieces(bundle))

    def receive(self, agent: int, message: PolicyPieces) -> None:
        """Pieces that are no longer wanted answer a request that was repeated too soon."""
        for piece in message.pieces:
            source, pieces = self._fetching.get(piece.digest, (-1, {}))
            if source != agent:
                continue
            counts = {piece.pieces, *(each.pieces for each in pieces.values())}
            if len(counts) > 1 or piece.pieces > most_pieces(self._limits.cells):
                pieces.clear()
                raise Dropped("malformed")
            pieces[piece.piece] = piece
            if len(pieces) == piece.pieces:
                self._assemble(piece.digest, [pieces.pop(n).data for n in range(piece.pieces)])

    def _assemble(self, digest: int, parts: list[bytes]) -> None:
        size = 8 * ACTIONS * self._limits.cells
        try:
            policy = zlib.decompressobj().decompress(b"".join(parts), size)
        except zlib.error as error:
            raise Dropped("malformed") from error
        if len(policy) != size or digest_of(policy) != digest:
            raise Dropped("malformed")
        del self._fetching[digest]  # if it is no policy, asking again would not make it one
        self._limits.policies(np.frombuffer(policy, "<f8")[None])
        self._hold(digest, policy)
