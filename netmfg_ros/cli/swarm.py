"""netmfg swarm"""

import contextlib
import os
import shutil
import time
from argparse import Namespace

from netmfg_ros.cli.common import closing_line, held_folder, settings_of
from netmfg_ros.cli.live_view import live_view
from netmfg_ros.common.errors import RunError
from netmfg_ros.common.extras import require_ros
from netmfg_ros.common.interruption import deferred_signals
from netmfg_ros.ros.starting import plan
from netmfg_ros.ros.starting.network import simulation_environment
from netmfg_ros.ros.starting.starter import Starter
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.run_folder import RunFolder


def run(arguments: Namespace) -> None:
    settings = settings_of(arguments)
    plan.check(settings)
    require_ros()
    os.environ.update(simulation_environment(settings))
    with held_folder(arguments, settings) as folder:
        if not folder.is_finished(settings):
            _run_nodes(settings, folder)
            shutil.rmtree(folder.checkpoints, ignore_errors=True)
        print(closing_line(folder))


def _run_nodes(settings: Settings, folder: RunFolder) -> None:
    processes = plan.simulated_swarm(settings, folder)
    print(
        f"Starting {len(processes)} nodes with ROS_DOMAIN_ID={os.environ['ROS_DOMAIN_ID']}. "
        f"Results go to {folder.path}",
        flush=True,
    )
    with contextlib.ExitStack() as stack:
        interruption = stack.enter_context(deferred_signals())
        view = stack.enter_context(live_view(settings))
        view.phase = "starting"
        starter = Starter(view.tell)
        stack.callback(starter.stop)
        for process in processes:
            starter.start(process)

        from netmfg_ros.ros.shared.spin import ros_context
        from netmfg_ros.ros.tools.viewer import Viewer

        stack.enter_context(ros_context([]))
        viewer = stack.enter_context(contextlib.closing(Viewer(settings, view.show_message)))
        while not interruption and starter.poll(under_way=view.under_way):
            time.sleep(0.08)
            viewer.look()
        viewer.look()
        if not interruption:  # otherwise the monitor is still writing
            view.catch_up(folder.rows())
    if interruption:
        raise KeyboardInterrupt(interruption.signal)
    if starter.failures or not folder.is_finished(settings):
        causes = "; ".join(starter.failures) or "the last iteration was not measured"
        raise RunError(f"learning ended, but {folder.path} is incomplete: {causes}")
