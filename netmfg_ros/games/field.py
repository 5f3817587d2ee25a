"""What simulated sensors read: samples of a quantity, by cell."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints

PREFIX = "samples "
_DIGITS = 4
_CELL = re.compile(r"\s*([0-9]{1,6})=((?:\s*[0-9]{1,9}(?:\.[0-9]{1,9})?(?![.0-9]))+)\s*")


@dataclass(frozen=True)
class Field:
    """`samples` pairs each cell that has any with its values, which lie in [0, 1]."""

    samples: tuple[tuple[int, tuple[float, ...]], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.samples)

    def __str__(self) -> str:
        """Return the text that a config stores, such as `samples 3=0.5 0.75; 4=1`."""
        listed = (f"{cell}={' '.join(f'{v:g}' for v in values)}" for cell, values in self.samples)
        return PREFIX + "; ".join(listed) if self else ""

    @classmethod
    def of(cls, cells: Ints, values: Floats) -> "Field":
        """Round the `values` as they are stored, so that a rerun is the same."""
        found: dict[int, list[float]] = {}
        for cell, value in zip(cells.tolist(), values.tolist(), strict=True):
            found.setdefault(cell, []).append(round(value, _DIGITS) + 0.0)
        return cls(tuple((cell, tuple(found[cell])) for cell in sorted(found)))

    @classmethod
    def parse(cls, text: str) -> "Field":
        """Read what `str` gave, or raise ValueError."""
        pairs = []
        for part in text.removeprefix(PREFIX).split(";"):
            if not (found := _CELL.fullmatch(part)):
                raise ValueError(f"'{part.strip():.40}' is not CELL=VALUE VALUE ...")
            pairs += [(int(found[1]), float(value)) for value in found[2].split()]
        cells, values = map(np.array, zip(*pairs, strict=True))
        if values.max() > 1:
            raise ValueError(f"{values.max():g} is above 1")
        return cls.of(cells, values)

    @cached_property
    def _table(self) -> tuple[Ints, Ints, Floats]:
        """Each cell's first sample and count, and all samples. The last of each is for none."""
        counts = np.zeros(self.samples[-1][0] + 2 if self else 1, np.int64)
        for cell, values in self.samples:
            counts[cell] = len(values)
        firsts = np.where(counts > 0, counts.cumsum() - counts, counts.sum())
        return firsts, counts, np.array([*(v for _, values in self.samples for v in values), 0.0])

    def draw(self, cells: Ints, draws: Floats) -> Floats:
        """Return a sample of each of `cells`, or 0 where there is none."""
        firsts, counts, values = self._table
        cells = np.minimum(cells, len(counts) - 1)
        return values[firsts[cells] + (draws * counts[cells]).astype(np.int64)]

    def means(self, cells: int) -> Floats:
        means = np.zeros(cells)
        for cell, values in self.samples:
            means[cell] = sum(values) / len(values)
        return means


NO_FIELD = Field()
