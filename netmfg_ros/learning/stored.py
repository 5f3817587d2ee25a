"""Policies and checkpoints on disk."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from netmfg_ros.arrays import Floats, Ints
from netmfg_ros.errors import InputError
from netmfg_ros.files import load_arrays, save_arrays
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.mirror_ascent import total
from netmfg_ros.settings.schema import Settings, shared_values


def on_simplex(policies: Floats) -> bool:
    """Say whether every row is a probability vector. NaN is not."""
    if not (policies.min() >= 0 and policies.max() <= 1 + 1e-9):
        return False
    return bool(np.abs(total(policies) - 1).max() <= 1e-9)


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
    if not (policies.dtype.kind in "fiu" and len(policies) and on_simplex(policies)):
        raise InputError(f"{path}: its policies are not probabilities that sum to 1")
    return policies[robots % len(policies)]


def differences(ours: dict[str, Any], theirs: dict[str, Any]) -> str:
    """Describe where `theirs` departs from `ours`, or return nothing."""
    return ", ".join(
        f"{key} is {theirs[key]}, not {value}"
        for key, value in ours.items()
        if theirs.get(key, value) != value
    )


def save_checkpoint(path: Path, settings: Settings, state: dict[str, Any]) -> None:
    save_arrays(path, {"settings": json.dumps(shared_values(settings)), **state})


def load_checkpoint(path: Path, settings: Settings) -> dict[str, Any]:
    state = load_arrays(path, "settings", "iteration", "cells", "policy")
    if changed := differences(shared_values(settings), json.loads(str(state["settings"]))):
        raise InputError(f"{path}: this checkpoint is of a run in which {changed}")
    return state
