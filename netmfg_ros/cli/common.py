"""What the commands that take CONFIG share."""

import contextlib
import math
import os
import re
import shlex
import sys
from argparse import Namespace
from collections.abc import Iterator

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.extras import require_ros
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.ros.starting.middleware import radio_environment
from netmfg_ros.ros.starting.network import usual_domain
from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.load import assignments, read_config, resolve, stored_version, with_fleet
from netmfg_ros.settings.releases import warn_of_release
from netmfg_ros.settings.schema import Settings
from netmfg_ros.settings.values import whole
from netmfg_ros.simulation.preflight import preflight
from netmfg_ros.storage.run_folder import RunFolder


def settings_of(arguments: Namespace) -> Settings:
    entries = with_fleet(read_config(arguments.config) | assignments(arguments.set))
    resuming = getattr(arguments, "resume", False) and arguments.out
    resumed = [RunFolder(arguments.out).config] if resuming else []
    settings = resolve(entries | stored_version(resumed))
    warn_of_release(dict.fromkeys([*resumed, typed_path(arguments.config)], settings))
    preflight(settings)
    return settings


@contextlib.contextmanager
def held_folder(arguments: Namespace, settings: Settings) -> Iterator[RunFolder]:
    """Hold the run's folder. If the run is interrupted, say how to go on with it."""
    folder = RunFolder.claim(
        arguments.out, settings, overwrite=arguments.overwrite, resume=arguments.resume
    )
    try:
        yield folder
    except KeyboardInterrupt:
        again = shlex.join(["--out", str(folder.path), "--resume"])
        print(f"The results so far are kept. To go on, run it again with {again}", file=sys.stderr)
        raise
    finally:
        folder.release()


def closing_line(folder: RunFolder) -> str:
    rows = folder.rows()
    if not rows:
        return f"No iteration was measured. The run is in {folder.path}"
    last, misplaced = rows[-1], rows[-1].get("misplaced_share", math.nan)
    placed = "" if math.isnan(misplaced) else f" and {misplaced:.1%} misplaced"
    return (
        f"mean_reward {last['mean_reward']:.3f}{placed} after {last['steps']} steps. "
        f"The run is in {folder.path}"
    )


def join_network(arguments: Namespace) -> str:
    """Get ready to talk to running nodes, and return their namespace."""
    namespace: str = "/" + arguments.namespace.strip("/")
    if not re.fullmatch(r"/|(/[A-Za-z_][A-Za-z0-9_]*)+", namespace):
        raise InputError(f"--namespace: '{arguments.namespace}' is not a ROS name")
    require_ros()
    usual_domain()
    os.environ.update(radio_environment())
    return namespace


def run_number(arguments: Namespace) -> int | None:
    given = arguments.run
    return None if given is None else whole(1, 10**6)("run", Entry(given, "--run"))
