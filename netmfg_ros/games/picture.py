"""A drawing as weights on cells."""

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
        """A lone column gets exponents, or 12 would be read back as the two cells 1 and 2."""
        lone = [row[0] for row in self.rows if len(row) == 1]
        style = "e" if any(weight not in range(10) for weight in lone) else "g"
        return " / ".join(" ".join(f"{weight:{style}}" for weight in row) for row in self.rows)

    @classmethod
    def of(cls, weights: Floats) -> "Picture":
        """Round `weights` [row, column] as they are stored, so that a rerun is the same."""
        return cls(tuple(tuple(float(f"{w:g}") for w in row) for row in weights.tolist()))

    def on_grid(self, width: int, height: int) -> Floats:
        """Return the weights as [cell], with the picture in the grid's top left corner."""
        weights = np.zeros((height, width))
        weights[: len(self.rows), : len(self.rows[0])] = self.rows
        return weights[::-1].ravel()
