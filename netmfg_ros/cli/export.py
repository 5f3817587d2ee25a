"""netmfg export"""

import shlex
from argparse import Namespace

from netmfg_ros.cli.common import settings_of
from netmfg_ros.common.errors import InputError
from netmfg_ros.robotarium.export import BUNDLE, MAIN, export
from netmfg_ros.robotarium.session import RESULTS


def run(arguments: Namespace) -> None:
    arguments.set = ["base_station=false", *arguments.set]
    if (settings := settings_of(arguments)).base_station:
        raise InputError("an exported run has no base station. Leave out --set base_station.")
    export(settings, arguments.out, overwrite=arguments.overwrite)
    print(
        f"Wrote {MAIN} and {BUNDLE} to {shlex.quote(str(arguments.out))}. The run has no base "
        f"station.\nUpload both, with {MAIN} as the main file. Then read what comes back with: "
        f"netmfg report {RESULTS}"
    )
