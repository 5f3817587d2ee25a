"""netmfg watch"""

import dataclasses
from argparse import Namespace

from netmfg_ros.cli.common import closing_line, held_folder, join_network, settings_of
from netmfg_ros.cli.running import run_nodes
from netmfg_ros.common.errors import InputError
from netmfg_ros.ros.starting import plan


def run(arguments: Namespace) -> None:
    settings = dataclasses.replace(settings_of(arguments), start_timeout=0.0)
    if settings.base_station:
        raise InputError("watch is for base_station: false. Otherwise, launch world.launch.py.")
    plan.check(settings)
    namespace = join_network(arguments)
    with held_folder(arguments, settings) as folder:
        if not folder.is_finished(settings):
            processes = plan.base_station(settings, folder, {})
            placed = [dataclasses.replace(each, namespace=namespace[1:]) for each in processes]
            run_nodes(settings, folder, placed, namespace)
        print(closing_line(folder))
