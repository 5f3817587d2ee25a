"""Policies on disk, for a run to start from."""

from pathlib import Path

import numpy as np

from netmfg_ros.common.arrays import ROUNDING, Floats, Ints
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.files import load_arrays
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.mirror_ascent import on_simplex
from netmfg_ros.settings.schema import Settings


def policy_file(settings: Settings) -> Path:
    path = Path(settings.initial_policy)
    return path / "policies.npz" if path.is_dir() else path


def initial_policies(settings: Settings, robots: Ints) -> Floats | None:
    """Return the policies that `initial_policy` gives these robots, reusing them in a cycle."""
    if not settings.initial_policy:
        return None
    path = policy_file(settings)
    stored = load_arrays(path, "policies")
    policies: Floats = stored["policies"]
    grid = [settings.grid_width, settings.grid_height]
    shape = (grid[0] * grid[1], ACTIONS)
    if policies.shape[1:] != shape or np.ravel(stored.get("grid", grid)).tolist() != grid:
        theirs = "x".join(map(str, np.ravel(stored.get("grid", "another"))))
        raise InputError(
            f"{path}: its policies were not learnt on a {grid[0]}x{grid[1]} grid, but on {theirs}"
        )
    usable = policies.dtype.kind in "fiu" and len(policies) > 0
    if usable and not on_simplex(policies := policies.astype(np.float64)):
        sums = policies.sum(axis=-1, keepdims=True)
        usable = np.abs(sums - 1).max() <= ROUNDING and on_simplex(policies := policies / sums)
    if not usable:
        raise InputError(f"{path}: its policies are not probabilities that sum to 1")
    return policies[robots % len(policies)]
