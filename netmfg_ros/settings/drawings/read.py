"""Read the value of `shape`, `walls` or `field`: a file of any kind, or what is written out."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np

from netmfg_ros.common.arrays import Bools
from netmfg_ros.common.errors import InputError
from netmfg_ros.games.field import PREFIX, Field
from netmfg_ros.games.grid import Grid
from netmfg_ros.games.picture import Picture
from netmfg_ros.settings.document import BLOCK_ADVICE, Entry, read_bytes, read_text, suggestion
from netmfg_ros.settings.drawings import inline
from netmfg_ros.settings.drawings.images import is_image, read_image
from netmfg_ros.settings.drawings.ink import ink_of
from netmfg_ros.settings.drawings.map_walls import placed_map, scaled_map
from netmfg_ros.settings.drawings.movingai import is_movingai, read_movingai
from netmfg_ros.settings.drawings.nav2 import OccupancyMap, is_nav2, read_nav2
from netmfg_ros.settings.drawings.raster import MOST_CELLS, Raster, log
from netmfg_ros.settings.drawings.scaling import (
    Size,
    coverage,
    fitted_shape,
    fitted_walls,
    scale_factor,
)
from netmfg_ros.settings.drawings.survey_table import is_survey, read_survey
from netmfg_ros.settings.drawings.text import read_one_line, read_rows
from netmfg_ros.settings.fleet_outline import Placement
from netmfg_ros.settings.values import absolute, cells, is_nothing

_OTHER_FORMATS = (
    *(".jpg", ".jpeg", ".gif", ".bmp", ".svg", ".pdf", ".webp", ".tif", ".tiff", ".dxf"),
    *(".xlsx", ".xls", ".ods", ".docx", ".rtf", ".html", ".npy", ".npz", ".scen"),
)

_LARGEST_SURVEY = 2**24


def read_shape(entry: Entry, grid: Size, *, open_files: bool, key: str = "shape") -> Picture:
    inline.check_intact(key, entry)
    if is_nothing(entry):
        return Picture()
    drawing, name = _read(key, entry, open_files)
    if not isinstance(drawing, Raster):
        raise InputError(f"{name}: a map can give walls, but not a {key}")
    return fitted_shape(drawing, grid, name)


def read_field(
    entry: Entry, grid: Size, arena: Callable[[], Placement | None], *, open_files: bool
) -> Field:
    """A drawing's weights are readings. If any is above 1, all are divided by the largest."""
    if isinstance(entry.value, str) and not is_nothing(entry):
        text, name = entry.value.strip(), f"{entry.place}: field"
        if text.startswith(PREFIX) and "=" in text:
            return _stored_field(text, grid, name)
        if open_files and inline.names_file(entry):
            name = str(path := _find("field", entry))
            is_text = not is_image(path, read_bytes(path, 256))
            text = read_text(path, limit=_LARGEST_SURVEY) if is_text else ""
        if is_survey(text):
            return read_survey(text, name, grid, arena() if open_files else None)
    if not (picture := read_shape(entry, grid, open_files=open_files, key="field")):
        return Field()
    weights = picture.on_grid(*grid)
    return Field.of(np.flatnonzero(weights), weights[weights > 0] / max(weights.max(), 1.0))


def _stored_field(text: str, grid: Size, name: str) -> Field:
    try:
        field = Field.parse(text)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from error
    if (last := field.samples[-1][0]) >= grid[0] * grid[1]:
        raise InputError(f"{name} has cell {last}, but cells end at {grid[0] * grid[1] - 1}")
    return field


