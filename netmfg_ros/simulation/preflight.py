"""Tries what settings name but do not contain, so that a run is refused before it starts."""

import logging

import numpy as np

from netmfg_ros.common.errors import InputError
from netmfg_ros.games.overcrowding import overcrowding
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.policies import initial_policies
from netmfg_ros.world.task_schedule import TaskSchedule


def preflight(settings: Settings) -> None:
    tasks = TaskSchedule(settings)
    for task, rules in zip(settings.all_tasks, tasks.rules, strict=True):
        if cause := overcrowding(rules, settings.robots):
            logging.getLogger("netmfg").warning(
                "with %d robots and a capacity of %d, the game %s %s. "
                "Raise the capacity, or use fewer robots or another game.",
                settings.robots, settings.capacity, task.game, cause,
            )  # fmt: skip
    if settings.fleet:
        for robot, wires in enumerate(load_fleet(settings).wiring):
            if tasks.reads and not wires.sensor_topic:
                raise InputError(f"the game pays by sensors, and robot_{robot} has no sensor_topic")
    check_initial_policy(settings)


def check_initial_policy(settings: Settings) -> None:
    initial_policies(settings, np.arange(1))
