"""Cells that hold only so many robots: which moves succeed, and where there is room."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import Grid


def admitted(grid: Grid, cells: Ints, goals: Ints, priorities: Floats, absent: Ints) -> Ints:
    """Return where robots in `cells` end up, if they all set off for their `goals` at once.

    Robots that are not in the game stand in the cells `absent`. A robot may follow another into
    its cell. Where more want in than fit, those with the highest `priorities` get in. With a
    capacity of 1, two robots cannot change places.
    """
    ends = goals.copy()
    if grid.capacity == 1:
        head_on = np.isin(goals * grid.cells + cells, cells * grid.cells + goals)
        ends[head_on] = cells[head_on]
    room = grid.capacity - np.bincount(absent, minlength=grid.cells)
    order = np.argsort(priorities, kind="stable")
    while True:
        excess = np.bincount(ends, minlength=grid.cells) - room
        entering = order[((ends != cells) & (excess[ends] > 0))[order]]
        if not len(entering):
            return ends
        entering = entering[np.argsort(ends[entering], kind="stable")]
        rank = np.arange(len(entering)) - np.searchsorted(ends[entering], ends[entering])
        refused = entering[rank < excess[ends[entering]]]
        ends[refused] = cells[refused]


def nearest_room(grid: Grid, cells: Ints, taken: Ints) -> Ints | None:
    """Return `cells`, but for robots that do not fit beside those in `taken`.

    They get the nearest cell that has room. If there is none, return None.
    """
    room = (grid.capacity - np.bincount(taken, minlength=grid.cells)) * grid.open
    placed, displaced = cells.copy(), []
    for robot, cell in enumerate(cells.tolist()):
        if room[cell] > 0:
            room[cell] -= 1
        else:
            displaced.append(robot)
    for robot in displaced:
        if not len(free := np.flatnonzero(room > 0)):
            return None
        placed[robot] = cell = free[grid.steps_to(int(cells[robot]))[free].argmin()]
        room[cell] -= 1
    return placed
