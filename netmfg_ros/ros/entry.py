"""The nodes' executables. `python -m netmfg_ros.ros.entry NODE` is the same as `NODE`."""

import functools
import importlib
import os
import signal
import sys

from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.common.extras import require_ros
from netmfg_ros.common.interruption import Interruption
from netmfg_ros.common.parentage import Launcher
from netmfg_ros.common.streams import steady_streams


def run(name: str) -> int:
    interruption = Interruption()
    replaced = interruption.listen()  # before the slow imports, so Ctrl-C never gives a traceback
    steady_streams()
    launcher = Launcher()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here uses BLAS

    def should_stop() -> bool:
        return bool(interruption) or launcher.is_gone()

    try:
        require_ros()
        module = importlib.import_module(f"netmfg_ros.ros.nodes.{name}")
        importlib.import_module("netmfg_ros.ros.shared.spin").spin(module.NODE, should_stop)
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
