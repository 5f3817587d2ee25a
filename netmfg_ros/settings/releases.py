"""Tell when a stored run comes from another release, and so may not give its numbers again.

Only a run with a base station and the paper's adoption rule is the same in every release.
"""

import logging
import re
from collections.abc import Iterable
from pathlib import Path

from netmfg_ros.common.version import VERSION
from netmfg_ros.settings.schema import ADDED, FIELDS, Settings

UNSIGNED = "0.2.0"
"""The release that had `camps`, but did not name itself in configs and checkpoints."""
_SIGNED = re.compile(r"^(?:# Written by )?netmfg_ros (\S+)$", re.MULTILINE)
_STORED_KEYS = FIELDS.keys() - ADDED.keys() | {"adoption"}


def release_note(source: Path, releases: Iterable[str], settings: Settings) -> str:
    """Return what to say of going on with `settings` from what `releases` wrote, if anything."""
    others = [release for release in dict.fromkeys(releases) if release != VERSION]
    causes = ["adoption: camps"] * (settings.rule == "camps")
    causes += ["no base station"] * (not settings.base_station)
    if not (others and causes):
        return ""
    return (
        f"{source} was written by release {' and '.join(others)}, and this is {VERSION}. "
        f"With {' and '.join(causes)}, another release may give other numbers."
    )


def warn_of_release(runs: dict[Path, Settings]) -> None:
    """Log the first note that is due. `runs` has config files, and the settings to go on with."""
    notes = (release_note(config, _writers(config), settings) for config, settings in runs.items())
    if note := next(filter(None, notes), ""):
        logging.getLogger("netmfg").warning(note)


def _writers(config: Path) -> list[str]:
    """Return the releases that wrote a config or its run. One that a person wrote has none."""
    text = _text(config)
    if not set(re.findall(r"^(\w+):", text, re.MULTILINE)) >= _STORED_KEYS:
        return []
    of_run = _text(config.with_name("version.txt")) if config.name == "config.yaml" else ""
    return _SIGNED.findall(f"{of_run}\n{text}") or [UNSIGNED]


def _text(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig", "replace") if path.is_file() else ""
    except OSError:
        return ""
