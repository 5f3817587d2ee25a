"""The nodes' executables. `python -m netmfg_ros.ros.entry NODE` is the same as `NODE`."""

import contextlib
import functools
import gc
import importlib
import os
import signal
import sys
from collections.abc import Iterator

from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.common.extras import require_ros
from netmfg_ros.common.interruption import Interruption
from netmfg_ros.common.launcher import Launcher
from netmfg_ros.common.streams import steady_streams


@contextlib.contextmanager
def _frozen_from_gc() -> Iterator[None]:
    """Hide what exists by the end of the block from the garbage collector.

    Searching the imported modules for garbage is most of the work of a node's exit. What is made
    later, such as a user's game, is still collected and finalised.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def run(name: str) -> int:
    interruption = Interruption()
    replaced = interruption.listen()  # before the slow imports, so Ctrl-C never gives a traceback
    steady_streams()
    launcher = Launcher()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here uses BLAS

    def should_stop() -> bool:
        return bool(interruption) or launcher.is_gone()

    try:
        with _frozen_from_gc():
            require_ros()
            make = importlib.import_module(f"netmfg_ros.ros.nodes.{name}").NODE
            spin = importlib.import_module("netmfg_ros.ros.runtime.spin").spin
        spin(make, should_stop)
    except (InputError, RunError) as error:
        print(f"{name}: {error}", file=sys.stderr, flush=True)
        return error.exit_code
    finally:
        for number in replaced:  # Python drops its handlers early in its shutdown
            signal.signal(number, signal.SIG_IGN)
    return 0


agent = functools.partial(run, "agent")
bases = functools.partial(run, "bases")
driver = functools.partial(run, "driver")
monitor = functools.partial(run, "monitor")
recorder = functools.partial(run, "recorder")
scribe = functools.partial(run, "scribe")
watchdog = functools.partial(run, "watchdog")
world = functools.partial(run, "world")

if __name__ == "__main__":
    sys.exit(run(sys.argv.pop(1)))
