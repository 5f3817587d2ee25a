"""Read a grid map of the MovingAI path-finding benchmarks."""

import re

import numpy as np

from netmfg_ros.common.arrays import Bools
from netmfg_ros.common.errors import InputError
from netmfg_ros.settings.drawings.raster import check_size

_HEADER = re.compile(r"\s*(?:type[ \t]+[a-z]|(?:height|width)[ \t]+\d)", re.IGNORECASE)
_OPEN = ".GS"
"""Ground, and swamp, which can be entered from it."""
_BLOCKED = "@OTW"
"""Out of bounds, trees, and water, which cannot."""


def is_movingai(text: str) -> bool:
    return bool(_HEADER.match(text))


def read_movingai(text: str, name: str) -> Bools:
    """Return the blocked cells, as [row, column] with the top row first."""
    lines = ((n, line.strip()) for n, line in enumerate(text.splitlines(), 1) if line.strip())
    size: dict[str, int] = {}
    for number, line in lines:
        if line.lower() == "map":
            break
        if found := re.fullmatch(r"(height|width)\s+([0-9]{1,9})", line.lower()):
            size[found[1]] = int(found[2])
        elif not line.lower().startswith("type"):
            raise InputError(
                f"{name}:{number}: a MovingAI map starts with the lines type, height, width and "
                f"map, and '{line:.40}' is none of them"
            )
    if len(size) < 2 or not all(size.values()):
        raise InputError(f"{name}: a MovingAI map needs a height and a width above 0")
    height, width = size["height"], size["width"]
    check_size(height, width, name)
    rows = []
    for number, line in lines:
        if len(line) != width:
            raise InputError(f"{name}:{number}: this row has {len(line)} cells, not {width}")
        if unknown := line.strip(_OPEN + _BLOCKED):
            raise InputError(
                f"{name}:{number}: '{unknown[0]}' is no MovingAI terrain. Open cells are one of "
                f"{_OPEN} and walls one of {_BLOCKED}"
            )
        rows.append(line)
    if len(rows) != height:
        raise InputError(f"{name}: the map has {len(rows)} rows, but its height is {height}")
    blocked = np.isin(np.arange(128), list(_BLOCKED.encode()))
    return blocked[np.frombuffer("".join(rows).encode(), np.uint8).reshape(height, width)]
