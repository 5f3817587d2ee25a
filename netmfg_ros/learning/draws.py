"""Random numbers that are a function of (seed, purpose, robot, time) and nothing else.

Each robot's stream is SplitMix64 (Steele, Lea and Flood, 2014), which can jump to any time.
"""

from bisect import bisect_right
from enum import IntEnum
from itertools import accumulate
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints, Words

GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST = np.uint64(0xBF58476D1CE4E5B9)
_SECOND = np.uint64(0x94D049BB133111EB)
_30, _27, _31, _11 = np.uint64(30), np.uint64(27), np.uint64(31), np.uint64(11)


class Purpose(IntEnum):
    """What a draw is for. Renumbering these would change every seeded result."""

    START = 1
    ACTION = 2
    MOVE = 3
    SHUFFLE = 4
    FAILURE = 5
    SCORE = 6
    ADOPT = 7
    SCOUT = 8
    WAYPOINT = 9
    DEVIATION = 10
    TIP = 11
    LIE = 12
    LOSS = 13
    RELAY = 14
    PACE = 15
    PRIORITY = 16
    SIDESTEP = 17
    SAMPLE = 18
    NOISE = 19
    BIAS = 20
    FALSE_REPORT = 21


def mix(word: Any) -> Any:
    """Scramble 64-bit words. Written so that Numba can compile it for scalars too."""
    word = (word ^ (word >> _30)) * _FIRST
    word = (word ^ (word >> _27)) * _SECOND
    return word ^ (word >> _31)


def to_unit(word: Any) -> Any:
    """Map 64-bit words to [0, 1)."""
    return (word >> _11) * 2.0**-53


def words(keys: Words, time: int | Ints) -> Words:
    """Return the word at `time` of each stream. Arrays broadcast."""
    return mix(keys + (np.array(time, ndmin=1) + 1).astype(np.uint64) * GOLDEN)  # type: ignore[no-any-return]


def streams(seed: int, purpose: Purpose, robots: Ints) -> Words:
    """Return the key of each robot's stream for one purpose."""
    return words(words(mix(np.array([seed], dtype=np.uint64)), int(purpose)), robots)


def uniform(keys: Words, time: int | Ints) -> Floats:
    return to_unit(words(keys, time))  # type: ignore[no-any-return]


def pick(chances: Floats, draws: Floats) -> Ints:
    """Choose a column in each row of `chances` [n, option], given uniform `draws` [n]."""
    if len(draws) == 1:  # the same sums, without NumPy's cost per call
        return np.array([bisect_right(list(accumulate(chances[0].tolist()[:-1])), draws.item())])
    return (chances[:, :-1].cumsum(axis=1) <= draws[:, None]).sum(axis=1)  # type: ignore[no-any-return]
