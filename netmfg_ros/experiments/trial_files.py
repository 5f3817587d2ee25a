"""The files that a trial needs, so that it can run on a host with a disk of its own."""

import contextlib
import functools
import os
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from netmfg_ros.games.lookup import game_file
from netmfg_ros.settings.fleet_outline import fleet_path
from netmfg_ros.settings.schema import Settings
from netmfg_ros.settings.tasks import TaskList
from netmfg_ros.storage.policies import policy_file
from netmfg_ros.world.task_schedule import TaskSchedule

Files = dict[str, bytes]
_CODE = (".pyc", ".so", ".nbi", ".nbc")
_open_logs: list[list[str]] = []


def named_files(settings: Settings) -> Files:
    """Return the content of the files that the settings name, by the name that they use."""
    paths = {str(path): path for task in settings.all_tasks if (path := game_file(task.game))}
    if settings.initial_policy:
        paths[settings.initial_policy] = policy_file(settings)
    if settings.fleet:
        paths[settings.fleet] = fleet_path(settings.fleet)
    return {name: path.read_bytes() for name, path in paths.items()}


def data_files(settings: Settings) -> Files:
    """Return what games read or import from their folders, until they have paid a reward."""
    games = {str(path) for task in settings.all_tasks if (path := game_file(task.game))}
    if not games:
        return {}
    _log_opened_files()
    opened: list[str] = []
    _open_logs.append(opened)
    try:
        loaded = TaskSchedule(settings).rules
    finally:
        _open_logs.pop()
    opened += [str(file) for rules in loaded if rules.imports for file in rules.imports.files()]
    folders = tuple(f"{Path(game).parent}{os.sep}" for game in games)
    libraries = (sys.prefix, sys.base_prefix, str(Path(__file__).parents[1]))
    beside = {os.path.normpath(name) for name in opened if name.startswith(folders)} - games
    return {
        name: Path(name).read_bytes()
        for name in sorted(beside)
        if Path(name).is_file() and not name.endswith(_CODE)
        if not any(Path(name).is_relative_to(library) for library in libraries)
    }


@functools.cache
def _log_opened_files() -> None:
    """Have Python tell of each file that is opened. Such a hook cannot be taken off again."""

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        opening = _open_logs and event == "open" and isinstance(arguments[0], str | os.PathLike)
        if opening and not arguments[2] & (os.O_WRONLY | os.O_RDWR):
            _open_logs[-1].append(str(Path(arguments[0]).absolute()))

    sys.addaudithook(note)


def _is_here(name: str, content: bytes) -> bool:
    with contextlib.suppress(OSError):
        return Path(name).read_bytes() == content
    return False


@contextlib.contextmanager
def unpacked(settings: Settings, files: Files, data: Files) -> Iterator[Settings]:
    """Yield settings that name copies of the files. A game stays where it is, if it is here."""
    with tempfile.TemporaryDirectory() as scratch:
        copies: dict[str, Path] = {}
        # Games and their data keep their places relative to each other.
        together = (files | data).keys() - {settings.initial_policy, settings.fleet}
        root = os.path.commonpath([Path(name).parent for name in together] or [Path(scratch)])
        for name, content in (files | data).items():
            place = Path("game", os.path.relpath(name, root)) if name in together else len(copies)
            copies[name] = copy = Path(scratch, str(place))
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)

        def game(name: str) -> str:
            file, _, kind = name.rpartition(":")
            if file not in files:
                return name
            here = all(_is_here(*each) for each in ((file, files[file]), *data.items()))
            return name if here else f"{copies[file]}:{kind}"

        yield replace(
            settings,
            game=game(settings.game),
            tasks=TaskList(replace(task, game=game(task.game)) for task in settings.tasks),
            initial_policy=str(copies.get(settings.initial_policy, "")),
            fleet=str(copies.get(settings.fleet, "")),
        )
