"""Where trials run: this machine's cores, or a Dask cluster with no shared disk."""

import contextlib
import functools
import importlib.metadata
import multiprocessing
import os
import pkgutil
import platform
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from typing import Any, TypeVar

from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.common.extras import require
from netmfg_ros.common.version import SIGNATURE, VERSION
from netmfg_ros.experiments.trial_files import Files, unpacked
from netmfg_ros.learning import accelerator
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.headless import simulate
from netmfg_ros.storage.table import csv_lines

T = TypeVar("T")


def run_trial(version: str, settings: Settings, files: Files, data: Files) -> str:
    """Return one run's metrics as CSV. The files that it needs travel with it."""
    if version != VERSION:  # a worker that joined after the others were checked
        raise InputError(f"a worker on {platform.node()} has netmfg_ros {VERSION}, not {version}")
    accelerator.use_one_thread()  # the other cores have trials of their own
    with unpacked(settings, files, data) as local:
        metrics = simulate(local).metrics
    return csv_lines([list(metrics), *zip(*(c.tolist() for c in metrics.values()), strict=True)])


def lost_its_worker(error: BaseException) -> bool:
    return isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker"


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class _Pool(Executor):
    """A pool of processes that starts afresh if one of them is killed."""

    def __init__(self, jobs: int) -> None:
        context = multiprocessing.get_context("spawn")
        self._start = functools.partial(ProcessPoolExecutor, jobs, context, _follow_parent)
        self._pool = self._start()

    def submit(self, call: Callable[..., T], /, *arguments: Any, **named: Any) -> "Future[T]":
        try:
            return self._pool.submit(call, *arguments, **named)
        except BrokenExecutor:
            self._pool.shutdown()
            self._pool = self._start()
            return self._pool.submit(call, *arguments, **named)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.shutdown(wait, cancel_futures=cancel_futures)


@contextlib.contextmanager
def local_workers(jobs: int) -> Iterator[Executor]:
    before, pool = set(multiprocessing.active_children()), _Pool(jobs)
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - before:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextlib.contextmanager
def dask_workers(address: str) -> Iterator[Executor]:
    require("--scheduler", "distributed")
    from distributed import Client

    try:
        client = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise RunError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError as error:
            raise RunError(f"the scheduler at {address} had no worker for 60 s") from error
        if unfit := _unfit(client):
            raise RunError(
                f"this sweep needs {SIGNATURE} on the scheduler and on every worker, but "
                f"{'; '.join(unfit)}. Install it there, and start them again."
            )
        yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]


def _unfit(client: Any) -> list[str]:
    """Name the scheduler and workers with no netmfg_ros, or another. Only the library is sent."""

    def ask(question: Callable[[str], Any], about: str) -> dict[str, Any]:
        answers = client.run(question, about, on_error="return")
        answers = {f"the worker {address}": answer for address, answer in answers.items()}
        try:
            return answers | {"the scheduler": client.run_on_scheduler(question, about)}
        except ImportError as error:
            return answers | {"the scheduler": error}

    found = ask(pkgutil.resolve_name, "netmfg_ros.common.version:VERSION")
    if not (unfit := [who for who, version in found.items() if version != VERSION]):
        return []
    listed = ask(importlib.metadata.version, "netmfg_ros")  # 0.1.0 gives its version only so

    def name(*answers: object) -> object:
        return next((v for v in answers if isinstance(v, str) and v != VERSION), "none")

    return [f"{who} has {name(found[who], listed.get(who))}" for who in unfit]
