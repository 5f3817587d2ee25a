"""The tables of docs/sensors.md, over seeds 0 to 9.

With a file, it runs `cover` and `source` on a survey of radio signals: a CSV with x and y in
metres, and then a column of dBm for each transmitter. With --wheels, it drives on MuJoCo.
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import yaml

from netmfg_ros import load_settings
from netmfg_ros.analysis.metrics import misplaced_share
from netmfg_ros.learning.accelerator import use_one_thread
from netmfg_ros.simulation.headless import simulation_of

SEEDS, BEFORE, AFTER = range(10), 20, 15
ROBOTS = {"cover": 250, "source": 20}
SECONDS = 600


def write_field(path, x, y, values):
    rows = np.column_stack([x, y, values])
    np.savetxt(path, rows, "%g", ",", header="x,y,value", comments="")
    return str(path)


def surveyed_fields(survey, folder):
    """Return a field for each transmitter, on cells of 1 m, with -65 to -45 dBm as 0 to 1."""
    table = np.genfromtxt(survey, delimiter=",", skip_header=1)
    x, y = np.floor(table[:, :2]).T
    for number, signal in enumerate(table[:, 2:].T):
        heard, worth = ~np.isnan(signal), np.clip((signal + 65) / 20, 0, 1)
        yield write_field(Path(folder, f"{number}.csv"), x[heard], y[heard], worth[heard])


def on_the_grid(game, first, second, bias, seed):
    """Return how well the swarm does as each field's time ends."""
    tasks = [{"field": first, "iterations": BEFORE}, {"field": second, "iterations": AFTER}]
    given = {"game": game, "robots": ROBOTS[game], "grid_width": 9, "grid_height": 7}
    swarm = simulation_of(load_settings(**given, tasks=tasks, sensor_bias=bias, seed=seed))
    results = []
    for iterations, rules in zip((BEFORE, AFTER), swarm.tasks.rules, strict=True):
        spread = [swarm.iterate().summary.distribution for _ in range(iterations)][-1]
        read = spread @ rules.mean_readings / rules.mean_readings.max()
        results.append(misplaced_share(spread, rules.wanted) if game == "cover" else read)
    return results


def on_wheels(seed):
    """Return the part of the 20 brightest cells' light that 20 robots have, each minute."""
    y, x = np.divmod(np.arange(77), 11)
    lamps = np.random.default_rng(seed).uniform((0, 0, 1.5, 0.5), (10, 6, 3, 1), (3, 4))
    light = sum(top * np.exp(-((x - a) ** 2 + (y - b) ** 2) / r**2) for a, b, r, top in lamps)
    light = (0.9 * light / light.max()).round(3)
    with tempfile.TemporaryDirectory() as folder:
        field = write_field(Path(folder, "light.csv"), (x + 0.5) * 0.27, (y + 0.5) * 0.27, light)
        fleet = {
            "arena": {"width": 11, "height": 7, "cell_size": 0.27},
            "settings": {"game": "source", "robots": 20, "capacity": 1, "field": field},
            "defaults": {"body_radius": 0.055, "max_speed": 0.2, "max_turn_rate": 3.6},
            "simulation": {"engine": "mujoco"},
        }
        (path := Path(folder, "fleet.yaml")).write_text(yaml.safe_dump(fleet))
        swarm = simulation_of(load_settings(path, sensor_noise=0.1, seed=seed, iterations=500))
    floor, best, shares = swarm.wheels.floor, np.sort(light)[-20:].sum(), []

    def watch():
        if floor.time >= 60 * (len(shares) + 1):
            places = (floor.bases.true_pose(robot)[:2] for robot in floor.robots)
            shares.append(
                light[[floor.file.fleet.arena.cell_at(*at) for at in places]].sum() / best
            )
        if floor.time >= SECONDS:
            raise TimeoutError

    floor.watchers.append(watch)
    try:
        while True:
            swarm.iterate()
    except TimeoutError:
        return *shares, sum(each.kind == "contact" for each in floor.bus.incidents)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("survey", nargs="?", type=Path)
    parser.add_argument("--wheels", action="store_true")
    parser.add_argument("--bias", type=float, default=0.1)
    options = parser.parse_args()
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:
        if options.wheels:
            runs = np.array(list(pool.map(on_wheels, SEEDS)))
            print("Median by minute:", np.median(runs[:, :-1], axis=0).round(3))
            print("At the end:", runs[:, -2].round(3), "Contacts:", runs[:, -1].sum())
        with tempfile.TemporaryDirectory() as folder:
            fields = list(surveyed_fields(options.survey, folder)) if options.survey else []
            for game in ROBOTS if fields else ():
                pairs = zip(fields, np.roll(fields, -1).tolist(), strict=True)
                jobs = (partial(on_the_grid, game, *pair, options.bias) for pair in pairs)
                fresh, changed = np.transpose([np.median([*pool.map(j, SEEDS)], 0) for j in jobs])
                for name, row in (
                    ("from the start", fresh),
                    ("after a change", np.roll(changed, 1)),
                ):
                    print(f"| `{game}`, {name} |", " | ".join(f"{x:.3f}" for x in row), "|")


if __name__ == "__main__":
    main()
