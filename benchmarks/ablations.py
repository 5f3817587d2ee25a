"""The table of docs/learning.md in which each piece of `camps` is taken out in turn."""

from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from equilibria import SEEDS, run

from netmfg_ros.learning.accelerator import use_one_thread
from netmfg_ros.learning.adoption.camps import cell_memory, crowding, routing, trust

GAMES, UNSEEN = (Path(__file__).with_name(name) for name in ("games.py", "unseen_rewards.py"))
NOISY = {"game": "cover", "field": "0.1 0.3 0.5 / 0.2 0.9 0.4", "grid_width": 3, "grid_height": 2}
TRIALS = {
    "`Fence`": ({"game": f"{GAMES}:Fence"}, "mean_reward"),
    "`Conveyor`": ({"game": f"{UNSEEN}:Conveyor", "robots": 150}, "mean_reward"),
    "`ring`, most updates fail": (
        {"shape": "ring", "update_failure": 0.9, "iterations": 10},
        "misplaced_share",
    ),
    "`Chase`": ({"game": f"{GAMES}:Chase"}, "deviation_gain"),
    "`cover`, noisy": (NOISY | {"robots": 60, "sensor_noise": 0.2}, "misplaced_share"),
    "`depots`, 10 broken, radius 0.2": (
        {"shape": "depots", "liars": 10, "lie": "random", "radius": 0.2},
        "misplaced_share",
    ),
}
_TEACHERS = routing.Routing.teachers


def _without_scores(self, rows, own, camps, believed, offers):
    return _TEACHERS(self, rows, own, camps, believed, replace(offers, scores=0 * offers.scores))


REMOVALS = {
    "nothing": (),
    "evaluation and mirror ascent": (routing, "mirror_ascent", lambda policy, _, rate: policy),
    "σ": (routing.Routing, "teachers", _without_scores),
    "adoption of policies": (routing.Routing, "teachers", lambda _, rows, *__: 0 * rows - 1),
    "the common slope": (crowding, "_DOUBT", 0.0),
    "averaging": (cell_memory, "_AVERAGED", 0.01),
    "trust": (trust.Trust, "follows", lambda _, rows, *__, **___: rows >= 0),
}


def run_without(piece, given, seed):
    with ExitStack() as stack:
        if REMOVALS[piece]:
            stack.enter_context(patch.object(*REMOVALS[piece]))
        return run(given, None, seed)


if __name__ == "__main__":
    print("| Taken out |", " | ".join(f"{n}: `{column}`" for n, (_, column) in TRIALS.items()), "|")
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:
        for piece in REMOVALS:
            figures = []
            for given, column in TRIALS.values():
                rows = pool.map(partial(run_without, piece, given), SEEDS)
                figures.append(f"{np.median([row[column] for row in rows]):.3f}")
            print(f"| {piece} |", " | ".join(figures), "|", flush=True)
