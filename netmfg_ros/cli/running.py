"""Runs some nodes until their run ends, with the live view."""

import contextlib
import time

from netmfg_ros.cli.live_view import live_view
from netmfg_ros.cli.observer_deadline import ObserverDeadline
from netmfg_ros.common.errors import RunError
from netmfg_ros.common.interruption import deferred_signals
from netmfg_ros.common.shutdown_timeouts import ShutdownTimeouts
from netmfg_ros.ros.starting import plan
from netmfg_ros.ros.starting.network import usual_domain
from netmfg_ros.ros.starting.starter import Starter
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.run_folder import RunFolder


def run_nodes(
    settings: Settings,
    folder: RunFolder,
    processes: list[plan.Process],
    namespace: str = "/",
    note: str = "",
) -> None:
    print(
        f"Starting {len(processes)} nodes with ROS_DOMAIN_ID={usual_domain()}. "
        f"Results go to {folder.path}\n{note}".rstrip(),
        flush=True,
    )
    with contextlib.ExitStack() as stack:
        interruption = stack.enter_context(deferred_signals())
        view = stack.enter_context(live_view(settings))
        view.phase = "starting"
        starter = Starter(view.tell, ShutdownTimeouts(len(processes)))
        stack.callback(starter.stop)
        for process in processes:
            starter.start(process)

        from netmfg_ros.ros.runtime.spin import ros_context
        from netmfg_ros.ros.tools.viewer import Viewer

        stack.enter_context(ros_context([]))
        viewer = stack.enter_context(
            contextlib.closing(Viewer(settings, view.show_message, namespace))
        )
        deadline = ObserverDeadline(settings, folder.metrics)
        while not interruption and starter.poll(under_way=view.under_way):
            time.sleep(0.08)
            viewer.look()
            if view.finished and deadline.has_passed(time.monotonic()):
                starter.failures.append(f"an observer was stopped after {deadline.seconds:g} s")
                break
        viewer.look()
        if not interruption:  # otherwise the monitor is still writing
            view.catch_up(folder.rows())
    if interruption:
        raise KeyboardInterrupt(interruption.signal)
    if starter.failures or not folder.is_finished(settings):
        causes = "; ".join(starter.failures) or "the last iteration was not measured"
        raise RunError(f"learning ended, but {folder.path} is incomplete: {causes}")
