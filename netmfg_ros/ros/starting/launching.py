"""Turns settings into launch arguments, and a plan into launch actions. For the launch files."""

import dataclasses
from collections.abc import Callable
from pathlib import Path
from typing import Any

from launch.actions import GroupAction, OpaqueFunction
from launch.logging import get_logger

from launch import LaunchDescription, Substitution
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.typed_path import typed_path
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.ros.starting.arguments import Arguments
from netmfg_ros.ros.starting.inclusion import Ambiguity, OwnArgument, find_ambiguity
from netmfg_ros.ros.starting.plan import Parameters
from netmfg_ros.settings.document import Entry, suggestion
from netmfg_ros.settings.load import (
    argument_entry,
    read_config,
    resolve,
    stored_version,
    with_fleet,
)
from netmfg_ros.settings.releases import warn_of_release
from netmfg_ros.settings.schema import FIELDS, Settings
from netmfg_ros.settings.values import flag
from netmfg_ros.simulation.preflight import preflight
from netmfg_ros.storage.run_folder import RunFolder

Given = dict[str, Entry]


class _FromConfig(Substitution):  # type: ignore[misc]
    """A default that --show-args prints, and that leaves the choice to the config."""

    def __init__(self, shown: str) -> None:
        super().__init__()
        self._shown = shown

    def describe(self) -> str:
        return repr(self._shown)

    def perform(self, context: Any) -> str:
        return ""


def describe(known: Arguments, start: Callable[[Settings, Given], list[Any]]) -> Any:
    """Return a launch description that declares the `known` arguments, and calls `start`."""
    defaults = {
        name: "" if name in (*FIELDS, "config") else default for name, (default, _) in known.items()
    }

    def setup(context: Any) -> list[Any]:
        given = _read_arguments(context, defaults, find_ambiguity(context, action))
        overrides = {name: given[name] for name in FIELDS if given[name].value != ""}
        chosen = str(given["config"].value) or ("" if "fleet" in overrides else known["config"][0])
        entries = with_fleet(read_config(chosen) | overrides)
        resuming = "out" in given and flag("resume", given["resume"])
        resumed = [RunFolder(typed_path(str(given["out"].value))).config] if resuming else []
        settings = resolve(entries | stored_version(resumed))
        warn_of_release(dict.fromkeys([*resumed, typed_path(chosen)], settings))
        return start(settings, given)

    declared = [
        OwnArgument(name, default_value=defaults[name] or _FromConfig(shown), description=about)
        for name, (shown, about) in known.items()
    ]
    action = OpaqueFunction(function=setup)
    # The group keeps our arguments out of a launch file that includes this one.
    return LaunchDescription([GroupAction([*declared, action])])


def describe_deployment(known: Arguments, start: Callable[[Settings, Given], list[Any]]) -> Any:
    """Like `describe`, for hosts that start in any order and so wait for each other for ever."""

    def checked(settings: Settings, given: Given) -> list[Any]:
        if not load_fleet(settings).starts_given:
            raise InputError(f"{settings.fleet}: list the robots, each with its start")
        if given["start_timeout"].value == "":
            settings = dataclasses.replace(settings, start_timeout=0.0)
        return start(settings, given)

    return describe(known, checked)


def clock_parameter(given: Given) -> Parameters:
    return {"use_sim_time": flag("use_sim_time", given["use_sim_time"])}


def common_parameters(settings: Settings, given: Given) -> Parameters:
    """Return every setting as a parameter, for a host that has no run folder."""
    return settings.as_dict() | clock_parameter(given)


def _settle(name: str, value: str, default: str, *, include_seen: bool) -> str:
    """Return what an ambiguous argument is taken to be, and warn of that."""
    if name == "start_paused" and flag(name, argument_entry(value, f"{name}:={value}")):
        return value  # whichever file it was meant for, the user expects the robots to wait
    if include_seen:
        get_logger("netmfg").warning(
            f"not using {name}:={value}, which is also another launch file's argument. "
            "To use it here, pass it to the include."
        )
        return default
    get_logger("netmfg").warning(
        f"using {name}:={value}, which may be meant for another launch file. "
        "If so, pass the include a value of its own."
    )
    return value


def _read_arguments(context: Any, known: dict[str, str], ambiguity: Ambiguity) -> Given:
    """`known` has each argument's default."""
    values = {name: context.launch_configurations[name] for name in known}
    for name in sorted(ambiguity.names & known.keys() - {"use_sim_time"}):
        if values[name] != known[name]:
            values[name] = _settle(
                name, values[name], known[name], include_seen=ambiguity.include_seen
            )
    for typed in context.argv:
        name, _, value = typed.partition(":=")
        if name.lower() in known and name not in known:
            values[name.lower()] = value
        elif name not in known and (hint := suggestion(name.lower(), known)):
            # Only a warning: a launch file that includes ours has arguments of its own.
            get_logger("netmfg").warning(f"ignoring the argument '{name}'.{hint}")
    if values["start_paused"] == "":
        for name, value in context.launch_configurations.items():
            if name not in known and name not in ambiguity.declared_elsewhere:
                _refuse_misspelt_pause(name, value)
    return {name: argument_entry(value, f"{name}:={value}") for name, value in values.items()}


def _refuse_misspelt_pause(name: str, value: object) -> None:
    """A warning would scroll past while the robots drive off."""
    if "paus" in name.lower() and suggestion(name.lower(), ["start_paused"]) and _is_true(value):
        raise InputError(
            f"unknown argument '{name}'. Did you mean 'start_paused'? "
            "If it is meant for another launch file, give start_paused as well."
        )


def _is_true(value: object) -> bool:
    try:
        return flag("", Entry(str(value), ""))
    except InputError:
        return False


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
