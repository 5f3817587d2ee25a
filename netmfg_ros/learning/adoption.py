"""Choosing whose policy to adopt, among the robots in radio range."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from netmfg_ros.arrays import Floats, Ints
from netmfg_ros.games.grid import Grid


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


def choose(
    offers: Offers, cells: Ints, draws: Floats, grid: Grid, *, radius: float, temperature: float
) -> Ints:
    """Return, for listeners in `cells`, the index of the offer that each adopts.

    The chance of an offer in range is softmax(σ / τ). With τ = 0 the best wins, and ties go to
    the lowest author, so that a connected swarm agrees even when scores are equal. Listeners
    must be among the offers. Those in one cell share their neighbours, so there is no N x N array.
    """
    order = np.arange(len(offers.robots))
    if temperature == 0:
        order = np.lexsort((offers.authors, -offers.scores))
    senders, everywhere = offers.cells[order], np.arange(grid.cells)
    chosen = np.empty(len(cells), dtype=np.int64)
    # When everyone hears everyone, any one cell can stand for all.
    places = np.zeros_like(cells) if radius >= 1 else cells
    for cell in np.unique(places):
        heard = order[grid.in_range(cell, everywhere, radius)[senders]]
        listeners = places == cell
        if temperature == 0:
            chosen[listeners] = heard[0]
            continue
        scores = offers.scores[heard]
        gaps = np.maximum(scores - scores.max(), -700 * temperature)
        weights = np.where(gaps > -700 * temperature, np.exp(gaps / temperature), 0.0).cumsum()
        chosen[listeners] = heard[weights.searchsorted(draws[listeners] * weights[-1], "right")]
    return chosen
