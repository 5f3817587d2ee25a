"""The processes of a swarm. `netmfg swarm` and the launch files both start these."""

import json
import math
import signal
from collections.abc import Iterable
from dataclasses import dataclass, replace

from netmfg_ros.common.errors import InputError, Superseded
from netmfg_ros.common.extras import require
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.protocol.messages import robot_name
from netmfg_ros.settings.consistency import check_for_ros
from netmfg_ros.settings.groups import split, usual_size
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.run_folder import RunFolder

MOST_PROCESSES = 100
"""DDS has ports for 120 participants per host and domain. The rest are left for users' tools."""
_RESTARTS = 3
Parameters = dict[str, str | int | float | bool]
BASE_STATION = ("world", "scribe", "monitor", "recorder")
REQUIRED = ("world", "bases")
"""Executables whose failure ends the run."""
_CLEAN_EXITS = (0, Superseded.exit_code)
WORK_DONE = (*_CLEAN_EXITS, -signal.SIGALRM)
"""A node gets SIGALRM only once its work is saved, so that is a fault that costs no result."""


def exit_code(reported: int) -> int:
    """Return minus the signal for a process that was killed, which a shell reports as 128 + it."""
    return 128 - reported if 128 < reported < 160 else reported


@dataclass(frozen=True)
class Process:
    """One node. `namespace` is relative to the swarm's."""

    executable: str
    label: str
    parameters: Parameters
    namespace: str = ""
    restarts_left: int = 0

    def ros_arguments(self) -> list[str]:
        """Return the parameters as arguments. JSON's quoting keeps any text text in YAML too."""
        pairs = [f"{k}:={json.dumps(v, ensure_ascii=False)}" for k, v in self.parameters.items()]
        return [word for pair in pairs for word in ("-p", pair)]

    def after_exit(self, code: int) -> "tuple[str, Process | None]":
        """Return what to tell the user of this exit, and the process to start in its place."""
        code = exit_code(code)
        if code in _CLEAN_EXITS:
            return "", None
        if code in WORK_DONE:
            return (
                f"{self.label} had saved its work, but hung while shutting down and was ended. "
                "Its output shows where; please report that."
            ), None
        cause = f"was killed by signal {-code}" if code < 0 else f"failed with exit code {code}"
        if code < 0 and self.restarts_left:
            parameters = dict(self.parameters)
            if self.executable == "world":
                parameters["restarted"] = True
            else:  # the world is up, so an observer that hears nothing for long has missed the end
                parameters["start_timeout"] = 20
            again = replace(self, parameters=parameters, restarts_left=self.restarts_left - 1)
            return f"{self.label} {cause}; starting it again", again
        return f"lost {self.label}: it {cause}", None


def groups(settings: Settings) -> list[range]:
    one_each = settings.fleet and not settings.base_station
    found = split(settings, 1 if one_each else settings.robots_per_process or usual_size(settings))
    if len(found) > MOST_PROCESSES:
        raise InputError(
            f"this needs {len(found)} agent processes, but DDS discovery on one host is limited to "
            f"{MOST_PROCESSES}. Set robots_per_process to "
            f"{math.ceil(settings.robots / (MOST_PROCESSES - 1))} or more."
        )
    return found


def check(settings: Settings) -> None:
    """Refuse, before anything is written or started, a swarm that could not run."""
    check_for_ros(settings)
    groups(settings)
    if settings.record:
        require("recording (or set record to false)", "mcap", "rosbags")


def _waiting_for_observers(settings: Settings) -> Parameters:
    return {"wait_for": "both" if settings.record else "monitor"}


def ends_the_run(lost: Process, running: Iterable[Process]) -> bool:
    """Say whether a run cannot go on without a process. With no world, one agent is enough."""
    left = {process.executable for process in running}
    last_agent = lost.executable == "agent" and "agent" not in left and "scribe" in left
    return lost.executable in REQUIRED or last_agent


def base_station(settings: Settings, folder: RunFolder, clock: Parameters) -> list[Process]:
    """Return the operator's processes. With `base_station: false` they only observe."""
    common = clock | {"config": str(folder.config.resolve())}
    observing = common | {"out": str(folder.path.resolve())}
    directing = common | _waiting_for_observers(settings)
    if rows := folder.rows():
        directing["measured_iterations"] = int(rows[-1]["iteration"]) + 1
    nodes = {"world": directing} if settings.base_station else {"scribe": common}
    nodes |= {"monitor": observing, "recorder": observing}
    return [
        Process(name, name, parameters, restarts_left=_RESTARTS)
        for name, parameters in nodes.items()
        if name != "recorder" or settings.record
    ]


def _agent(robots: range, parameters: Parameters) -> Process:
    name = robot_name(robots.start, len(robots))
    return Process("agent", name, parameters | {"count": len(robots)}, robot_name(robots.start))


def _robot_process(executable: str, robot: int, parameters: Parameters) -> Process:
    label, restarts = f"the {executable} of robot_{robot}", _RESTARTS * (executable == "watchdog")
    return Process(executable, label, parameters, robot_name(robot), restarts)


def simulated_swarm(settings: Settings, folder: RunFolder) -> list[Process]:
    if (folder.checkpoints / "swarm.npz").exists():
        raise InputError(f"{folder.path} was run headless. Resume it with 'netmfg simulate'.")
    config: Parameters = {"config": str(folder.config.resolve())}
    clock: Parameters = {"use_sim_time": True, "rehearsal": True} if settings.fleet else {}
    learning = config | clock | {"checkpoints": str(folder.checkpoints.resolve())}
    if not settings.base_station:
        learning |= _waiting_for_observers(settings)
    processes = base_station(settings, folder, clock)
    processes += [_agent(group, learning) for group in groups(settings)]
    if settings.fleet:
        processes.append(Process("bases", "the simulated bases", config))
        bases = load_fleet(settings).bases
        # A process per robot is costly, so watchdogs run only where the rehearsal can need them.
        watched = not bases.command_timeout or any(f.kind == "dead_driver" for f in bases.faults)
        processes += [
            _robot_process(executable, robot, config | clock)
            for executable in ("driver", "watchdog")[: 1 + watched]
            for robot in range(settings.robots)
        ]
    return processes


def physical_robot(
    robot: int, common: Parameters, *, checkpoints: str, resume: bool
) -> list[Process]:
    learning: Parameters = {**common, "checkpoints": checkpoints, "resume": resume}
    beside = [_robot_process(executable, robot, common) for executable in ("driver", "watchdog")]
    return [_agent(range(robot, robot + 1), learning), *beside]
