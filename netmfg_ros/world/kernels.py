"""The grid's hot loop, compiled by Numba. Reach it through `accelerator.kernels`."""

from typing import Any

import numpy as np
from numba import njit

from netmfg_ros.learning.compiling import FLOAT, INT, WORD, U, kernel, mix, read, to_unit, written
from netmfg_ros.learning.draws import GOLDEN


@njit(inline="always")
def _pick(a: float, b: float, c: float, d: float, draw: float) -> Any:
    return U(a <= draw) + U(a + b <= draw) + U(a + b + c <= draw) + U(a + b + c + d <= draw)


@kernel(  # type: ignore[untyped-decorator]
    INT, written(INT, 1), read(FLOAT, 3, "C"), read(WORD, 1, "C"), read(WORD, 1, "C"),
    read(INT, 2, "C"), read(FLOAT, 3, "C"), read(FLOAT, 4, "C"),
    written(INT, 2), written(INT, 2), written(FLOAT, 2),
)  # fmt: skip
def walk(
    first: int, cells: Any, policy: Any, action_keys: Any, move_keys: Any, next_cell: Any,
    reward_table: Any, move_table: Any, trail: Any, actions: Any, rewards: Any,
) -> None:  # fmt: skip
    """The compiled version of the loop in `World.run`, for a game tabulated by head count."""
    counts = np.empty(len(next_cell), np.uint64)
    drawn = np.empty(len(cells))
    for step in range(len(trail)):
        jump = U(first + step + 1) * GOLDEN
        counts[:] = 0
        for robot in range(len(cells)):
            counts[U(cells[robot])] += U(1)
        for robot in range(len(cells)):
            drawn[robot] = to_unit(mix(action_keys[robot] + jump))
        for robot in range(len(cells)):
            s = U(cells[robot])
            a = move = _pick(
                policy[robot, s, 0], policy[robot, s, 1], policy[robot, s, 2],
                policy[robot, s, 3], drawn[robot],
            )  # fmt: skip
            n = counts[s]
            if len(move_table):
                move = _pick(
                    move_table[n, s, a, 0], move_table[n, s, a, 1], move_table[n, s, a, 2],
                    move_table[n, s, a, 3], to_unit(mix(move_keys[robot] + jump)),
                )  # fmt: skip
            trail[step, robot], actions[step, robot] = s, a
            rewards[step, robot] = reward_table[n, s, a]
            cells[robot] = next_cell[s, move]


@kernel(INT, read(INT, 1), read(FLOAT, 3, "C"), read(WORD, 1, "C"), written(INT, 1))  # type: ignore[untyped-decorator]
def act(tick: int, cells: Any, policy: Any, keys: Any, actions: Any) -> None:
    """Draw one step's actions as `World.run` does, for any game."""
    jump = U(tick + 1) * GOLDEN
    for robot in range(len(cells)):
        s = U(cells[robot])
        actions[robot] = _pick(
            policy[robot, s, 0], policy[robot, s, 1], policy[robot, s, 2], policy[robot, s, 3],
            to_unit(mix(keys[robot] + jump)),
        )  # fmt: skip
