"""The tables of docs/safety.md: fleets of six with each fault, and healthy fleets.

Name parts to run only those: faults, healthy, reverse.
"""

import itertools
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))

from motion.staging import CASES, healthy_run, staged_run

SEEDS = range(20)


def faults():
    print("| Fault | Named | Right cause | Contacts | Furthest outside | Least gap | Driven on |")
    print("| --- " * 7 + "|")
    for name, case in CASES.items():
        trials = [(name, where, seed, "mujoco") for where in ("corner", "crowd") for seed in SEEDS]
        runs = list(POOL.map(staged_run, *zip(*trials, strict=True)))
        print(
            f"| {name} | {case.cause} | {sum(run.named for run in runs)} of {len(runs)} "
            f"| {sum(run.contacts for run in runs)} | {max(run.outside for run in runs):.3f} m "
            f"| {min(run.gap for run in runs):.3f} m | {max(run.driven for run in runs):.2f} m |",
            flush=True,
        )


def healthy():
    """Each run has its own mix of flaws, and is timed against the same run without the checks."""
    trials = list(itertools.product(("kinematic", "mujoco"), (3, 6, 9, 12), range(5)))
    checked = list(POOL.map(healthy_run, *zip(*trials, strict=True)))
    plain = list(POOL.map(healthy_run, *zip(*trials, strict=True), [False] * len(trials)))
    ratios = [a.seconds / b.seconds for a, b in zip(checked, plain, strict=True)]
    print(
        f"{len(trials)} healthy runs: {sum(len(run.stops) for run in checked)} stops, "
        f"{sum(run.contacts for run in checked)} contacts "
        f"({sum(run.contacts for run in plain)} without the checks). Driving takes "
        f"{np.median(ratios):.2f} times as long as without them, "
        f"from {min(ratios):.2f} to {max(ratios):.2f}."
    )


def reverse():
    trials = [("mujoco", 6, seed, True, able) for able in (False, True) for seed in range(10)]
    runs = list(POOL.map(healthy_run, *zip(*trials, strict=True)))
    ratios = [a.seconds / b.seconds for a, b in zip(runs[:10], runs[10:], strict=True)]
    print(
        f"Bases that cannot reverse take {np.median(ratios):.2f} times as long, at most "
        f"{max(ratios):.2f}, with {sum(run.contacts for run in runs)} contacts."
    )


if __name__ == "__main__":
    with ProcessPoolExecutor() as POOL:
        for part in sys.argv[1:] or ["faults", "healthy", "reverse"]:
            globals()[part]()
