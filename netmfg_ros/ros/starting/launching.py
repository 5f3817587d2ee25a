"""Turns settings into launch arguments, and a plan into launch actions. For the launch files."""

import dataclasses
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch.logging import get_logger
from launch_ros.actions import Node

from launch import LaunchDescription
from netmfg_ros.common.errors import InputError, RunError
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.ros.starting.arguments import Arguments
from netmfg_ros.ros.starting.plan import (
    VITAL,
    WORK_DONE,
    Parameters,
    Process,
    follow_this_process,
)
from netmfg_ros.settings.document import Entry, suggestion
from netmfg_ros.settings.load import (
    argument_entry,
    read_config,
    resolve,
    stored_version,
    with_fleet,
)
from netmfg_ros.settings.schema import FIELDS, Settings
from netmfg_ros.settings.values import flag
from netmfg_ros.simulation.preflight import preflight
from netmfg_ros.storage.run_folder import RunFolder

Given = dict[str, Entry]


def describe(config: str, known: Arguments, start: Callable[[Settings, Given], list[Any]]) -> Any:
    """Return a launch description that declares the `known` arguments, and calls `start`."""

    def setup(context: Any) -> list[Any]:
        given = _read_arguments(context, known)
        overrides = {name: given[name] for name in FIELDS if given[name].value != ""}
        chosen = str(given["config"].value) or ("" if "fleet" in overrides else config)
        entries = with_fleet(read_config(chosen) | overrides)
        if "out" in given and flag("resume", given["resume"]):
            entries |= stored_version([RunFolder(typed_path(str(given["out"].value))).config])
        return start(resolve(entries), given)

    declared = [
        DeclareLaunchArgument(name, default_value=default, description=about)
        for name, (default, about) in known.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=setup)])


def describe_deployment(known: Arguments, start: Callable[[Settings, Given], list[Any]]) -> Any:
    """Like `describe`, for hosts that start in any order and so wait for each other for ever."""

    def checked(settings: Settings, given: Given) -> list[Any]:
        if not load_fleet(settings).starts_given:
            raise InputError(f"{settings.fleet}: list the robots, each with its start")
        if given["start_timeout"].value == "":
            settings = dataclasses.replace(settings, start_timeout=0.0)
        return start(settings, given)

    return describe("", known, checked)


def clock_parameter(given: Given) -> Parameters:
    return {"use_sim_time": flag("use_sim_time", given["use_sim_time"])}


def common_parameters(settings: Settings, given: Given) -> Parameters:
    """Return every setting as a parameter, for a host that has no run folder."""
    return settings.as_dict() | clock_parameter(given)


def _read_arguments(context: Any, known: Arguments) -> Given:
    values = {name: context.launch_configurations[name] for name in known}
    for typed in context.argv:
        name, _, value = typed.partition(":=")
        if name.lower() in known and name not in known:
            values[name.lower()] = value
        elif name not in known and (hint := suggestion(name.lower(), known)):
            # Only a warning: a launch file that includes ours has arguments of its own.
            get_logger("netmfg").warning(f"ignoring the argument '{name}'.{hint}")
    return {name: argument_entry(value, f"{name}:={value}") for name, value in values.items()}


def claim_folder(settings: Settings, given: Given) -> RunFolder:
    """Try the game and the other files, and only then take the run folder."""
    preflight(settings)
    out = str(given["out"].value)
    folder = RunFolder.claim(
        Path(out) if out else None,
        settings,
        overwrite=flag("overwrite", given["overwrite"]),
        resume=flag("resume", given["resume"]),
    )
    if folder.is_finished(settings):
        raise InputError(f"the run in {folder.path} has already finished")
    return folder


class Nodes:
    """Starts processes, restarts those that the plan says to, and ends the launch after them."""

    def __init__(
        self, given: Given, environment: dict[str, str], *, essential: tuple[str, ...]
    ) -> None:
        """The launch ends once all `essential` executables have, or the world fails."""
        self._namespace = str(given["namespace"].value).rstrip("/")
        self._environment = environment | follow_this_process()
        self._essential = essential
        self._running: list[Process] = []

    def start(self, processes: Iterable[Process]) -> list[Any]:
        return [self._node(process) for process in processes]

    def _node(self, process: Process) -> Any:
        self._running.append(process)
        return Node(
            package="netmfg_ros",
            executable=process.executable,
            namespace="/".join(filter(None, (self._namespace, process.namespace))) or None,
            ros_arguments=process.ros_arguments(),
            additional_env=self._environment,
            output="screen",
            on_exit=lambda event, context: self._exited(process, event.returncode, context),
        )

    def _exited(self, process: Process, code: int, context: Any) -> list[Any]:
        self._running.remove(process)
        if context.is_shutdown:
            return []
        news, successor = process.after_exit(code)
        actions = [LogInfo(msg=news)] if news else []
        if successor:
            return [*actions, self._node(successor)]
        if process.executable in VITAL and code not in WORK_DONE:
            raise RunError(f"{news}, so the run cannot go on")
        if process.executable == "driver" and code < 0 and code not in WORK_DONE:
            # It could not send zero, so its watchdog must stay.
            self._essential += ("watchdog",) * ("driver" in self._essential)
        if not any(other.executable in self._essential for other in self._running):
            actions.append(Shutdown(reason="the run has ended"))
        return actions
