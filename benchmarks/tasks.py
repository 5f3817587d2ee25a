"""The tables of docs/learning.md: every game against every rival, on seeds 0 to 9.

Name parts to run only those: games, unseen, upsets, liars, large, wheels.
"""

import dataclasses
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from unseen_games import UNSEEN

from netmfg_ros import load_settings
from netmfg_ros.analysis.metrics import steps_to_place, steps_to_settle, summary_row
from netmfg_ros.learning.accelerator import use_one_thread
from netmfg_ros.simulation.swarm import Simulation

HERE, SEEDS = Path(__file__).parent, range(10)
RADII = {"radius 1.0": {}, "radius 0.2": {"radius": 0.2}}
LEARNERS = RADII | {
    "softmax, 1.0": {"adoption": "softmax"},
    "softmax, 0.2": {"adoption": "softmax", "radius": 0.2},
    "independent": {"architecture": "independent", "iterations": 40},
}
CHAINS = {"Metropolis": {"guidance": "metropolis"}, "feedback": {"guidance": "feedback"}}


def run(given, seed, *, deaths_at=None):
    settings = load_settings(**{"iterations": 30} | given, seed=seed)
    simulation, rows = Simulation(settings), []
    for iteration in range(settings.iterations):
        if iteration == deaths_at:
            state, left = simulation.state(), settings.robots // 2
            simulation = Simulation(dataclasses.replace(settings, robots=left))
            simulation.restore({k: v if k == "iteration" else v[:left] for k, v in state.items()})
        outcome = simulation.iterate()
        rows.append(summary_row(outcome.summary, outcome.activity, settings))
        if simulation.wheels:
            rows[-1]["minutes"] = simulation.wheels.floor.time / 60
    return rows


def runs(given, **options):
    return list(POOL.map(partial(run, given, **options), SEEDS))


def final(results, column):
    return np.median([np.mean([row[column] for row in rows[-5:]]) for rows in results])


def steps(results, after=0):
    """Return the median steps to get within 5 % for good, or else to reach 0.9."""
    goal = steps_to_settle if np.isnan(final(results, "misplaced_share")) else steps_to_place
    median = np.median([max((goal(rows) or np.inf) - after, 0) for rows in results])
    return f"{median:.0f}" if median < np.inf else ""


def cell(results):
    misplaced, moves = (100 * final(results, name) for name in ("misplaced_share", "move_share"))
    parts = [f"{final(results, 'mean_reward'):.3f}"]
    if not np.isnan(misplaced):
        parts.append(f"{misplaced:.1f} / {moves:.1f} %")
    return ", ".join(filter(None, [*parts, steps(results)]))


def line(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def heading(*cells):
    print()
    line(*cells)
    line(*["---"] * len(cells))


def compare(games):
    heading("Game", *LEARNERS, *CHAINS)
    for name, game in games.items():
        found = [runs(game | rival) for rival in LEARNERS.values()]
        if not np.isnan(final(found[0], "misplaced_share")):
            found += [runs(game | rival) for rival in CHAINS.values()]
        line(f"`{name}`", *map(cell, found), *[""] * (len(LEARNERS | CHAINS) - len(found)))


def games():
    own = ["BestSite", "Teams", "Beach", "Patrol", "Ring", "Heat", "Sites"]
    shipped = {name: {"game": name} for name in ("cluster", "target", "explore", "crowd")}
    compare(shipped | {name: {"game": f"{HERE}/games.py:{name}"} for name in own})


def unseen():
    file = HERE / "unseen_games.py"
    compare({g.__name__: g.settings() | {"game": f"{file}:{g.__name__}"} for g in UNSEEN})


def upsets():
    heading("At step 840", *RADII)
    common = {"robots": 240, "iterations": 45}
    for shape in ("ring", "depots"):
        found = (runs(common | r | {"shape": shape}, deaths_at=20) for r in RADII.values())
        line(f"half of `{shape}` dies", *(steps(each, 840) for each in found))
    for first, second in [("ring", "depots"), ("depots", "cross"), ("cluster", "ring")]:
        tasks = [
            {"game" if first == "cluster" else "shape": first, "iterations": 20},
            {"shape": second},
        ]
        found = (runs(common | r | {"tasks": tasks}) for r in RADII.values())
        line(f"`{first}` gives way to `{second}`", *(steps(each, 840) for each in found))


def liars():
    rules = RADII | {"softmax, 1.0": LEARNERS["softmax, 1.0"]}
    heading("Game", "Liars", *rules)
    for task in ({"game": "cluster"}, {"game": "target"}, {"shape": "ring"}, {"shape": "depots"}):
        for count, lie in [(1, "exaggerate"), (25, "exaggerate"), (10, "random"), (25, "collude")]:
            found = (runs(task | rule | {"liars": count, "lie": lie}) for rule in rules.values())
            line(f"`{next(iter(task.values()))}`", f"{count}, {lie}", *map(cell, found))


def large():
    size = {"grid_width": 32, "grid_height": 32, "iterations": 119}
    print(
        "\n`target` on 32x32 at radius 0.2:", cell(runs(size | {"game": "target", "radius": 0.2}))
    )


def wheels():
    minutes = []
    for rows in runs({"config": "arena", "shape": "six", "iterations": 12}):
        full = [row["minutes"] for row in rows if row["misplaced_share"] <= 0.05]
        minutes.append(f"{full[0]:.1f}" if full else "never")
    print("\nMinutes until six wheeled robots have filled six cells:", ", ".join(minutes))


if __name__ == "__main__":
    use_one_thread()
    with ProcessPoolExecutor() as POOL:
        for part in sys.argv[1:] or ["games", "unseen", "upsets", "liars", "large", "wheels"]:
            globals()[part]()
