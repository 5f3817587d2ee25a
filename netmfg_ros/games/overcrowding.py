"""Finds out whether a game asks for more robots in a cell than its capacity allows."""

import numpy as np

from netmfg_ros.games.rules import Rules

_CELLS_TRIED = 16


def overcrowding(rules: Rules, robots: int) -> str:
    """Describe what the game needs that the grid cannot hold, if anything."""
    capacity = rules.grid.capacity
    if not 0 < capacity < robots:
        return ""
    if rules.wanted is None:
        fits, most = _best_pay(rules, robots, 1, capacity), _best_pay(rules, robots, capacity + 1)
        return f"pays up to {most:.2f} for a crowd, but {fits:.2f} at most" * (most > fits + 0.01)
    due = rules.wanted * robots
    if (left_over := round(float(np.maximum(due - capacity, 0).sum()))) < 1:
        return ""
    return f"wants {due.max():.3g} robots in one cell, and {left_over} will not fit where wanted"


def _best_pay(rules: Rules, robots: int, least: int, most: int | None = None) -> float:
    """Try some cells with from `least` to `most` robots, and the others spread evenly."""
    grid = rules.grid
    open_cells = np.flatnonzero(grid.open)
    paid = rules.rewards(grid.open / len(open_cells), robots).max(axis=1)
    best_first = open_cells[np.argsort(-paid[open_cells], kind="stable")]
    counts = np.unique(np.geomspace(least, most or robots, 6).round())
    best = 0.0
    for cell in {*best_first[:_CELLS_TRIED].tolist(), *rules.game.targets[:_CELLS_TRIED]}:
        for count in counts:
            share = grid.open * (1 - count / robots) / max(len(open_cells) - 1, 1)
            share[cell] = count / robots
            best = max(best, float(rules.rewards(share, robots)[cell].max()))
    return best
