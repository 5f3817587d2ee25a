"""netmfg swarm"""

import os
import shutil
from argparse import Namespace

from netmfg_ros.cli.common import closing_line, held_folder, settings_of
from netmfg_ros.cli.running import run_nodes
from netmfg_ros.common.extras import require_ros
from netmfg_ros.ros.starting import plan
from netmfg_ros.ros.starting.middleware import sized_profile
from netmfg_ros.ros.starting.network import simulation_environment
from netmfg_ros.ros.starting.second_terminal import write_setup_script


def run(arguments: Namespace) -> None:
    settings = settings_of(arguments)
    plan.check(settings)
    require_ros()
    environment = simulation_environment(settings)
    with held_folder(arguments, settings) as folder:
        if not folder.is_finished(settings):
            processes = plan.simulated_swarm(settings, folder)
            environment = sized_profile(environment, len(processes), folder.dds_profile)
            os.environ.update(environment)
            run_nodes(settings, folder, processes, note=write_setup_script(folder, environment))
            shutil.rmtree(folder.checkpoints, ignore_errors=True)
        print(closing_line(folder))