def read_walls(
    entry: Entry, grid: Size, arena: Callable[[], Placement | None], *, open_files: bool
) -> tuple[int, ...]:
    """Return the cells that are walls. Only a Nav2 map asks where the `arena` lies."""
    inline.check_intact("walls", entry)
    if is_nothing(entry):
        return ()
    if inline.lists_cells(entry):
        inline.check_cell_list(entry)
        return cells("walls", entry)
    drawing, name = _read("walls", entry, open_files)
    if isinstance(drawing, Raster):
        return _on_grid(fitted_walls(drawing, grid, name), drawing.codes.size, grid, name)
    if isinstance(drawing, OccupancyMap):
        placement, pixels = arena(), drawing.states.size
        walls = (
            placed_map(drawing, grid, placement, name)
            if placement
            else scaled_map(drawing, grid, name)
        )
    else:
        walls, pixels = coverage(drawing, scale_factor(drawing.shape, grid, name)) > 0, drawing.size
    if walls.shape != grid[::-1]:
        log.warning(
            "%s: the map fills %d x %d cells at the top left, and the rest of the grid is open. "
            "Set grid_width and grid_height to leave no rest.",
            *(name, *walls.shape[::-1]),
        )
    return _on_grid(walls, pixels, grid, name)


def _on_grid(walls: Bools, pixels: int, grid: Size, name: str) -> tuple[int, ...]:
    """Return the cells of `walls` [row, column], which were made from so many `pixels`."""
    rows, columns = np.nonzero(walls)
    found = tuple(sorted(((grid[1] - 1 - rows) * grid[0] + columns).tolist()))
    if pixels > walls.size:
        if walls.all():
            raise InputError(f"{name}: scaled down, every cell holds a wall. Use a larger grid.")
        if (parts := Grid(*grid, found).room_count) > 1:
            log.warning(
                "%s: its walls cut the floor into %d parts. A door stays open only if a whole "
                "cell fits in it.",
                *(name, parts),
            )
    return found


def _read(key: str, entry: Entry, open_files: bool) -> tuple[Raster | OccupancyMap | Bools, str]:
    """Return a drawing, a Nav2 map or a MovingAI map's blocked cells, and a name for messages."""
    if not isinstance(entry.value, str):
        raise entry.error(f"{key} takes a file's name or a drawing, and not a list. {BLOCK_ADVICE}")
    walls, text, name = key == "walls", inline.written_text(entry), f"{entry.place}: {key}"
    if inline.names_file(entry):
        if not open_files:
            raise entry.error(f"{key} must be written out in stored settings, and not name a file")
        name = str(path := _find(key, entry))
        if is_image(path, start := read_bytes(path, 256)):
            if walls and path.with_suffix(".yaml").is_file():
                log.warning("%s: if this is a Nav2 map, name its .yaml to have it placed", name)
            return _inked(ink_of(read_image(path), name, walls=walls), name), name
        if is_nav2(path, start):
            return read_nav2(path), name
        large = is_movingai(start.decode("utf-8-sig", "replace"))
        text = read_text(path, limit=2 * MOST_CELLS) if large else read_text(path)
    elif inline.is_one_line(entry):
        return _inked(Raster.of(read_one_line(text.strip("\r\n"), name)), name), name
    if is_movingai(text):
        return read_movingai(text, name), name
    return _inked(Raster.of(read_rows(text, name, walls=walls)), name), name


def _inked(raster: Raster, name: str) -> Raster:
    if not raster.palette.any():
        raise InputError(f"{name}: the drawing is empty. Mark cells with #, a weight or dark ink.")
    return raster


def _find(key: str, entry: Entry) -> Path:
    written = str(entry.value).strip()
    path, shipped = Path(absolute(written, entry)), inline.shipped_drawings()
    if written.lower() in shipped and not os.path.isfile(path):  # noqa: PTH113
        return shipped[written.lower()]
    if not os.path.exists(path):  # noqa: PTH110 (Path raises if the name is too long)
        hint = suggestion(written.lower(), shipped) if len(written) < 20 else ""
        raise entry.error(
            f"{key}: there is no file {path!s:.300}, and no shipped drawing of that name "
            f"({', '.join(shipped)}).{hint or ' ' + BLOCK_ADVICE}"
        )
    if path.suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"{path}: save the drawing as PNG, CSV or plain text")
    return path
