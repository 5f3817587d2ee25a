"""Show the drawings of some settings as they were understood."""

from collections.abc import Iterator, Sequence

import numpy as np

from netmfg_ros.games.picture import Picture
from netmfg_ros.settings.schema import Settings


def preview(settings: Settings) -> Iterator[str]:
    """Yield lines of text. The top row is the grid's highest y, as in a report."""
    width, height = settings.grid_width, settings.grid_height
    walled = np.isin(np.arange(width * height), settings.walls).reshape(height, width)[::-1]
    if settings.walls:
        yield f"walls: {len(settings.walls)} of {width} x {height} cells"
        yield from _drawn(walled.tolist())
    shapes = {"shape": settings.shape}
    shapes |= {f"shape of task {n}": task.shape for n, task in enumerate(settings.tasks, 1)}
    for name, shape in shapes.items():
        if shape:
            yield _caption(name, shape, settings)
            yield from _drawn(shape.rows)
    for number, task in enumerate(settings.all_tasks, 1):
        if task.field:
            yield f"field{f' of task {number}' * bool(settings.tasks)}: the mean of each cell"
            yield from _drawn(
                task.field.means(width * height).round(2).reshape(height, -1)[::-1].tolist()
            )


def _caption(name: str, shape: Picture, settings: Settings) -> str:
    width, height = settings.grid_width, settings.grid_height
    caption = f"{name}: {len(shape.rows[0])} x {len(shape.rows)} cells"
    if (len(shape.rows[0]), len(shape.rows)) != (width, height):
        caption += f", at the top left of {width} x {height}"
    if lost := np.count_nonzero(shape.on_grid(width, height)[list(settings.walls)]):
        caption += f"; walls cover {lost} of its marks"
    return caption


def _drawn(rows: Sequence[Sequence[float]]) -> Iterator[str]:
    plain = all(weight in (0, 1) for row in rows for weight in row)
    fields = [["." if not w else "#" if plain else f"{w:.3g}" for w in row] for row in rows]
    size = max(len(field) for row in fields for field in row)
    for row in fields:
        yield "  " + ("" if size == 1 else " ").join(field.rjust(size) for field in row)
