"""netmfg swarm"""

import os
import shutil
from argparse import Namespace

from netmfg_ros.cli.common import closing_line, held_folder, settings_of
from netmfg_ros.cli.running import run_nodes
from netmfg_ros.common.extras import require_ros
from netmfg_ros.ros.starting import plan
from netmfg_ros.ros.starting.network import simulation_environment


def run(arguments: Namespace) -> None:
    settings = settings_of(arguments)
    plan.check(settings)
    require_ros()
    os.environ.update(simulation_environment(settings))
    with held_folder(arguments, settings) as folder:
        if not folder.is_finished(settings):
            run_nodes(settings, folder, plan.simulated_swarm(settings, folder))
            shutil.rmtree(folder.checkpoints, ignore_errors=True)
        print(closing_line(folder))
