"""What robots tell each other in a round."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class News:
    """What the `camps` rule adds to an offer. Arrays are [robot], and a cell of -1 means none."""

    #: The cell in which the robot has settled, or to which it is on its way.
    camp: Ints
    #: Where it took its last step, what that paid, and whether it chose to stand still.
    cell: Ints
    reward: Floats
    still: Bools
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
    #: The robot's crowding curve, as [robot, band].
    slopes: Floats

    REWARDS: ClassVar = ("reward", "earlier_reward", "tip_reward")


@dataclass(frozen=True)
class Offers:
    """What robots broadcast, in order of their number.

    `authors` are the robots whose updates made the policies; adoption passes them on with σ.
    `policies` is [robot, cell, action], and the rest are [robot].
    """

    robots: Ints
    cells: Ints
    scores: Floats
    authors: Ints
    policies: Floats
    news: News | None = None

    @classmethod
    def join(cls, parts: Sequence["Offers"]) -> "Offers":
        """Merge the offers of disjoint ranges of robots, whatever order they arrived in."""
        if len(parts) == 1:
            return parts[0]
        return _joined(sorted(parts, key=lambda part: int(part.robots[0])))  # type: ignore[no-any-return]


def _joined(parts: list[Any]) -> Any:
    if isinstance(first := parts[0], News | Offers):
        return type(first)(*(_joined([getattr(p, f.name) for p in parts]) for f in fields(first)))
    return None if first is None else np.concatenate(parts)
