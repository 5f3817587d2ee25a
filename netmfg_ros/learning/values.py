"""Values of policies in a known grid MDP, in time linear in robots and in cells."""

import math

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.games.grid import ACTIONS, Grid
from netmfg_ros.learning import accelerator
from netmfg_ros.learning.mirror_ascent import total


def blocks(robots: int, cells: int) -> list[slice]:
    """Split a batch so that the temporaries of one part stay within a few megabytes."""
    size = max(16, 16_384 // cells)
    return [slice(first, min(first + size, robots)) for first in range(0, robots, size)]


def state_values(
    policy: Floats,
    rewards: Floats,
    moves: Floats | None,
    grid: Grid,
    *,
    discount: float,
    error: float,
) -> Floats:
    """Return V^π as [robot, cell], to within `error` times the largest value.

    `policy` is [robot, cell, action]. `rewards` is [robot, cell, action] and `moves` is
    [robot, cell, action, move], and in both the robot axis may have length 1. With no
    `moves`, every action does what it says.

    This is Gauss-Seidel in chessboard order, with staying put solved out. Each sweep
    shrinks the error by γ², and their number does not depend on the batch.
    """
    sweeps = 1 + math.ceil(math.log(error) / (2 * math.log(discount))) if discount else 1
    colours = [np.flatnonzero((grid.x + grid.y) % 2 == colour) for colour in (0, 1)]
    if compiled := accelerator.kernels(len(policy)):
        values = np.empty(policy.shape[:2])
        order = np.concatenate(colours)
        paid = np.broadcast_to(rewards, policy.shape)
        led = (
            np.empty((0,) * 4) if moves is None else np.broadcast_to(moves, (*paid.shape, ACTIONS))
        )
        compiled.state_values(values, policy, paid, led, grid.next_cell, order, discount, sweeps)
        return values

    chances = policy if moves is None else total(np.moveaxis(policy[..., None] * moves, 2, -1))
    stays = grid.next_cell == np.arange(grid.cells)[:, None]
    scale = 1 / (1 - discount * total(chances * stays))
    base = (total(policy * rewards) * scale).T
    weights = (discount * chances * ~stays * scale[..., None]).T
    parts = [(c, base[c], weights[1:, c], grid.next_cell[c, 1:].T) for c in colours]
    values = np.zeros_like(base, order="C")
    for _ in range(sweeps):
        for cells, own, weight, neighbours in parts:
            ahead = weight * values[neighbours]
            values[cells] = own + ((ahead[0] + ahead[1]) + (ahead[2] + ahead[3]))
    return np.ascontiguousarray(values.T)


def action_values(
    values: Floats, rewards: Floats, moves: Floats | None, grid: Grid, *, discount: float
) -> Floats:
    """Return Q [robot, cell, action] from V [robot, cell], by looking one step ahead."""
    ahead = values.take(grid.next_cell, axis=1)
    if moves is None:
        return rewards + discount * ahead
    expected = moves[..., 0] * ahead[..., :1]
    for move in range(1, ACTIONS):
        expected += moves[..., move] * ahead[..., move : move + 1]
    return rewards + discount * expected
