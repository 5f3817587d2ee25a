"""The wheels' table of docs/capacity.md: time and distance until a drawing is formed on MuJoCo.

The planner is told the drawing. It matches robots to cells by the least sum of squared distances,
and moves them by TSWAP, on the same floor, with the same drivers and from the same starts.
"""

import argparse
import math
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import yaml
from floor_drawings import TUNED, UNSEEN, drawing
from scipy.optimize import linear_sum_assignment

from netmfg_ros import load_settings
from netmfg_ros.learning.accelerator import use_one_thread
from netmfg_ros.simulation.clearance import Clearance
from netmfg_ros.simulation.headless import simulation_of

SMALL = {"body_radius": 0.055, "max_speed": 0.2, "max_turn_rate": 3.6}, 0.27
BURGER = {"body_radius": 0.105, "max_speed": 0.22, "max_turn_rate": 2.84}, 0.42
FLEETS = {20: SMALL, 12: BURGER, 50: SMALL}
LIMIT = 900.0
_HELD = 20.0
"""Seconds for which every cell of the drawing must stay taken."""


class Finished(Exception):
    pass


class Progress:
    """Notes the time and the distance driven from which every robot has been on the drawing."""

    def __init__(self, floor, wanted):
        self.formed, self.driven = None, 0.0
        self._floor, self._wanted, self._places = floor, wanted, None
        floor.watchers.append(self._watch)

    def _watch(self):
        floor = self._floor
        places = np.array([floor.bases.true_pose(robot)[:2] for robot in floor.robots])
        if self._places is not None:
            self.driven += np.hypot(*(places - self._places).T).mean()
        self._places, cells = places, [floor.file.fleet.arena.cell_at(*at) for at in places]
        whole = self._wanted[cells].all() and len(set(cells)) == len(cells)
        self.formed = (self.formed or (floor.time, self.driven)) if whole else None
        if floor.time > (self.formed[0] + _HELD if self.formed else LIMIT):
            raise Finished


def plan(simulation, wanted):
    grid, routes, cells = simulation.tasks.grid, simulation.learner.batch.routes, simulation.cells
    goals = np.flatnonzero(wanted)
    goals = goals[linear_sum_assignment(routes.distances(goals)[:, cells].T ** 2)[1]]
    for tick in range(simulation.schedule.ticks):
        at = {cell: robot for robot, cell in enumerate(cells.tolist())}
        for robot in np.argsort(-routes.apart(cells, goals)).tolist():
            mover = robot
            while cells[mover] != goals[mover]:  # pass the goal on to whoever is in the way
                around = grid.next_cell[cells[mover]]
                other = at.get(around[routes.apart(around, goals[[mover] * 5]).argmin()])
                if other is None:
                    break
                pair, swapped = [mover, other], [other, mover]
                kept, traded = (routes.apart(cells[pair], goals[n]) ** 2 for n in (pair, swapped))
                if traded.sum() >= kept.sum():
                    break
                goals[pair], mover = goals[swapped], other
        steps = routes.distances(goals)[np.arange(len(cells))[:, None], grid.next_cell[cells]]
        _, cells = simulation.world.step(tick, cells, steps.argmin(axis=1))


def run(robots, given, told, case):
    name, seed = case
    settings, (body, cell_size) = drawing(name, robots) | given, FLEETS[robots]
    arena = {"width": settings.pop("grid_width"), "height": settings.pop("grid_height")}
    fleet = {"arena": arena | {"cell_size": cell_size}, "settings": settings, "defaults": body}
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "fleet.yaml"
        path.write_text(yaml.safe_dump(fleet | {"simulation": {"engine": "mujoco"}}))
        simulation = simulation_of(load_settings(path, seed=seed, iterations=500))
    floor, wanted = simulation.wheels.floor, simulation.tasks.rules[0].wanted > 0
    progress, clearance = Progress(floor, wanted), Clearance(floor)
    try:
        while True:
            plan(simulation, wanted) if told else simulation.iterate()
    except Finished:
        kinds = [incident.kind for incident in floor.bus.incidents]
    counts = [kinds.count(kind) for kind in ("contact", "stop", "timeout")]
    return *(progress.formed or (math.inf, math.inf)), clearance.least_gap, *counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--robots", type=int, nargs="+", default=list(FLEETS))
    parser.add_argument("--seeds", type=int, default=10, help="which take the drawings in turn")
    parser.add_argument("--tuned", action="store_true", help="the drawings and seeds of tuning")
    parser.add_argument("--planner", action="store_true")
    parser.add_argument("--no-base-station", action="store_true")
    options = parser.parse_args()
    names = list(TUNED if options.tuned else UNSEEN)
    cases = [(names[n % len(names)], n + 1000 * options.tuned) for n in range(options.seeds)]
    given = {"base_station": not options.no_base_station}
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:
        for robots in options.robots:
            runs = list(pool.map(partial(run, robots, given, options.planner), cases))
            seconds, metres, gaps, *counts = np.array(runs).T
            print(
                f"{robots} robots: formed in {np.median(seconds):.0f} s (at most "
                f"{seconds.max():.0f}), {np.median(metres):.2f} m per robot, least gap "
                f"{gaps.min():.3f} m; contacts, stops and timeouts: {np.sum(counts, axis=1)}; "
                f"each: {seconds.round()}",
                flush=True,
            )


if __name__ == "__main__":
    main()
