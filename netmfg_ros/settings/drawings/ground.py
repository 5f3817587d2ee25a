"""Tell a shape from its ground, where only dark and light say which is which."""

import numpy as np
from numpy.typing import NDArray

from netmfg_ros.common.arrays import Bools
from netmfg_ros.common.errors import InputError
from netmfg_ros.settings.drawings.raster import log


def border(pixels: NDArray[np.generic]) -> NDArray[np.generic]:
    """Return the outermost pixels, each once."""
    if min(pixels.shape) < 3:
        return pixels.ravel()
    return np.concatenate([pixels[0], pixels[-1], pixels[1:-1, 0], pixels[1:-1, -1]])


def check_dark_is_ink(dark: Bools, name: str, remedy: str, *, walls: bool) -> None:
    """Refuse a shape that seems to be drawn on a dark ground. A frame is a shape, not a ground.

    Walls often do surround a floor plan, so for them this only warns.
    """
    at_border = np.count_nonzero(edge := border(dark)) / edge.size
    if dark.all() or 2 * np.count_nonzero(dark) <= dark.size or at_border <= 0.5:
        return
    if at_border >= 0.9 and not walls and min(dark.shape) >= 3 and not _is_frame(dark):
        raise InputError(
            f"{name}: the ground seems to be dark, so it is unclear what is ink. {remedy}"
        )
    log.warning("%s: most of it is dark, and that is taken for ink. If it is the ground: %s",
                name, remedy)  # fmt: skip


def _is_frame(dark: Bools) -> bool:
    rows, columns = (np.flatnonzero(~dark.all(axis=axis)) for axis in (1, 0))
    margins = {rows[0], columns[0], len(dark) - 1 - rows[-1], dark.shape[1] - 1 - columns[-1]}
    inside = dark[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    return max(margins) <= 1.1 * min(margins) and not inside.any()
