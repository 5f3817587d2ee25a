"""Load a game from its name in the settings."""

import importlib
import inspect
import sys
from pathlib import Path

from netmfg_ros.common.arrays import Floats
from netmfg_ros.common.errors import InputError
from netmfg_ros.games.field import NO_FIELD, Field
from netmfg_ros.games.game import Game
from netmfg_ros.games.grid import Grid
from netmfg_ros.games.import_path import ImportPath, within
from netmfg_ros.games.rules import Rules
from netmfg_ros.games.shipped import SHIPPED
from netmfg_ros.games.user_code import construct, reported_as


def game_file(name: str) -> Path | None:
    """Return the file of a game named `FILE.py:Class`, and None for any other name."""
    source = name.rpartition(":")[0]
    return Path(source) if source.endswith(".py") else None


def module_source(name: str) -> bytes:
    """Return the code of a game named `module:Class`, and nothing for any other name."""
    if name in SHIPPED or game_file(name):
        return b""
    file = getattr(sys.modules.get(_user_class(name, None).__module__), "__file__", None)
    return Path(file).read_bytes() if file and Path(file).is_file() else b""


def load_rules(
    name: str,
    grid: Grid,
    targets: tuple[int, ...],
    *drawn: Floats,
    slip: float,
    field: Field = NO_FIELD,
) -> Rules:
    """Make a shipped game, or load `FILE.py:Class` or `module:Class`.

    This runs the user's code, so never call it with a name from a bag or the network.
    """
    if name in SHIPPED:
        return Rules(SHIPPED[name](grid, targets, *drawn), slip=slip, field=field)
    file = game_file(name)
    imports = ImportPath(file.absolute().parent) if file else None
    kind = _user_class(name, imports)
    with reported_as(f"{kind.__name__}(grid, targets) failed"), within(imports):
        return Rules(construct(kind, grid, targets), slip=slip, imports=imports, field=field)


def _user_class(name: str, imports: ImportPath | None) -> type[Game]:
    source, _, class_name = name.rpartition(":")
    with reported_as(f"cannot load game '{name}'"):
        module = imports.run(Path(source)) if imports else importlib.import_module(source)
    found = vars(module).get(class_name)
    if not (isinstance(found, type) and issubclass(found, Game)):
        raise InputError(f"{source} has no subclass of netmfg_ros.Game named '{class_name}'")
    for later in found.__mro__[found.__mro__.index(Game) + 1 :]:
        for method in {"reward", "transition"} & vars(later).keys():
            if inspect.getattr_static(found, method) is vars(Game)[method]:
                raise InputError(
                    f"{class_name} would not use {later.__name__}.{method}, since Game comes "
                    f"first among its bases. Put {later.__name__} before Game."
                )
    return found
