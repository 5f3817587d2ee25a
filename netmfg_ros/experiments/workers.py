"""Where trials run: this machine's cores, or a Dask cluster with no shared disk."""

import contextlib
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from netmfg_ros.common.errors import RunError
from netmfg_ros.common.extras import require
from netmfg_ros.learning import accelerator
from netmfg_ros.settings.schema import Settings
from netmfg_ros.settings.tasks import TaskList
from netmfg_ros.simulation.headless import simulate
from netmfg_ros.storage.table import csv_lines


def run_trial(settings: Settings, files: dict[str, bytes]) -> str:
    """Return one run's metrics as CSV. The files that it needs travel with it."""
    accelerator.use_one_thread()  # the other cores have trials of their own
    with tempfile.TemporaryDirectory() as scratch:
        copies = {name: Path(scratch, f"{n}{Path(name).suffix}") for n, name in enumerate(files)}
        for name, path in copies.items():
            path.write_bytes(files[name])
        metrics = simulate(_renamed(settings, copies)).metrics
    return csv_lines([list(metrics), *zip(*(c.tolist() for c in metrics.values()), strict=True)])


def _renamed(settings: Settings, copies: dict[str, Path]) -> Settings:
    def game(name: str) -> str:
        file, colon, kind = name.rpartition(":")
        return f"{copies.get(file, file)}{colon}{kind}"

    return replace(
        settings,
        game=game(settings.game),
        tasks=TaskList(replace(task, game=game(task.game)) for task in settings.tasks),
        initial_policy=str(copies.get(settings.initial_policy, "")),
        fleet=str(copies.get(settings.fleet, "")),
    )


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def local_workers(jobs: int) -> Iterator[Executor]:
    before = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent)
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
        yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]
