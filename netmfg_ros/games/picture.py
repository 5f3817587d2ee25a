"""A drawing as weights on cells."""

import math
from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Floats


@dataclass(frozen=True)
class Picture:
    """Weights in rows of equal length. The first row is the top, which is the grid's highest y."""

    rows: tuple[tuple[float, ...], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.rows)

    def __str__(self) -> str:
        return " / ".join(" ".join(f"{weight:g}" for weight in row) for row in self.rows)

    @classmethod
    def fitted(cls, weights: Floats, width: int, height: int) -> "Picture":
        """Return `weights` [row, column], scaled down by one factor if the grid is smaller."""
        factor = max(len(weights) / height, weights.shape[1] / width)
        if factor > 1:
            weights = _shrunk(_shrunk(weights, factor).T, factor).T
        return cls(tuple(tuple(float(f"{w:g}") for w in row) for row in weights.tolist()))

    def on_grid(self, width: int, height: int) -> Floats:
        """Return the weights as [cell], with the picture in the grid's top left corner."""
        weights = np.zeros((height, width))
        weights[: len(self.rows), : len(self.rows[0])] = self.rows
        return weights[::-1].ravel()


def _shrunk(weights: Floats, factor: float) -> Floats:
    """Average every `factor` rows, which need not be a whole number."""
    rows = len(weights)
    edges = np.minimum(np.arange(math.ceil(rows / factor - 1e-9) + 1) * factor, rows)
    whole = np.minimum(edges.astype(np.int64), rows - 1)
    sums = (weights.cumsum(axis=0) - weights)[whole] + (edges - whole)[:, None] * weights[whole]
    means = np.diff(sums, axis=0) / factor
    return np.where(means > 1e-9 * weights.max(), means, 0.0)
