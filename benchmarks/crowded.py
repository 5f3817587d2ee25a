"""The grid's table of docs/capacity.md: steps until one robot to a cell has formed a drawing."""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from floor_drawings import FLOORS, TUNED, UNSEEN, drawing

from netmfg_ros import load_settings
from netmfg_ros.learning.accelerator import use_one_thread
from netmfg_ros.simulation.headless import simulation_of

MODES = {
    "radius 1.0": {},
    "radius 0.3": {"radius": 0.3},
    "no base station": {"base_station": False},
    "no base station, radius 0.3, 30 % lost": {
        "base_station": False,
        "radius": 0.3,
        "message_loss": 0.3,
    },
}
ITERATIONS = {20: 12, 100: 16, 400: 36}
_SETTLED = 6
"""A run ends early after so many iterations in which nobody has moved."""


def run(given, seed):
    """Return the step from which at most one robot in twenty was ever off the drawing."""
    settings = load_settings("fast", **given, seed=seed)
    simulation, off, still = simulation_of(settings), [], 0
    wanted = simulation.tasks.rules[0].wanted > 0

    def watch(event):
        for cells in np.atleast_2d(event.cells) if hasattr(event, "cells") else ():
            assert len(set(cells.tolist())) == len(cells) or not settings.base_station
            off.append(np.mean(~wanted[cells]))

    while simulation.iteration < settings.iterations and still < _SETTLED:
        still = 0 if simulation.iterate(watch).activity.move_share else still + 1
    return math.inf if off[-1] > 0.05 else 1 + np.flatnonzero(np.array([1, *off]) > 0.05)[-1]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--robots", type=int, nargs="+", default=list(FLOORS))
    parser.add_argument("--modes", type=int, nargs="+", default=range(len(MODES)))
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--tuned", action="store_true", help="the drawings and seeds of tuning")
    options = parser.parse_args()
    seeds = np.arange(options.seeds) + 1000 * options.tuned
    modes = [list(MODES)[number] for number in options.modes]
    print("| Robots | Drawing |", " | ".join(modes), "|")
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:
        for robots in options.robots:
            for name in TUNED if options.tuned else UNSEEN:
                given = drawing(name, robots) | {"iterations": ITERATIONS[robots]}
                steps = [list(pool.map(partial(run, given | MODES[m]), seeds)) for m in modes]
                entries = (f"{np.median(each):.0f} ({max(each):.0f})" for each in steps)
                print(f"| {robots} | {name} |", " | ".join(entries), "|", flush=True)


if __name__ == "__main__":
    main()
