"""The crowding curve: how a cell's reward changes with its head count.

One curve serves all cells, up to a factor per cell. It is kept as the slope of ln(reward)
against ln(heads) in each band of head counts, with NaN where nothing has been measured.
"""

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints

EDGES = np.unique([2 ** np.arange(18), 3 * 2 ** np.arange(18) // 2])[:-1]
"""1, 2, 3, 4, 6, 8, 12, ..."""
BANDS = len(EDGES) - 1
STEEPEST = 4.0
_LOG_EDGES = np.log(EDGES)
_WIDTHS = np.diff(_LOG_EDGES)
_PRIOR_SLOPE = -0.5
"""The slope before any is known. Under it robots drift to better cells, but not all to one."""
_KNOWN_VARIANCE = 0.1
"""A measured band's share of a residual, against 1 for an unknown band."""
_OLD_SLOPE_WEIGHT = 0.5
"""The weight of a band's old slope, against up to 1 for each new measurement."""
_FULL_WEIGHT_CHANGE = 0.2
"""A change of ln(heads) from which a measurement has full weight."""
_SIGNIFICANT_SLOPE = 0.2
_MOST_RESIDUAL = 0.15
"""A change in ln(reward) that the curve does not explain, at an unchanged head count."""


def median_curve(curves: Floats) -> Floats:
    """Return the median of some robots' curves [robot, band], where a third of them know it."""
    known = np.count_nonzero(~np.isnan(curves), axis=0)
    middle = np.sort(curves, axis=0)[np.maximum(known - 1, 0) // 2, np.arange(BANDS)]
    return np.where(3 * known >= len(curves), middle, np.nan)


def completed(slopes: Floats) -> Floats:
    """Fill in unknown bands from their neighbours."""
    known = np.flatnonzero(~np.isnan(slopes))
    if not len(known):
        return np.full(BANDS, _PRIOR_SLOPE)
    return np.interp(np.arange(BANDS), known, slopes[known])


def largest_known(slopes: Floats) -> int:
    """Return the head count up to which the curve has been measured."""
    return int(EDGES[1 + np.flatnonzero(~np.isnan(slopes)).max(initial=-1)])


def _at_edges(slopes: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(completed(slopes) * _WIDTHS)])


def log_factors(slopes: Floats, heads: Ints) -> Floats:
    """Return ln(reward at `heads` / reward alone). No robot is taken as one."""
    return np.interp(np.log(np.maximum(heads, 1)), _LOG_EDGES, _at_edges(slopes))


class UnimodalCurve:
    """`log_factors` up to `most` heads, with the dips on both sides of its `peak` filled in."""

    def __init__(self, slopes: Floats, most: int) -> None:
        curve = _at_edges(slopes)[: 1 + np.searchsorted(EDGES, max(most, 2))]
        rising, falling = np.maximum.accumulate(curve), np.maximum.accumulate(curve[::-1])[::-1]
        self._curve = np.minimum(rising, falling)
        self.peak = int(EDGES[curve.argmax()])

    def __call__(self, heads: Ints) -> Floats:
        return np.interp(np.log(np.maximum(heads, 1)), _LOG_EDGES[: len(self._curve)], self._curve)


def unexplained(slopes: Floats, before: Ints, now: Ints, then: Floats, paid: Floats) -> Bools:
    """Say which cells went from paying `then` to `paid` for another reason than their heads."""
    factors = log_factors(slopes, np.stack([before, now]))
    change = np.log(paid + 1e-9) - np.log(then + 1e-9)
    shift = np.abs(np.log(np.maximum(now, 1) / np.maximum(before, 1)))
    measured = np.maximum(before, now) <= largest_known(slopes)
    allowed = _MOST_RESIDUAL + np.where(measured, 0.5, STEEPEST) * shift
    shared = np.minimum(before, now) > 1  # some games pay a lone robot nothing
    off = np.abs(change - factors[1] + factors[0]) > allowed
    return off & (shared | (before == now))  # type: ignore[no-any-return]


def refitted(slopes: Floats, before: Ints, now: Ints, change: Floats) -> Floats:
    """Return the curve after cells went from `before` to `now` heads, and ln(reward) by `change`.

    Each measurement proposes slopes for the bands that it spans, which would explain it. A band
    takes the weighted median of its proposals, so a few wrong ones do nothing.
    """
    low, high = np.log(np.minimum(before, now)), np.log(np.maximum(before, now))
    spans = np.minimum(high[:, None], _LOG_EDGES[1:]) - np.maximum(low[:, None], _LOG_EDGES[:-1])
    spans, rise = np.maximum(spans, 0.0), np.where(now > before, change, -change)
    unknown, old = np.isnan(slopes), completed(slopes)
    variance = np.where(unknown, 1.0, _KNOWN_VARIANCE)
    total_variance = (spans * variance).sum(axis=1)[:, None]
    weights = (
        spans
        * variance
        / total_variance
        * np.minimum((high - low) / _FULL_WEIGHT_CHANGE, 1.0)[:, None]
    )
    weights = np.vstack([weights, _OLD_SLOPE_WEIGHT * ~unknown])
    fitted = old
    for _ in range(2):
        residual = rise - (spans * fitted).sum(axis=1)
        proposals = np.vstack([fitted + residual[:, None] * variance / total_variance, old])
        fitted = _weighted_median(proposals, weights).clip(-STEEPEST, STEEPEST)
    # If a slope clearly changes sign, forget those that were not measured with it.
    flipped = (
        (fitted * old < 0)
        & (np.minimum(np.abs(fitted), np.abs(old)) > _SIGNIFICANT_SLOPE)
        & ~unknown
    )
    return np.where(weights[: -1 if flipped.any() else None].any(axis=0), fitted, np.nan)


def _weighted_median(values: Floats, weights: Floats) -> Floats:
    order, columns = values.argsort(axis=0, kind="stable"), np.arange(values.shape[1])
    running = weights[order, columns].cumsum(axis=0)
    return values[order[(running < running[-1] / 2).sum(axis=0), columns], columns]  # type: ignore[no-any-return]
