"""Read a Nav2 map: a YAML file that names a picture, and says where in the world it lies."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from netmfg_ros.settings.document import Entry, read_document, suggestion
from netmfg_ros.settings.drawings.images import Image, read_image
from netmfg_ros.settings.drawings.raster import log
from netmfg_ros.settings.values import choice, flag, number, path, text

FREE, UNKNOWN, OCCUPIED = range(3)
_NEEDED = ("image", "resolution", "origin", "occupied_thresh", "free_thresh")
_SAVED_UNKNOWN = 205
"""The grey in which map_saver writes unknown space."""


@dataclass(frozen=True)
class OccupancyMap:
    """`states` is [row, column], top row first. `origin` is the pose of its bottom left corner."""

    states: NDArray[np.uint8]
    resolution: float
    origin: tuple[float, ...]


def is_nav2(file: Path, start: bytes) -> bool:
    named = file.suffix.lower() in (".yaml", ".yml")
    return named or bool(re.search(rb"^(image|resolution):", start, re.MULTILINE))


def read_nav2(file: Path) -> OccupancyMap:
    """Classify pixels as Nav2's map server does. What is neither free nor occupied is unknown."""
    document = read_document(file)
    keys = document.mapping("a Nav2 map")
    for key in keys.keys() - {*_NEEDED, "negate", "mode"}:  # other tools add keys of their own
        if hint := suggestion(key, {*_NEEDED, "negate", "mode"} - keys.keys()):
            raise keys[key].error(f"unknown key '{key}'.{hint}")
    if missing := [key for key in _NEEDED if key not in keys]:
        raise document.error(f"this is not a whole Nav2 map: it has no {', '.join(missing)}")
    free, occupied = (number(0, 1)(key, keys[key]) for key in ("free_thresh", "occupied_thresh"))
    if free > occupied:
        raise keys["free_thresh"].error("free_thresh is above occupied_thresh")
    if len(origin := keys["origin"].items()) != 3:
        raise keys["origin"].error("origin must be [x, y, yaw], with a point in decimals")
    pose = tuple(number(-(10**8), 10**8)("origin", item) for item in origin)
    resolution = number(0.0001, 1000)("resolution", keys["resolution"])
    mode = choice("trinary", "scale", "raw")("mode", keys.get("mode", Entry("trinary", "")))
    negate = flag("negate", keys.get("negate", Entry("0", "")))

    image = _image(keys["image"])
    level = np.rint(image.light * 255)
    occupancy = level / 100 if mode == "raw" else image.light if negate else 1 - image.light
    states = np.select(
        [(image.alpha < 1) | (occupancy > 1), occupancy >= occupied, occupancy <= free],
        [UNKNOWN, OCCUPIED, FREE],
        UNKNOWN,
    ).astype(np.uint8)
    if mode == "trinary" and image.histogram()[(level == _SAVED_UNKNOWN) & (states == FREE)].any():
        log.warning(
            "%s: with this free_thresh, the grey that map_saver uses for unknown space is free "
            "floor, as it is to Nav2. Set it to 0.196 to keep robots out of that space.",
            keys["free_thresh"].place,
        )
    return OccupancyMap(states[image.codes], resolution, pose)


def _image(entry: Entry) -> Image:
    if not (file := Path(path("image", entry))).is_file():
        beside = entry.folder / re.split(r"[/\\]", text("image", entry))[-1]
        hint = f" To use the one beside the map, write 'image: {beside.name}'."
        raise entry.error(f"there is no image {file}.{hint * beside.is_file()}")
    return read_image(file, plain_mean=True)
