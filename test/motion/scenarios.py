"""Crowd scenarios for the tests. Run this file to sweep them over many seeds."""

import argparse
import itertools
import math
import random
from collections.abc import Callable

import numpy as np
from support.lab import Lab

from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.places import least_cell_size

FAULTS = ("stopped", "crashed", "cut_off", "blind")
KINDS = ("differential", "holonomic", "mixed")
#: The starting cells, then each tick's goal cells.
Script = list[list[int]]


def make_fleet(cells, *, kind="differential", side=3, seed=0, bodies=None, **options):
    """Start robots near their places, facing anywhere, in the smallest cells allowed."""
    bodies = bodies or [
        Body(holonomic=kind == "holonomic" or (kind == "mixed" and robot % 2 == 1))
        for robot in range(len(cells))
    ]
    arena = Arena(width=side, height=side, cell_size=least_cell_size(bodies))
    draw = random.Random(seed).uniform
    starts = [
        pose._replace(
            x=pose.x + draw(-0.02, 0.02),
            y=pose.y + draw(-0.02, 0.02),
            heading=draw(-math.pi, math.pi),
        )
        for pose in Fleet.in_cells(arena, bodies, cells).starts
    ]
    return Lab(Fleet(arena, bodies, starts), seed=seed, **options)


def adjacent(cell, side):
    y, x = divmod(cell, side)
    steps = ((x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1))
    return [j * side + i for i, j in steps if 0 <= i < side and 0 <= j < side]


def random_walk(robots, side, rng):
    script = [[rng.randrange(side * side) for _ in range(robots)]]
    for _ in range(10):
        script.append([rng.choice([cell, *adjacent(cell, side)]) for cell in script[-1]])
    return script


