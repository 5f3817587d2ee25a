"""A step with no base station: each robot works out its reward and move from its own estimate."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.games.rules import Rules
from netmfg_ros.learning.draws import pick


def local_step(
    rules: Rules,
    counts: Floats,
    cells: Ints,
    actions: Ints,
    draws: Floats,
    readings: Floats | None = None,
) -> tuple[Floats, Ints]:
    """Return each robot's reward and next cell, by the `counts` [robot, cell] it believes."""
    rewards, chances = np.empty(len(cells)), np.empty((len(cells), ACTIONS))
    alike: dict[bytes, list[int]] = {}
    for row, belief in enumerate(counts):
        alike.setdefault(belief.tobytes(), []).append(row)
    for rows in alike.values():
        total = round(counts[rows[0]].sum())
        share, at = counts[rows[0]] / total, (cells[rows], actions[rows])
        rewards[rows] = rules.pay(share, total, *at, None if readings is None else readings[rows])
        if not rules.certain:
            chances[rows] = rules.moves(share, total)[at]
    return rewards, rules.grid.next_cell[cells, actions if rules.certain else pick(chances, draws)]
