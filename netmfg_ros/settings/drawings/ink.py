"""Turn a picture into weights: find its ground, and measure the ink against it."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.settings.drawings.ground import border, check_dark_is_ink
from netmfg_ros.settings.drawings.images import Image
from netmfg_ros.settings.drawings.raster import Raster, log

_FAINT = 0.05
"""Ink below this part of the darkest is paper that is not quite white."""
_GRAIN = 0.08
"""How far the shade of tinted paper may stray from its median."""
_REMEDY = "Draw dark on white, or make the ground transparent."


def ink_of(image: Image, name: str, *, walls: bool) -> Raster:
    counts = image.histogram()
    ink = np.where(counts > 0, (1 - image.light) * image.alpha, 0.0)
    if counts[image.alpha < _FAINT].any():
        ink = _on_transparent_ground(image, ink, counts, name, walls=walls)
    else:
        ink = _on_paper(image, ink, counts, name, walls=walls)
    weights = np.where(ink >= _least(ink), ink / max(ink.max(), _FAINT), 0.0)
    return Raster(image.codes, weights)


def _least(ink: Floats) -> float:
    return _FAINT * max(float(ink.max()), 0.5)


def _on_transparent_ground(
    image: Image, ink: Floats, counts: Ints, name: str, *, walls: bool
) -> Floats:
    """Darker ink is more weight, unless that would lose some: then all colours count alike."""
    white = counts[(image.alpha >= 0.5) & (1 - image.light < _least(ink))].sum()
    clear, dark = counts[image.alpha < _FAINT].sum(), counts[ink >= _least(ink)].sum()
    if dark and white > max(dark, 4 * clear):  # such as a screenshot with round corners
        log.warning("%s: little of it is transparent, so white is taken for the ground", name)
        return ink
    if white > dark > 0:
        log.warning("%s: its ground is transparent, so white is taken for ink too", name)
    return np.where(counts > 0, image.alpha, 0.0) if white or walls or not dark else ink


def _on_paper(image: Image, ink: Floats, counts: Ints, name: str, *, walls: bool) -> Floats:
    """Paper is the shade of most of the border, if it fills half and nothing is lighter."""
    shades = np.sort(ink[border(image.codes)])  # type: ignore[index]
    paper = float(shades[(len(shades) - 1) // 2])
    if paper < _least(ink):
        return ink
    lighter, darker = counts[ink < paper - _GRAIN].sum(), counts[ink > paper + _GRAIN].sum()
    tinted = paper <= 0.5 and 1000 * lighter <= counts.sum() and 0 < 2 * darker <= counts.sum()
    if tinted and min(image.codes.shape) >= 3:
        log.warning("%s: the tint of its border is taken for the ground, and has no weight", name)
        return np.where(ink > paper + _GRAIN, ink - paper, 0.0)
    if not walls or paper > 0.5:
        check_dark_is_ink((abs(ink - paper) <= _GRAIN)[image.codes], name, _REMEDY, walls=walls)
    return ink