def gather(robots, side, rng, target):
    def distance(cell):
        return abs(cell % side - target % side) + abs(cell // side - target // side)

    script = [[rng.randrange(side * side) for _ in range(robots)]]
    while set(script[-1]) != {target}:
        options = ([cell, *rng.sample(adjacent(cell, side), 2)] for cell in script[-1])
        script.append([min(cells, key=distance) for cells in options])
    return script


def gather_in_corner(robots, side, rng):
    return gather(robots, side, rng, rng.choice([0, side - 1, side * (side - 1), side * side - 1]))


def gather_in_centre(robots, side, rng):
    return gather(robots, side, rng, side + 1)


def move_together(robots, side, rng):
    script = [[rng.randrange(side * side)] * robots]
    for _ in range(6):
        script.append([rng.choice(adjacent(script[-1][0], side))] * robots)
    return script


def leave_full_cell(robots, side, rng):
    home = rng.choice([0, 1, side + 1])
    script = [[home] * robots]
    for robot in rng.sample(range(robots), 3):
        goals = [home] * robots
        goals[robot] = rng.choice(adjacent(home, side))
        script += [goals, [home] * robots]
    return script


def cross_full_cell(robots, side, rng):
    home, step = rng.choice([(1, 1), (side, side), (side + 1, 1), (side + 1, side)])
    walker = rng.randrange(robots)
    return [
        [home + offset * step if robot == walker else home for robot in range(robots)]
        for offset in (-1, 0, 1, 0, -1)
    ]


def swap_crowds(robots, side, rng):
    one = rng.randrange(side * side)
    other = rng.choice(adjacent(one, side))
    crowd = rng.sample(range(robots), robots // 2)
    there = [one if robot in crowd else other for robot in range(robots)]
    back = [other if robot in crowd else one for robot in range(robots)]
    return [there, back, there, back, there]


SCENARIOS: dict[str, Callable[[int, int, random.Random], Script]] = {
    scenario.__name__: scenario
    for scenario in (
        random_walk,
        gather_in_corner,
        gather_in_centre,
        move_together,
        leave_full_cell,
        cross_full_cell,
        swap_crowds,
    )
}


def play(name, robots, kind, side, seed, **options):
    """Run a scenario. Return the simulated, each tick's seconds, and how many goals were missed."""
    start, *ticks = SCENARIOS[name](robots, side, random.Random(seed))
    options.setdefault("move_timeout", 30.0 if robots <= 6 else 90.0)
    simulated = make_fleet(start, kind=kind, side=side, seed=seed, **options)
    seconds, missed = [], 0
    for goals in ticks:
        began = simulated.time
        missed += int((simulated.drive(goals) != goals).sum())
        seconds.append(simulated.time - began)
    return simulated, seconds, missed


def stage(simulated, fault, robot):
    {
        "stopped": simulated.hold,
        "crashed": simulated.crash,
        "cut_off": simulated.cut_off.add,
        "blind": simulated.blind,
    }[fault](robot)


def play_fault(fault, robots, moving, seed):
    """Fail one robot of a crowd that shuttles between two cells.

    Return the simulated, and whether any other robot ever missed its cell.
    """
    rng = random.Random(seed)
    home, victim = rng.choice([0, 1, 4]), seed % robots
    away = rng.choice(adjacent(home, 3))
    simulated = make_fleet([home] * robots, kind=rng.choice(KINDS), seed=seed)
    simulated.drive([home] * robots)
    settle(simulated)
    if moving:
        simulated.set_goals([away] * robots)
        simulated.wait(rng.uniform(0.1, 4.0))
    stage(simulated, fault, victim)
    for cell in (away, home, away):
        simulated.set_goals([cell] * robots)
        for _ in range(900):
            simulated.step()
            if all(s.arrived for robot, s in enumerate(simulated.statuses) if robot != victim):
                break
        else:
            return simulated, True
    return simulated, False


def settle(simulated, limit=60.0):
    """Return the seconds until nobody has moved or meant to for 2 s, or infinity after `limit`."""
    began = moved = simulated.time
    while simulated.time - moved < 2.0:
        if moved - began > limit:
            return math.inf
        simulated.step()
        rolling = any(any(simulated.bases.velocity(robot)) for robot in simulated.floor.robots)
        if rolling or any(each._announced is not None for each in simulated.controllers):
            moved = simulated.time
    return moved - began


def wall_gap(simulated):
    """Return the least true distance from any body to the arena's edge."""
    box, paths = simulated.fleet.arena.bounds, simulated.paths
    x, y = paths[..., 0], paths[..., 1]
    depth = np.minimum.reduce([x - box.left, box.right - x, y - box.bottom, box.top - y])
    return float((depth - [body.radius for body in simulated.fleet.bodies]).min())


def sweep(seeds):
    print("robots scenario runs least_distance wall_gap timeouts missed mean_s max_s settle_s")
    for robots, name in itertools.product((6, 12), SCENARIOS):
        rows, seconds = [], []
        for index, (kind, side, seed) in enumerate(itertools.product(KINDS, (3, 4), seeds)):
            simulated, ticks, missed = play(name, robots, kind, side, 1000 * seed + index)
            rest = settle(simulated)
            rows.append(
                (simulated.least_distance, wall_gap(simulated), simulated.timeouts, missed, rest)
            )
            seconds += ticks
        distance, wall, timeouts, misses, rests = zip(*rows, strict=True)
        print(
            f"{robots:2} {name:16} {len(rows)} {min(distance):.3f} {min(wall):.3f} {sum(timeouts)} "
            f"{sum(misses)} {np.mean(seconds):.1f} {max(seconds):.1f} {max(rests):.1f}",
            flush=True,
        )


def sweep_faults(seeds):
    print("robots fault moving runs least_distance runs_with_a_miss")
    for robots, moving, fault in itertools.product((6, 12), (False, True), FAULTS):
        runs = [play_fault(fault, robots, moving, seed) for seed in seeds]
        distance = min(simulated.least_distance for simulated, _ in runs)
        misses = sum(missed for _, missed in runs)
        print(f"{robots:2} {fault:9} {moving!s:5} {len(runs)} {distance:.3f} {misses}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10, help="runs per fleet, grid and scenario")
    parser.add_argument("--faults", action="store_true", help="fail one robot in each run")
    arguments = parser.parse_args()
    (sweep_faults if arguments.faults else sweep)(range(arguments.seeds))
