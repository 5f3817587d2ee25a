"""The learner's hot loops, compiled by Numba. Reach them through `accelerator.kernels`."""

from typing import Any

import numpy as np

from netmfg_ros.learning.compiling import FLOAT, INT, WORD, U, kernel, mix, read, written
from netmfg_ros.learning.draws import GOLDEN

_LANES = 4
"""Robots replayed in turn. One robot's updates wait on each other; four fill the processor."""


@kernel(
    written(FLOAT, 2), read(INT, 2), read(FLOAT, 2), read(INT, 2), read(WORD, 1), INT, FLOAT, FLOAT
)  # type: ignore[untyped-decorator]
def replay(
    q: Any, pairs: Any, rewards: Any, next_pairs: Any, keys: Any,
    passes: int, rate: float, discount: float,
) -> None:  # fmt: skip
    """The compiled version of `td.replay`. A transition is one word: its slot and its two pairs."""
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
                order[slot] = U(slot << 40 | ahead << 20 | pair)
            for i in range(half):
                counters[i * _LANES + lane] = keys[robot] + U(i + 1) * GOLDEN
        for number in range(passes):
            jump = U(number * half) * GOLDEN
            second = partners[half * _LANES :]
            for slot in range(half * _LANES):
                word = mix(counters[slot] + jump)
                left = np.uint32(samples - slot // _LANES)
                low = U(np.uint32(word)) * U(left) >> U(32)
                high = (word >> U(32)) * U(np.uint32(left - half)) >> U(32)
                partners[slot] = U(slot) + low * U(_LANES)
                second[slot] = U(slot + half * _LANES) + high * U(_LANES)
            for slot in range(samples * _LANES):
                other = partners[slot]
                word = order[other]
                order[other] = order[slot]
                order[slot] = word
                at = word & U(0xFFFFF)
                old = table[at]
                following = table[(word >> U(20)) & U(0xFFFFF)]
                table[at] = old - rate * (old - paid[word >> U(40)] - discount * following)
        for lane in range(min(_LANES, robots - first)):
            q[first + lane] = table[lane * size : (lane + 1) * size]


_WIDTH = 32
"""Robots evaluated side by side in vector registers."""


@kernel(
    written(FLOAT, 2),
    read(FLOAT, 3),
    read(FLOAT, 3),
    read(FLOAT, 4),
    read(INT, 2),
    read(INT, 1),
    FLOAT,
    INT,
)  # type: ignore[untyped-decorator]
def state_values(
    result: Any, policy: Any, rewards: Any, moves: Any, next_cell: Any, order: Any,
    discount: float, sweeps: int,
) -> None:  # fmt: skip
    """The compiled version of `values.state_values`."""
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
                    chance = 0.0 if len(moves) else policy[robot, s, move]
                    if len(moves):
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
                c = U(cell)
                e, n = U(next_cell[c, 1]), U(next_cell[c, 2])
                w, d = U(next_cell[c, 3]), U(next_cell[c, 4])
                for i in range(width):
                    fresh[i] = terms[c, 0, i] + (
                        (terms[c, 1, i] * values[e, i] + terms[c, 2, i] * values[n, i])
                        + (terms[c, 3, i] * values[w, i] + terms[c, 4, i] * values[d, i])
                    )
                for i in range(width):
                    values[c, i] = fresh[i]
        result[first : first + lanes] = values[:, :lanes].T


@kernel(written(FLOAT, 2))  # type: ignore[untyped-decorator]
def project_to_simplex(points: Any) -> None:
    """The compiled version of `mirror_ascent.project_to_simplex`, in place, for five actions."""
    for row in range(len(points)):
        a, b, c, d, e = (
            points[row, 0],
            points[row, 1],
            points[row, 2],
            points[row, 3],
            points[row, 4],
        )
        # A sorting network, after which a is the largest.
        a, b, d, e = max(a, b), min(a, b), max(d, e), min(d, e)
        c, e = max(c, e), min(c, e)
        c, d, b, e = max(c, d), min(c, d), max(b, e), min(b, e)
        a, d = max(a, d), min(a, d)
        a, c, b, d = max(a, c), min(a, c), max(b, d), min(b, d)
        b, c = max(b, c), min(b, c)
        two = -1.0 + (b - a)
        three = two + (c - a)
        four = three + (d - a)
        threshold = max(max(max(-1.0, two / 2), three / 3), max(four / 4, (four + (e - a)) / 5))
        for action in range(5):
            points[row, action] = max(points[row, action] - a - threshold, 0.0)


@kernel(written(INT, 1), read(WORD, 2, "C"))  # type: ignore[untyped-decorator]
def first_alike(result: Any, rows: Any) -> None:
    """Find for each row the first that equals it, with a hash table."""
    table = np.full(2 * len(rows) + 1, -1)
    salts = np.array([mix(U(column + 1) * GOLDEN) for column in range(rows.shape[1])])
    for row in range(len(rows)):
        digest = U(0)
        for column in range(rows.shape[1]):
            word = rows[row, column]
            digest += (word ^ word >> U(32)) * salts[column]
        slot = np.int64(mix(digest) % U(len(table)))
        while table[slot] >= 0:
            other, differences = table[slot], U(0)
            for column in range(rows.shape[1]):
                differences |= rows[row, column] ^ rows[other, column]
            if not differences:
                break
            slot = (slot + 1) % len(table)
        if table[slot] < 0:
            table[slot] = row
        result[row] = table[slot]
