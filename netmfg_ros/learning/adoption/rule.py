"""What robots broadcast, and what the learner asks of an adoption rule."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.batch import Batch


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

    @classmethod
    def join(cls, parts: Sequence["Offers"]) -> "Offers":
        """Merge the offers of disjoint ranges of robots, whatever order they arrived in."""
        if len(parts) == 1:
            return parts[0]
        ordered = sorted(parts, key=lambda part: int(part.robots[0]))
        return cls(*(np.concatenate([getattr(p, f.name) for p in ordered]) for f in fields(cls)))


class AdoptionRule(ABC):
    def __init__(self, batch: Batch) -> None:
        self.batch = batch

    def offer(
        self, cells: Ints, policy: Floats, scores: Floats | None, authors: Ints
    ) -> Offers | None:
        """Return what the batch broadcasts. `scores` is None until its policies are scored."""
        if scores is None:
            return None
        return Offers(self.batch.robots, cells, scores, authors, policy)

    @abstractmethod
    def choose(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        """Return the index of the offer that each robot of the batch, in `cells`, adopts."""
