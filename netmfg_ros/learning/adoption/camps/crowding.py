"""How a cell's pay changes with its head count: the slope of ln(pay) against ln(heads)."""

from typing import NamedTuple

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints

PRIOR_SLOPE = -0.5
"""The slope before any is known. Under it robots drift to better cells, but not all to one."""
STEEPEST = 4.0
_OFFSET = 1 / 32
"""The part of the swarm that is added to a head count. Without it, a slope from large camps
would say that a second robot costs the first a lot."""
_FLATTENING = 0.5
"""The least that is left of a slope after one measurement. The common one at most doubles."""
_DOUBT = 1000.0
"""How much a change of pay that no head count explains draws all slopes to the common one."""
_LEAST_SHIFT = 0.15
"""The least change of ln(heads) that can show whether company pays."""


class Fit(NamedTuple):
    """`unexplained` is the part of the robots whose pay went against what heads would explain."""

    slopes: Floats
    unexplained: float


def known_slopes(slopes: Floats) -> Floats:
    return np.where(np.isnan(slopes), PRIOR_SLOPE, slopes)


class Crowding:
    """The scale of head counts in a swarm of so many `robots`."""

    def __init__(self, robots: int) -> None:
        self._offset = round(_OFFSET * robots)

    def shift(self, before: Ints, now: Ints) -> Floats:
        """Return how far the head count has moved, on the scale of slopes. None counts as one."""
        return np.asarray(
            np.log((np.maximum(now, 1) + self._offset) / (np.maximum(before, 1) + self._offset))
        )

    def shifted(self, heads: Ints, by: Floats) -> Floats:
        """The inverse of `shift`."""
        return np.asarray((heads + self._offset) * np.exp(by) - self._offset, np.float64)

    def expected_pay(self, pay: Floats, heads: Ints, slopes: Floats, then: Ints) -> Floats:
        """Return what cells that paid `pay` to so many `heads` would pay with `then` robots."""
        return pay * np.exp(slopes * self.shift(heads, then))

    def refitted(self, slopes: Floats, before: Ints, now: Ints, change: Floats) -> Fit:
        """Fit cells whose heads went from `before` to `now`, and whose ln(pay) rose by `change`.

        If each cell's pay follows its own heads, it gets its own secant. If not, pay depends on
        other cells or is noisy, and secants mislead. Then all get one slope, the inverse of
        Barzilai and Borwein's short step, which damps a game that goes round in circles.
        """
        moved = self.shift(before, now)
        weights = np.minimum(before, now) - 1 + 1e-9  # a lone robot counts only if all are lone
        weights /= weights.sum()
        together = change * moved
        trend, spread = float(weights @ together), float(weights @ moved**2)
        company = trend > 0 if spread > _LEAST_SHIFT**2 else bool(weights @ slopes > 0)
        contrary = (change != 0) & (together <= 0 if company else together >= 0)
        steepest = max(float(weights @ np.abs(slopes)) / _FLATTENING, -PRIOR_SLOPE)
        damping = min(float(weights @ change**2) / (abs(trend) + 1e-18), steepest)
        common = trend / (spread + 1e-18) if company else -damping
        doubt = _DOUBT * (weights @ (change**2 * contrary)) / (common**2 + 1e-18)
        fitted = (together + doubt * common + 1e-9 * slopes) / (moved**2 + doubt + 1e-9)
        steepness = np.maximum(np.abs(fitted), _FLATTENING * np.abs(slopes))
        fitted = np.where(company & (fitted > 0), fitted, -steepness)
        return Fit(fitted.clip(-STEEPEST, STEEPEST), float(weights @ contrary))
