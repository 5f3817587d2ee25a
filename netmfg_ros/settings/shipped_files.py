"""Find the files of config/, in a checkout, a pip installation or a colcon workspace."""

from pathlib import Path

from netmfg_ros.common.errors import RunError

FLEETS = {"arena": "arena.yaml", "robotarium": "fleets/robotarium.yaml"}
"""The fleet files that can be given by name."""


def shipped_file(name: str) -> Path:
    package = Path(__file__).resolve().parents[1]
    folders = [package.parent / "config"]
    folders += [prefix / "share" / "netmfg_ros" / "config" for prefix in package.parents]
    for folder in folders:
        if (folder / "fast.yaml").is_file() and (folder.parent / "package.xml").is_file():
            return folder / name
    raise RunError(f"share/netmfg_ros/config is missing near {package}. Reinstall netmfg_ros.")
