"""What robots tell each other in a round."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints, Words
from netmfg_ros.games.grid import ACTIONS

EDGES = np.unique([2 ** np.arange(18), 3 * 2 ** np.arange(18) // 2])[:-1]
"""The head counts at which the bands of `RewardReports.slopes` begin: 1, 2, 3, 4, 6, 8, 12, ..."""
BANDS = len(EDGES) - 1


@dataclass(frozen=True)
class RewardReports:
    """What the `camps` rule adds to an offer. Arrays are [robot], and a cell of -1 means none."""

    #: The cell in which the robot has settled, or to which it is on its way.
    camp: Ints
    #: Where it took its last step, what that paid, and whether it chose to stand still.
    cell: Ints
    reward: Floats
    still: Bools
    #: The robots that it counted there. 0 in lockstep, where listeners can count for themselves.
    heads: Ints
    #: The head count of that cell and what it paid, at the round before. 0 heads: unknown.
    earlier_heads: Ints
    earlier_reward: Floats
    #: A cell that pays and that listeners may not hear from: what it paid, at which head count
    #: (0: unknown), how many robots are thought to be there now, and how many rounds old that is.
    tip: Ints
    tip_reward: Floats
    tip_heads: Ints
    tip_members: Ints
    tip_age: Ints
    #: How its camp's pay changes with the head count, as [robot, band]. Only the first band is
    #: used. The others are NaN, except in bags of release 0.2.
    slopes: Floats

    REWARDS: ClassVar = ("reward", "earlier_reward", "tip_reward")


@dataclass(frozen=True)
class Offers:
    """What robots broadcast, in order of their number.

    `authors` are the robots whose updates made the policies; adoption passes them on with σ.
    `policies` is [robot, cell, action], and the rest are [robot]. On the radio there are
    `no_policies`, but `digests` by which to ask for them.

    With no base station, listeners have heard different things. Then a robot may have offers of
    several ages here, and `heard` [listener, offer] marks at most one of them for each listener.
    """

    robots: Ints
    cells: Ints
    scores: Floats
    authors: Ints
    policies: Floats
    news: RewardReports | None = None
    heard: Bools | None = None
    digests: Words | None = None

    @classmethod
    def join(cls, parts: Sequence["Offers"]) -> "Offers":
        """Merge the offers of disjoint ranges of robots, whatever order they arrived in."""
        if len(parts) == 1:
            return parts[0]
        return _joined(sorted(parts, key=lambda part: int(part.robots[0])))  # type: ignore[no-any-return]

    @classmethod
    def as_heard(cls, parts: Sequence[tuple["Offers", Bools]]) -> "Offers":
        """Merge offers, each given with who heard it, as [listener, offer]."""
        offers = _joined([offers for offers, _ in parts])
        heard = np.hstack([heard for _, heard in parts])
        used = np.flatnonzero(heard.any(axis=0))
        order = used[np.argsort(offers.robots[used], kind="stable")]
        return replace(_taken(offers, order), heard=heard[:, order])  # type: ignore[no-any-return]

    def with_policies(self, rows: Ints, policies: Floats) -> "Offers":
        """Return some of the offers, now that their policies have come."""
        return replace(_taken(replace(self, heard=None), rows), policies=policies)  # type: ignore[no-any-return]

    def scores_by_robot(self) -> dict[int, float]:
        return dict(zip(self.robots.tolist(), self.scores.tolist(), strict=True))

    def own(self, listeners: Ints) -> Ints:
        """Return the index of each listener's own offer."""
        if self.heard is None:
            return np.searchsorted(self.robots, listeners)
        return np.asarray((self.heard & (self.robots == listeners[:, None])).argmax(axis=1))

    def listener_groups(self, places: Ints) -> Iterator[tuple[Ints, Bools | bool]]:
        """Yield the listeners that share one of `places` and heard the same, and what that is."""
        if self.heard is not None:
            kinds: dict[tuple[int, bytes], int] = {}
            keys = zip(places.tolist(), map(bytes, np.packbits(self.heard, axis=1)), strict=True)
            places = np.array([kinds.setdefault(key, len(kinds)) for key in keys])
        order = np.argsort(places, kind="stable")
        for rows in np.split(order, 1 + np.flatnonzero(np.diff(places[order]))):
            yield rows, True if self.heard is None else self.heard[rows[0]]


def no_policies(robots: int) -> Floats:
    return np.empty((robots, 0, ACTIONS))


def _taken(part: Any, rows: Any) -> Any:
    if isinstance(part, RewardReports | Offers):
        return type(part)(*(_taken(value, rows) for value in vars(part).values()))
    return None if part is None else part[rows]


def _joined(parts: list[Any]) -> Any:
    if isinstance(first := parts[0], RewardReports | Offers):
        return type(first)(*(_joined([getattr(p, f.name) for p in parts]) for f in fields(first)))
    return None if first is None else np.concatenate(parts)
