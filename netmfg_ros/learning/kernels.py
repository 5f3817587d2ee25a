"""The hot loops, compiled by Numba. Reach them through `accelerator.kernels`.

Each does the arithmetic of its NumPy twin in the same order, without fast-math, so results
agree bit for bit. Indices are unsigned to spare Numba's check for negative ones.
"""

from typing import Any

import numpy as np
from numba import njit, types

from netmfg_ros.learning import draws

_U = np.uint64
_GOLDEN = draws.GOLDEN
_mix = njit(inline="always")(draws.mix)
_to_unit = njit(inline="always")(draws.to_unit)


def _out(kind: Any, dimensions: int) -> Any:
    return types.Array(kind, dimensions, "C")


def _in(kind: Any, dimensions: int, layout: Any = "A") -> Any:
    return types.Array(kind, dimensions, layout, readonly=True)


def _kernel(*arguments: Any) -> Any:
    return njit(types.void(*arguments), cache=True, nogil=True, error_model="numpy")


_F, _I, _W = types.float64, types.int64, types.uint64
_LANES = 4
"""Robots replayed in turn. One robot's updates wait on each other; four fill the processor."""


@_kernel(_out(_F, 2), _in(_I, 2), _in(_F, 2), _in(_I, 2), _in(_W, 1), _I, _F, _F)  # type: ignore[untyped-decorator]
def replay(
    q: Any, pairs: Any, rewards: Any, next_pairs: Any, keys: Any,
    passes: int, rate: float, discount: float,
) -> None:  # fmt: skip
    """The twin of `td.replay`. A transition is one word: its slot and its two pairs."""
    samples, robots = pairs.shape
    size = q.shape[1]
    half = (samples + 1) // 2
    table = np.empty(_LANES * size)
    paid = np.empty(_LANES * samples)
    order = np.empty(_LANES * samples, np.uint64)
    partners = np.empty(2 * half * _LANES, np.uint32)
    counters = np.empty(half * _LANES, np.uint64)
    for first in range(0, robots, _LANES):
        for lane in range(_LANES):
            robot = min(first + lane, robots - 1)
            table[lane * size : (lane + 1) * size] = q[robot]
            for i in range(samples):
                slot = i * _LANES + lane
                paid[slot] = rewards[i, robot]
                pair, ahead = lane * size + pairs[i, robot], lane * size + next_pairs[i, robot]
                order[slot] = _U(slot << 40 | ahead << 20 | pair)
            for i in range(half):
                counters[i * _LANES + lane] = keys[robot] + _U(i + 1) * _GOLDEN
        for number in range(passes):
            jump = _U(number * half) * _GOLDEN
            second = partners[half * _LANES :]
            for slot in range(half * _LANES):
                word = _mix(counters[slot] + jump)
                left = np.uint32(samples - slot // _LANES)
                low = _U(np.uint32(word)) * _U(left) >> _U(32)
                high = (word >> _U(32)) * _U(np.uint32(left - half)) >> _U(32)
                partners[slot] = _U(slot) + low * _U(_LANES)
                second[slot] = _U(slot + half * _LANES) + high * _U(_LANES)
            for slot in range(samples * _LANES):
                other = partners[slot]
                word = order[other]
                order[other] = order[slot]
                order[slot] = word
                at = word & _U(0xFFFFF)
                old = table[at]
                following = table[(word >> _U(20)) & _U(0xFFFFF)]
                table[at] = old - rate * (old - paid[word >> _U(40)] - discount * following)
        for lane in range(min(_LANES, robots - first)):
            q[first + lane] = table[lane * size : (lane + 1) * size]


@njit(inline="always")
def _pick(a: float, b: float, c: float, d: float, draw: float) -> Any:
    return _U(a <= draw) + _U(a + b <= draw) + _U(a + b + c <= draw) + _U(a + b + c + d <= draw)


@_kernel(  # type: ignore[untyped-decorator]
    _I, _out(_I, 1), _in(_F, 3, "C"), _in(_W, 1, "C"), _in(_W, 1, "C"), _in(_I, 2, "C"),
    _in(_F, 3, "C"), _in(_F, 4, "C"), _out(_I, 2), _out(_I, 2), _out(_F, 2),
)  # fmt: skip
def walk(
    first: int, cells: Any, policy: Any, action_keys: Any, move_keys: Any, next_cell: Any,
    reward_table: Any, move_table: Any, trail: Any, actions: Any, rewards: Any,
) -> None:  # fmt: skip
    """The twin of the loop in `World.run`, for a game tabulated by head count."""
    counts = np.empty(len(next_cell), np.uint64)
    drawn = np.empty(len(cells))
    for step in range(len(trail)):
        jump = _U(first + step + 1) * _GOLDEN
        counts[:] = 0
        for robot in range(len(cells)):
            counts[_U(cells[robot])] += _U(1)
        for robot in range(len(cells)):
            drawn[robot] = _to_unit(_mix(action_keys[robot] + jump))
        for robot in range(len(cells)):
            s = _U(cells[robot])
            a = move = _pick(
                policy[robot, s, 0], policy[robot, s, 1], policy[robot, s, 2],
                policy[robot, s, 3], drawn[robot],
            )  # fmt: skip
            n = counts[s]
            if len(move_table):
                move = _pick(
                    move_table[n, s, a, 0], move_table[n, s, a, 1], move_table[n, s, a, 2],
                    move_table[n, s, a, 3], _to_unit(_mix(move_keys[robot] + jump)),
                )  # fmt: skip
            trail[step, robot], actions[step, robot] = s, a
            rewards[step, robot] = reward_table[n, s, a]
            cells[robot] = next_cell[s, move]


_WIDTH = 32
"""Robots evaluated side by side in vector registers."""


@_kernel(_out(_F, 2), _in(_F, 3), _in(_F, 3), _in(_F, 4), _in(_I, 2), _in(_I, 1), _F, _I)  # type: ignore[untyped-decorator]
def state_values(
    result: Any, policy: Any, rewards: Any, moves: Any, next_cell: Any, order: Any,
    discount: float, sweeps: int,
) -> None:  # fmt: skip
    """The twin of `evaluation.state_values`."""
    robots, cells = result.shape
    width = min(_WIDTH, robots)
    terms = np.zeros((cells, 5, width))
    values = np.empty((cells, width))
    fresh = np.empty(width)
    for first in range(0, robots, width):
        lanes = min(width, robots - first)
        for lane in range(lanes):
            robot = first + lane
            for s in range(cells):
                stay = earned = 0.0
                for move in range(5):
                    chance = 0.0
                    for a in range(5):
                        chance += policy[robot, s, a] * moves[robot, s, a, move]
                    stays = next_cell[s, move] == s
                    stay += chance if stays else 0.0
                    terms[s, move, lane] = 0.0 if stays else discount * chance
                    earned += policy[robot, s, move] * rewards[robot, s, move]
                terms[s, 0, lane] = earned
                scale = 1 / (1 - discount * stay)
                for move in range(5):
                    terms[s, move, lane] *= scale
        values[:] = 0.0
        for _ in range(sweeps):
            for cell in order:
                c = _U(cell)
                e, n = _U(next_cell[c, 1]), _U(next_cell[c, 2])
                w, d = _U(next_cell[c, 3]), _U(next_cell[c, 4])
                for i in range(width):
                    fresh[i] = terms[c, 0, i] + (
                        (terms[c, 1, i] * values[e, i] + terms[c, 2, i] * values[n, i])
                        + (terms[c, 3, i] * values[w, i] + terms[c, 4, i] * values[d, i])
                    )
                for i in range(width):
                    values[c, i] = fresh[i]
        result[first : first + lanes] = values[:, :lanes].T
