"""A step with no base station: each robot works out its reward and move from its own estimate."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.games.rules import Rules
from netmfg_ros.learning.draws import pick


def local_step(
    rules: Rules, counts: Floats, cells: Ints, actions: Ints, draws: Floats
) -> tuple[Floats, Ints]:
    """Return each robot's reward and next cell, by the `counts` [robot, cell] it believes."""
    rewards, chances = np.empty(len(cells)), np.empty((len(cells), ACTIONS))
    totals = counts.sum(axis=1).round()
    shares, asked = counts / totals[:, None], dict[bytes, tuple[Floats, Floats | None]]()
    robots = zip(totals.astype(np.int64).tolist(), cells.tolist(), actions.tolist(), strict=True)
    for row, (total, cell, action) in enumerate(robots):
        if (belief := counts[row].tobytes()) not in asked:
            moves = None if rules.certain else rules.moves(shares[row], total)
            asked[belief] = rules.rewards(shares[row], total), moves
        paid, moves = asked[belief]
        rewards[row] = paid[cell, action]
        if moves is not None:
            chances[row] = moves[cell, action]
    return rewards, rules.grid.next_cell[cells, actions if rules.certain else pick(chances, draws)]
