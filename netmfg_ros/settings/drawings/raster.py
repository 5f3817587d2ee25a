"""A drawing at its own size, before it is fitted to the grid."""

import logging
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netmfg_ros.common.arrays import Bools, Floats
from netmfg_ros.common.errors import InputError

log = logging.getLogger("netmfg.drawings")
Codes = NDArray[np.integer]  # type: ignore[type-arg,unused-ignore]
Lines = dict[int, str]
Rows = dict[int, list[str]]
"""A text, and its fields, by line number."""
MOST_CELLS = 4_000_000
LONGEST_SIDE = 65_535
STRIP = 2**20
"""How many pixels are worked on at once."""


@dataclass(frozen=True)
class Raster:
    """The weight at [row, column] is `palette[codes[row, column]]`. The first row is the top.

    A scan takes two bytes a pixel this way. The palette is 0 for codes that are not used.
    """

    codes: Codes
    palette: Floats

    @classmethod
    def of(cls, weights: Floats) -> "Raster":
        palette = np.unique(weights)
        return cls(np.searchsorted(palette, weights), palette)

    def where(self, chosen: Bools) -> Bools:
        """Return the pixels whose palette entry is `chosen`."""
        return chosen[self.codes]


def check_size(height: int, width: int, name: str) -> None:
    if height * width > MOST_CELLS:
        raise InputError(f"{name}: the drawing has more than {MOST_CELLS:,} cells")
    if height > LONGEST_SIDE:
        raise InputError(f"{name}: the drawing has more than {LONGEST_SIDE:,} rows")
