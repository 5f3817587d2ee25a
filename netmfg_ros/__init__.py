"""Networked mean-field game learning for robot swarms.

The names in `__all__` are the whole public Python API. They load on first use, so that
a node can catch Ctrl-C before the slow imports begin.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from netmfg_ros.common.errors import InputError, RunError
    from netmfg_ros.games.game import Game, SensorGame
    from netmfg_ros.games.grid import Grid
    from netmfg_ros.report.arrays import Run, read_run
    from netmfg_ros.report.run_page import write_report
    from netmfg_ros.settings.load import load_settings
    from netmfg_ros.settings.schema import Settings
    from netmfg_ros.simulation.headless import Result, simulate

__all__ = [
    "Game",
    "Grid",
    "InputError",
    "Result",
    "Run",
    "RunError",
    "SensorGame",
    "Settings",
    "load_settings",
    "read_run",
    "simulate",
    "write_report",
]

_HOMES = {
    "Game": "games.game",
    "Grid": "games.grid",
    "InputError": "common.errors",
    "Result": "simulation.headless",
    "Run": "report.arrays",
    "RunError": "common.errors",
    "SensorGame": "games.game",
    "Settings": "settings.schema",
    "load_settings": "settings.load",
    "read_run": "report.arrays",
    "simulate": "simulation.headless",
    "write_report": "report.run_page",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'netmfg_ros' has no attribute '{name}'")
    return getattr(importlib.import_module(f"netmfg_ros.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
