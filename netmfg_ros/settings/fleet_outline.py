"""The part of a fleet file that settings depend on. `motion.fleet.fleet_file` reads the rest."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from netmfg_ros.settings.document import Entry, check_keys, read_document
from netmfg_ros.settings.schema import format_version
from netmfg_ros.settings.shipped_files import FLEETS, shipped_file
from netmfg_ros.settings.values import Reader, number, numbers, ros_name, section, text

_SECTIONS = ("format_version", "arena", "settings", "defaults", "driving", "simulation", "robots")
_ARENA: dict[str, Reader[Any]] = {
    "width": text,  # these two are read as the settings grid_width and grid_height
    "height": text,
    "cell_size": number(0.05, 100),
    "origin": numbers(2, "[x, y]"),
    "frame": ros_name,
}


@dataclass(frozen=True)
class Placement:
    """Where an arena's cells lie: `origin` is the outer corner of cell 0, in metres in `frame`."""

    cell_size: float
    origin: tuple[float, ...]
    frame: str


def fleet_path(name: str) -> Path:
    return shipped_file(FLEETS[name]) if name in FLEETS else Path(name)


def read_outline(document: Entry) -> tuple[dict[str, Entry], dict[str, Any]]:
    """Return a fleet file's sections, and the values of its arena."""
    if "format_version" in (top := document.mapping("a fleet file")):
        format_version("format_version", top["format_version"])
    check_keys(top, _SECTIONS, "key")
    arena = section(top.get("arena"), "arena", _ARENA)
    if not arena.keys() >= {"width", "height"}:
        cause = "a fleet file needs an arena with a width and a height, in cells"
        raise top.get("arena", document).error(cause)
    return top, arena


def fleet_placement(name: str) -> Placement:
    top, arena = read_outline(read_document(fleet_path(name)))
    if "cell_size" not in arena:
        raise top["arena"].error("arena needs a cell_size, in metres")
    return Placement(
        arena["cell_size"], arena.get("origin", (0.0, 0.0)), arena.get("frame") or "map"
    )


def fleet_settings(name: str) -> dict[str, Entry]:
    """Return the settings that a fleet file gives, or that follow from it."""
    document = read_document(fleet_path(name))
    top, _ = read_outline(document)
    arena = top["arena"].mapping("arena")
    own = {"grid_width": arena["width"], "grid_height": arena["height"]}
    if "robots" in top:
        own["robots"] = Entry(str(len(top["robots"].items())), top["robots"].place)
    given = (
        top["settings"].mapping("settings") if "settings" in top and top["settings"].value else {}
    )
    for key in given.keys() & {*own, "fleet"}:
        raise given[key].error(f"{key} follows from the rest of the fleet file. Remove it here.")
    return given | own | {"fleet": Entry(name, document.place)}
