"""What the page needs to replay the floor of a run on wheels."""

import math

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.storage.paths import PERIOD, Paths

_LONGEST_VOID = 10.0
"""Seconds without any robot that are still played, unlike the night before a run is resumed."""


def floor_replay(paths: Paths | None) -> dict[str, object] | None:
    """Return the floor in whole numbers: frames from 0, millimetres and hundredths of a radian.

    A robot's `points` are [frame, x, y, heading], with None for a heading that was not kept.
    `steps` are [frame, the swarm's step], and `skips` are [frame, frames left out before it].
    """
    if not paths or not (tracks := paths.tracks()):
        return None
    began = min(track[0, 0] for track in tracks.values())
    voids = _voids(list(tracks.values()), max(_LONGEST_VOID, paths.period))

    def frames(times: Floats) -> list[int]:
        played = times - began
        for start, end in voids:
            played -= np.clip(times - start, 0, end - start - paths.period)
        return [round(time / paths.period) for time in played.tolist()]

    robots = [
        {
            "number": robot,
            "radius": 1000 * paths.radii[robot] if 0 <= robot < len(paths.radii) else None,
            "points": [
                [frame, round(1000 * x), round(1000 * y), None if math.isnan(h) else round(100 * h)]
                for frame, (_, x, y, h) in zip(frames(track[:, 0]), track.tolist(), strict=True)
            ],
        }
        for robot, track in tracks.items()
    ]
    steps, arena = paths.steps(), paths.arena
    unknown = np.isnan(np.concatenate(list(tracks.values()))[:, 3])
    return {
        "cell": 1000 * arena.cell_size,
        "origin": [1000 * value for value in arena.origin],
        "period": paths.period,
        "thinned": paths.period > PERIOD,
        "bodies": "none" if unknown.all() else "some" if unknown.any() else "all",
        "last": frames(np.array([paths.end]))[0],
        "robots": robots,
        "steps": list(zip(frames(steps[:, 0]), map(int, steps[:, 1]), strict=True)),
        "skips": [
            (frames(np.array([end]))[0], round((end - start) / paths.period) - 1)
            for start, end in voids
        ],
    }


def _voids(tracks: list[Floats], least: float) -> list[tuple[float, float]]:
    """Return the stretches of over `least` seconds in which no robot was heard."""
    spans = []
    for track in tracks:
        waits = np.r_[(track[1:, 1:3] == track[:-1, 1:3]).all(axis=1), False]
        spans += np.c_[track[:, 0], np.where(waits, np.roll(track[:, 0], -1), track[:, 0])].tolist()
    voids, heard = [], math.inf
    for start, end in sorted(spans):
        if start - heard > least + PERIOD / 2:
            voids.append((heard, start))
        heard = end if math.isinf(heard) else max(heard, end)
    return voids
