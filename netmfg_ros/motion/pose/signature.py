"""A few turns on the spot that differ from robot to robot, and whose turns a pose shows."""

import math
from typing import NamedTuple

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import clamp
from netmfg_ros.motion.pose.commanded import CommandLog

TURN_RATE = 1.2
_SLOT = 0.4
_LAGS = np.arange(-0.3, 1.01, 0.05)
"""Another robot may have begun a little before this one."""
_PREFERENCE = 1.3
"""How much better another explanation must fit than the plain one."""


def signature(fleet: Fleet, robot: int) -> list[float]:
    """Return a turn rate per control step: left, and then left or right by each bit of `robot`."""
    body, period = fleet.bodies[robot], fleet.settings.period
    top, change = min(TURN_RATE, body.max_turn_rate), body.max_turn_acceleration * period
    steps = math.ceil(round(max(_SLOT / period, 2 * top / change, 2), 6))
    signs = [1, *(1 if robot >> bit & 1 else -1 for bit in range((len(fleet) - 1).bit_length()))]
    rates = [0.0]
    for wanted in [top * sign for sign in signs for _ in range(steps)] + [0.0] * steps:
        rates.append(clamp(wanted, rates[-1] - change, rates[-1] + change))
    return np.trim_zeros(rates)


class Match(NamedTuple):
    """The pose turned `gain` times as far as `robot` was told to, `lag` seconds later."""

    error: float
    robot: int
    gain: float
    lag: float


def best_match(
    fleet: Fleet, robot: int, log: CommandLog, began: float, times: Floats, headings: Floats
) -> Match | None:
    """Return whose turns explain `headings` at `times`, if any do.

    Those of `robot` are in its `log`. The others are taken to play their signatures from `began`.
    """
    turns, matches = np.diff(np.unwrap(headings)), []
    shown, period = times - _LAGS[:, None], fleet.settings.period
    for other in range(len(fleet)):
        if other == robot:
            turned = np.vectorize(log.turn_until)(shown)
        else:
            angles = np.cumsum([0.0, *signature(fleet, other)]) * period
            turned = np.interp(shown, began + period * np.arange(len(angles)), angles)
        told = np.diff(turned, axis=1)
        gains = (told * turns).sum(axis=1) / np.maximum((told * told).sum(axis=1), 1e-12)
        errors = ((turns - gains[:, None] * told) ** 2).sum(axis=1) + 1e-6
        errors[(other != robot) | (gains < 0)] *= _PREFERENCE
        errors[(other != robot) & (gains < 0)] = np.inf
        best = errors.argmin()
        matches.append(Match(errors[best], other, float(gains[best]), float(_LAGS[best])))
    match = min(matches)
    return match if match.error < 0.6 * (turns * turns).sum() and abs(match.gain) > 0.3 else None
