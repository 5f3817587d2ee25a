"""A plan's processes as launch actions."""

import copy
import json
import os
from collections.abc import Callable, Sequence
from typing import Any

from launch.actions import GroupAction, LogInfo, OpaqueFunction, Shutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from netmfg_ros.common.errors import RunError
from netmfg_ros.common.launcher import follow_this_process
from netmfg_ros.common.shutdown_timeouts import ShutdownTimeouts
from netmfg_ros.ros.starting.plan import WORK_DONE, Process, ends_the_run, exit_code
from netmfg_ros.settings.node_parameters import OWN
from netmfg_ros.settings.schema import Settings, result_values


class Nodes:
    """Starts processes, restarts those that the plan says to, and ends the launch after them.

    The launch ends once all `essential` executables have. A failed node fails it: at once if the
    run cannot go on or is not yet `under_way`, and otherwise at the end.
    """

    def __init__(
        self,
        settings: Settings,
        namespace: object,
        environment: dict[str, str],
        *,
        essential: tuple[str, ...],
        under_way: Callable[[], object],
    ) -> None:
        self._namespace = str(namespace)
        self._environment = dict(os.environ) | environment | follow_this_process()
        self._essential, self._under_way = essential, under_way
        self._pinned = result_values(settings) | {"preset": settings.preset}
        self._pinned |= {name: OWN[name][0] for name in OWN if name != "stamped"} | {
            "included": True
        }
        self._scope: dict[str, Any] = {}
        self._timeouts = ShutdownTimeouts(0)
        self._running: list[Process] = []
        self._failures: list[str] = []

    def start(self, processes: Sequence[Process]) -> list[Any]:
        def remember(context: Any) -> None:
            self._scope = {k: copy.copy(v) for k, v in context.launch_configurations.items()}

        self._timeouts = ShutdownTimeouts(len(processes))
        return [OpaqueFunction(function=remember), *map(self._node, processes)]

    def _node(self, process: Process) -> Any:
        def enter_scope(context: Any) -> None:
            """A restart comes after the including group has ended, with its pushed namespace."""
            context.launch_configurations.clear()
            context.launch_configurations.update(self._scope)
            if theirs := self._scope.get("global_params"):  # ours go last, and so prevail
                ours = (self._pinned | process.parameters).items()
                pairs = [(name, json.dumps(value, ensure_ascii=False)) for name, value in ours]
                context.launch_configurations["global_params"] = [*theirs, *pairs]

        self._running.append(process)
        namespace = f"{self._namespace.rstrip('/')}/{process.namespace}"
        node = Node(
            package="netmfg_ros",
            executable=process.executable,
            namespace=(namespace.rstrip("/") or "/" if self._namespace else process.namespace)
            or None,
            ros_arguments=process.ros_arguments(),
            env=self._environment | self._timeouts.environment(),
            sigterm_timeout=LaunchConfiguration(
                "sigterm_timeout", default=str(self._timeouts.stopping)
            ),
            output="screen",
            on_exit=lambda event, context: self._exited(process, event.returncode, context),
        )
        return GroupAction([OpaqueFunction(function=enter_scope), node])

    def _exited(self, process: Process, reported: int, context: Any) -> list[Any]:
        self._running.remove(process)
        if context.is_shutdown:
            return [] if self._running else self._raise_failures()
        code, (message, successor) = exit_code(reported), process.after_exit(reported)
        actions = [LogInfo(msg=message)] if message else []
        if successor:
            return [*actions, self._node(successor)]
        if code not in WORK_DONE:
            if ends_the_run(process, self._running) or (code > 0 and not self._under_way()):
                raise RunError(f"{message}, so the run cannot go on")
            self._failures.append(message)
            if process.executable == "driver" and "driver" in self._essential:
                self._essential += ("watchdog",)  # it could not send zero, so its watchdog stays
        if not any(other.executable in self._essential for other in self._running):
            actions += [*self._raise_failures(), Shutdown(reason="the run has ended")]
        return actions

    def _raise_failures(self) -> list[Any]:
        failures, self._failures = self._failures, []
        if failures:
            raise RunError("; ".join(failures))
        return []
