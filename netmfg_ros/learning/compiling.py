"""What the modules of Numba kernels share. Only they import this.

A kernel does the arithmetic of its NumPy version in the same order, without fast-math, so results
agree bit for bit. Indices are unsigned to spare Numba's check for negative ones.
"""

from typing import Any

import numpy as np
from numba import njit, types

from netmfg_ros.learning import draws

U = np.uint64
mix = njit(inline="always")(draws.mix)
to_unit = njit(inline="always")(draws.to_unit)


def written(kind: Any, dimensions: int) -> Any:
    return types.Array(kind, dimensions, "C")


def read(kind: Any, dimensions: int, layout: Any = "A") -> Any:
    return types.Array(kind, dimensions, layout, readonly=True)


def kernel(*arguments: Any) -> Any:
    def compiled(function: Any) -> Any:
        signature = types.void(*arguments)
        try:
            return njit(signature, cache=True, nogil=True, error_model="numpy")(function)
        except Exception:  # a cache that is unwritable, full or damaged fails in many ways
            return njit(signature, nogil=True, error_model="numpy")(function)

    return compiled


FLOAT, INT, WORD = types.float64, types.int64, types.uint64
