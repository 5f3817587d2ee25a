"""Who took whose policy, for the report."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.files import load_arrays, save_arrays

_MOST = 1_000_000


class Round(NamedTuple):
    """At `tick`, some `robots` took the policies of `sources`, which may be themselves."""

    tick: int
    robots: Ints
    sources: Ints


class Adoptions:
    """Keeps the first million. A round that a resumed run repeats replaces the one before."""

    def __init__(self) -> None:
        self._rounds: dict[int, dict[int, Ints]] = {}
        self._count = 0

    def add(self, event: Round) -> None:
        taken = np.column_stack(event[1:])[event.robots != event.sources]
        parts = self._rounds.get(event.tick, {})
        if -1 in parts:
            self._count -= len(parts.pop(-1))
        if self._count < _MOST and (len(taken) or parts):
            self._count += len(taken) - len(parts.get(first := int(event.robots[0]), ()))
            self._rounds[event.tick] = parts | {first: taken}

    def rounds(self) -> list[Round]:
        """Return the rounds in order, with only the robots that took another's policy."""
        return [
            Round(tick, *np.concatenate([parts[first] for first in sorted(parts)]).T)
            for tick, parts in sorted(self._rounds.items())
            if parts
        ]

    def save(self, path: Path) -> None:
        rows = [np.column_stack(np.broadcast_arrays(*event)) for event in self.rounds()]
        save_arrays(path, {"adoptions": np.concatenate([np.empty((0, 3), np.int64), *rows])})

    def load(self, path: Path) -> None:
        rows = load_arrays(path, "adoptions")["adoptions"] if path.exists() else np.empty((0, 3))
        ticks, starts = np.unique(rows[:, 0], return_index=True)
        for tick, part in zip(ticks.tolist(), np.split(rows, starts)[1:], strict=True):
            self._rounds[tick] = {-1: part[:, 1:]}
        self._count = len(rows)
