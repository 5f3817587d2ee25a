"""Whose policies the swarm's go back to, through adoption."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints

_MOST_TICKS = 500


def lineage(
    rounds: list[tuple[int, Ints, Ints]], robots: int, end: int, most: int
) -> tuple[Ints, Ints, Floats]:
    """Return ticks, the `most` origins that spread furthest, and their shares at the ticks.

    A robot is its own origin at first, and takes that of whoever it adopts from. `rounds` are
    (tick, robots, their sources). The shares are [origin, tick].
    """
    robots = max(robots, *(1 + int(each.max(initial=0)) for r in rounds for each in r[1:]))
    origins, stride = np.arange(robots), -(-len(rounds) // _MOST_TICKS)
    ticks, sizes = [0], [np.ones(robots, np.int32)]
    for number, (tick, adopters, sources) in enumerate(rounds, start=1):
        origins[adopters] = origins[sources]
        if number % stride == 0 or number == len(rounds):
            ticks.append(tick)
            sizes.append(np.bincount(origins, minlength=robots).astype(np.int32))
    shares = np.array([*sizes, sizes[-1]])
    largest = np.argsort(-(shares[-1] + shares.max(axis=0)), kind="stable")[:most]
    largest = largest[shares[:, largest].max(axis=0) > 1]
    return np.array([*ticks, max(end, ticks[-1] + 1)]), largest, shares[:, largest].T / robots
