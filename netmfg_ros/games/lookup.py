"""Find a game's class from its name in the settings."""

import importlib
import runpy
import sys
from pathlib import Path

from netmfg_ros.common.errors import InputError
from netmfg_ros.games.game import Game
from netmfg_ros.games.shipped import SHIPPED


def game_file(name: str) -> Path | None:
    """Return the file of a game named `FILE.py:Class`, and None for any other name."""
    source = name.rpartition(":")[0]
    return Path(source) if source.endswith(".py") else None


def module_source(name: str) -> bytes:
    """Return the code of a game named `module:Class`, and nothing for any other name."""
    if name in SHIPPED or game_file(name):
        return b""
    file = getattr(sys.modules.get(find_game(name).__module__), "__file__", None)
    return Path(file).read_bytes() if file and Path(file).is_file() else b""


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
