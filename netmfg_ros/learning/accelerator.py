"""Decides whether the compiled kernels are used, and spreads them over threads.

`NETMFG_NUMBA=0` turns them off, and `NETMFG_THREADS` caps the threads. Neither changes a result.
"""

import functools
import importlib
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType

from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.errors import InputError

_KERNELS = "netmfg_ros.learning.kernels"
_WORTH_LOADING = 16
"""Robots. For fewer, Numba costs more memory and start-up time than it saves."""
_WORTH_A_THREAD = 1_000_000
"""Inner-loop steps."""


def kernels(robots: int, module: str = _KERNELS) -> ModuleType | None:
    """Return a module of compiled kernels if a batch of this size should use them."""
    if os.environ.get("NETMFG_NUMBA") == "0":
        return None
    return _load(module) if robots >= _WORTH_LOADING else sys.modules.get(module)


@functools.cache
def _load(module: str) -> ModuleType | None:
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def use_one_thread() -> None:
    os.environ["NETMFG_THREADS"] = "1"


def in_threads(job: Callable[[slice], object], robots: int, *, steps_each: int) -> None:
    """Call `job` on slices that cover the batch, at once if there is enough work."""
    wanted = os.environ.get("NETMFG_THREADS") or str(cores())
    if not wanted.isdecimal():
        raise InputError(f"NETMFG_THREADS must be a whole number, not '{wanted}'")
    threads = min(int(wanted), robots, robots * steps_each // _WORTH_A_THREAD)
    if threads <= 1:
        job(slice(0, robots))
        return
    parts = [slice(robots * i // threads, robots * (i + 1) // threads) for i in range(threads)]
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(job, parts))


def for_each(job: Callable[[Ints], object], blocks: list[Ints]) -> None:
    """Call `job` on every block of robots, in threads if there are many."""
    in_threads(lambda some: [job(rows) for rows in blocks[some]], len(blocks), steps_each=400_000)
