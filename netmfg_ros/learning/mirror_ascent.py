"""Policy mirror ascent (the paper's PMA operator), solved exactly.

Policies and action values are [..., action].
"""

import numpy as np

from netmfg_ros.common.arrays import Floats
from netmfg_ros.learning import accelerator


def total(values: Floats) -> Floats:
    """Sum the last axis from left to right. For five entries this beats `sum` severalfold."""
    result = values[..., 0].copy()
    for column in range(1, values.shape[-1]):
        result += values[..., column]
    return result


def policy_entropy(policy: Floats) -> Floats:
    return -total(policy * np.log(np.maximum(policy, 1e-300)))


def entropy_bonus(policy: Floats, weight: float) -> Floats | None:
    """Return the paper's h, λ times the entropy, or None if λ is 0."""
    return weight * policy_entropy(policy) if weight else None


def on_simplex(policies: Floats) -> bool:
    """Say whether every row is a probability vector. NaN is not."""
    if not (policies.min() >= 0 and policies.max() <= 1 + 1e-9):
        return False
    return bool(np.abs(total(policies) - 1).max() <= 1e-9)


def mirror_ascent(policy: Floats, q: Floats, *, rate: float, entropy: float = 0.0) -> Floats:
    """Maximise <u, q> + λ H(u) - |u - π|² / 2η over the simplex.

    With no entropy term the maximiser is a Euclidean projection, so no solver is needed.
    """
    aim = policy + rate * q
    if rate * entropy < 1e-16:  # too little to move any probability by a rounding error
        return project_to_simplex(aim)
    return _entropic_projection(aim, rate * entropy)


def project_to_simplex(points: Floats) -> Floats:
    """Return the nearest probability vectors.

    They are max(x - θ, 0), where θ is the largest over k of (sum of the top k entries - 1) / k.
    """
    if points.ndim == 3 and points.shape[2] == 5 and (compiled := accelerator.kernels(len(points))):
        compiled.project_to_simplex((result := points.copy()).reshape(-1, 5))
        return result
    ranked = np.sort(points, axis=-1)
    top = ranked[..., -1]
    running, threshold = np.full_like(top, -1.0), np.full_like(top, -1.0)
    for count in range(2, points.shape[-1] + 1):
        running += ranked[..., -count] - top  # measured from the top, to keep precision
        np.maximum(threshold, running / count, out=threshold)
    return np.maximum(points - top[..., None] - threshold[..., None], 0.0)


def _entropic_projection(points: Floats, weight: float) -> Floats:
    """Solve u + c ln u = x - θ, with θ such that u sums to 1.

    Wright's ω gives u for any θ. The sum is convex and falling in θ, so Newton's method
    cannot overshoot from the left. Each row stops by itself, whatever else is in the batch.
    """
    from scipy.special import wrightomega  # 25 MB, which only entropy needs

    rows = points.reshape(-1, points.shape[-1])
    rows = rows - rows.max(axis=1, keepdims=True)
    threshold = np.full(len(rows), -1.0)
    result: Floats = np.empty_like(rows)
    unsettled = np.arange(len(rows))
    for _ in range(100):
        shifted = rows[unsettled] - threshold[unsettled, None]
        result[unsettled] = u = weight * wrightomega(shifted / weight - np.log(weight))
        excess = total(u) - 1
        threshold[unsettled] += excess / total(u / (u + weight))
        unsettled = unsettled[excess > 1e-13]
        if not len(unsettled):
            break
    result /= total(result)[:, None]
    return np.reshape(result, points.shape)
