"""Writes the two files that are uploaded. Their form takes no folders."""

from collections.abc import Iterator
from pathlib import Path

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import write_text, writing
from netmfg_ros.common.version import SIGNATURE
from netmfg_ros.experiments.trial_files import Files, data_files, named_files
from netmfg_ros.games.lookup import game_file
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.robotarium.limits import objections
from netmfg_ros.settings.schema import PRESETS, Settings
from netmfg_ros.settings.shipped_files import shipped_file

MAIN, BUNDLE = "netmfg_main.py", "netmfg_files.py"
_NOT_NEEDED = ("bags", "cli", "report", "ros")
_SCRIPT = '''"""The main file. It runs a swarm that learns, with an agent and a driver per robot.

Written by {signature}. The package and the run's settings are in {bundle}.
"""

import sys
import tempfile
from pathlib import Path

import netmfg_files
from rps.robotarium import Robotarium

SHOW_FIGURE = True
REAL_TIME = True


def make_testbed(starts):
    return Robotarium(
        number_of_robots=starts.shape[1],
        initial_conditions=starts,
        show_figure=SHOW_FIGURE,
        sim_in_real_time=REAL_TIME,
    )


with tempfile.TemporaryDirectory() as folder:
    for name, content in netmfg_files.PACKAGE.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_bytes(content)
    sys.path.insert(0, folder)

    from netmfg_ros.robotarium.session import run

    run(make_testbed, netmfg_files.SETTINGS, netmfg_files.NAMED, netmfg_files.DATA)
'''


def export(settings: Settings, out: Path, *, overwrite: bool = False) -> None:
    """`settings` must have a fleet, and no base station."""
    if causes := [*objections(load_fleet(settings)), *_modules(settings)]:
        listed = "".join(f"\n  - {cause}" for cause in causes)
        raise InputError(f"{settings.fleet} cannot run on the Robotarium:{listed}")
    if not overwrite and any((out / name).exists() for name in (MAIN, BUNDLE)):
        raise InputError(f"{out} already holds an export. Choose another folder, or --overwrite.")
    parts = {"NAMED": named_files(settings), "DATA": data_files(settings), "PACKAGE": _package()}
    lines = [f'"""The files that {MAIN} needs."""', f"SETTINGS = {settings.as_yaml()!a}"]
    for name, files in parts.items():
        lines += [f"{name} = {{", *_entries(files), "}"]
    with writing(out):
        out.mkdir(parents=True, exist_ok=True)
    write_text(out / BUNDLE, "\n".join(lines) + "\n")
    write_text(out / MAIN, _SCRIPT.format(signature=SIGNATURE, bundle=BUNDLE))


def _modules(settings: Settings) -> Iterator[str]:
    for game in {task.game for task in settings.all_tasks}:
        if ":" in game and not game_file(game):
            yield f"{game} is not installed there. Name the game as FILE.py:Class"


def _package() -> Files:
    root = Path(__file__).parents[1]
    files = {
        f"{root.name}/{file.relative_to(root)}": file.read_bytes()
        for file in sorted(root.rglob("*.py"))
        if file.relative_to(root).parts[0] not in _NOT_NEEDED
    }
    files |= {f"config/{n}.yaml": shipped_file(f"{n}.yaml").read_bytes() for n in PRESETS}
    return files | {"package.xml": shipped_file("../package.xml").read_bytes()}


def _entries(files: Files) -> Iterator[str]:
    """Keep each line on a line, so that whoever reviews the upload can read it."""
    for name, content in files.items():
        yield f"    {name!a}: ("
        yield from (f"        {line!r}" for line in content.splitlines(keepends=True) or [b""])
        yield "    ),"
