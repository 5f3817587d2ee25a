"""Find a game's class from its name in the settings."""

import importlib
import runpy
from pathlib import Path

from netmfg_ros.errors import InputError
from netmfg_ros.games.game import Game
from netmfg_ros.games.shipped import SHIPPED


def game_file(name: str) -> Path | None:
    """Return the file of a game named `FILE.py:Class`, and None for any other name."""
    source = name.rpartition(":")[0]
    return Path(source) if source.endswith(".py") else None


def find_game(name: str) -> type[Game]:
    """Return a shipped game, or load `FILE.py:Class` or `module:Class`.

    This runs the user's code, so never call it with a name from a bag or the network.
    """
    if name in SHIPPED:
        return SHIPPED[name]
    source, _, class_name = name.rpartition(":")
    try:
        names = runpy.run_path(source) if game_file(name) else vars(importlib.import_module(source))
    except Exception as error:
        raise InputError(f"cannot load game '{name}': {type(error).__name__}: {error}") from error
    found = names.get(class_name)
    if not (isinstance(found, type) and issubclass(found, Game)):
        raise InputError(f"{source} has no subclass of netmfg_ros.Game named '{class_name}'")
    return found
