"""Markov-chain guidance: what to compare learning with. Unlike a robot, it is told the answer."""

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS, Grid

_BRIDGES = 0.04
"""The share that Metropolis-Hastings keeps on the ways between separate parts of a shape."""


class Guide:
    """Chains on the wanted cells and the shortest ways that join them. Other robots head there."""

    def __init__(self, grid: Grid, wanted: Floats) -> None:
        self._grid, self._wanted = grid, wanted
        self._inside = inside = _joined(grid, wanted > 0)
        self._ahead = grid.next_cell[:, 1:]
        self._links = inside[self._ahead] & (self._ahead != np.arange(grid.cells)[:, None])
        steps = grid.steps_to(np.flatnonzero(inside))
        nearer = steps[self._ahead] < steps[:, None]
        self._approach = nearer / np.maximum(nearer.sum(axis=1, keepdims=True), 1)

    def policy(self, kind: str, cells: Ints) -> Floats:
        """Return the policy [cell, action] of a swarm in `cells`."""
        share = np.bincount(cells, minlength=self._grid.cells) / len(cells)
        moves = self._metropolis() if kind == "metropolis" else self._feedback(share)
        policy = np.empty((self._grid.cells, ACTIONS))
        policy[:, 1:] = np.where(self._inside[:, None], moves, self._approach)
        policy[:, 0] = np.maximum(1 - policy[:, 1:].sum(axis=1), 0.0)
        return policy

    def _metropolis(self) -> Floats:
        """Propose each way with the same chance, and accept by the ratio of the wanted shares."""
        bridges = self._inside & (self._wanted == 0)
        aim = np.maximum(self._wanted + bridges * _BRIDGES / max(bridges.sum(), 1), 1e-300)
        accepted = np.minimum(aim[self._ahead], aim[:, None]) / aim[:, None]
        return accepted * self._links / self._degree()  # type: ignore[no-any-return]

    def _feedback(self, share: Floats) -> Floats:
        """Let the excess over what is wanted diffuse (Üzün, Üre and Açıkmeşe, arXiv:2012.02303)."""
        excess = share - self._wanted
        flows = np.maximum(excess[:, None] - excess[self._ahead], 0.0) * self._links
        flows /= self._degree() + 1
        return flows / np.maximum(np.maximum(share, flows.sum(axis=1)), 1e-300)[:, None]  # type: ignore[no-any-return]

    def _degree(self) -> int:
        return max(int(self._links[self._inside].sum(axis=1).max()), 1)


def _joined(grid: Grid, parts: Bools) -> Bools:
    """Add to `parts` [cell] the shortest ways that make them one, where there are any."""
    joined = np.zeros_like(parts)
    while (left := parts & ~joined).any():
        steps = grid.steps_to(np.flatnonzero(joined))
        if (touching := left & (steps == 1)).any():
            joined |= touching
            continue
        cell = np.where(left, steps, grid.cells + 1).argmin()
        while not joined[cell]:
            joined[cell] = True
            cell = grid.next_cell[cell, steps[grid.next_cell[cell]].argmin()]
    return joined
