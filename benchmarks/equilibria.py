"""The tables of equilibria in docs/learning.md, over seeds 0 to 9.

It runs the games of unseen_rewards.py, or those of another file that you name.
"""

import argparse
import runpy
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from netmfg_ros import Game, load_settings
from netmfg_ros.analysis.metrics import measure
from netmfg_ros.learning.accelerator import use_one_thread
from netmfg_ros.learning.values import action_values, state_values
from netmfg_ros.simulation.swarm import Simulation

SEEDS = range(10)
_DESCENT_STEPS, _DESCENT_RATES = 1500, (0.01, 0.05, 0.5)


def mirror_descent(settings, rate):
    """Return the policy of online mirror descent (Perolat and others, 2021), with the model known.

    The swarm's spread follows the policy for a few steps after each update. The tables give
    the best of three rates.
    """
    rules = Simulation(settings).tasks.rules[0]
    robots, discount = settings.robots, settings.discount
    grid = rules.grid
    share, sums = grid.open / grid.open.sum(), np.zeros(grid.next_cell.shape)
    for _ in range(_DESCENT_STEPS):
        policy = np.exp(sums - sums.max(axis=1, keepdims=True))
        policy /= policy.sum(axis=1, keepdims=True)
        for _ in range(10):
            flows = np.einsum("s,sa,sam->sm", share, policy, moves := rules.moves(share, robots))
            share = np.bincount(grid.next_cell.ravel(), flows.ravel(), grid.cells)
        model = rules.rewards(share, robots)[None], moves[None], grid
        values = state_values(policy[None], *model, discount=discount, error=1e-6)
        sums += rate * action_values(values, *model, discount=discount)[0]
    return policy


def run(given, policy, seed):
    """Return the means of the last five iterations. A `policy` is played, and nothing is learnt."""
    settings = load_settings(**{"iterations": 20, "learn": policy is None} | given, seed=seed)
    simulation = Simulation(settings)
    if policy is not None:
        simulation.learner.policy[:] = policy
    for _ in range(settings.iterations - 5):
        simulation.iterate()
    rows = [measure(simulation.iterate(), simulation.tasks, settings) for _ in range(5)]
    return {name: np.mean([row[name] for row in rows]) for name in rows[0]}


def games_of(file):
    """Yield each game's name and settings, and whether robots in it can simply stand."""
    for name, kind in runpy.run_path(file).items():
        is_game = isinstance(kind, type) and issubclass(kind, Game)
        if is_game and kind is not Game and not kind.__subclasses__():
            given = getattr(kind, "SETTINGS", {}) | {"game": f"{file}:{name}"}
            rules = Simulation(load_settings(**given)).tasks.rules[0]
            paid = rules.rewards(rules.grid.open / rules.grid.open.sum(), 1000)
            yield name, given, rules.certain and (paid[:, 0] == paid.max(axis=1)).all()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default=Path(__file__).with_name("unseen_rewards.py"))
    games = list(games_of(str(parser.parse_args().file)))
    alone = {"architecture": "independent", "iterations": 27}  # as many steps
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:

        def runs(given, policy=None):
            return list(pool.map(partial(run, given, policy), SEEDS))

        def median(results, column):
            return np.median([row[column] for row in results])

        print("| Game | Within 0.03 | Median | Worst | Radius 0.3 | Independent | Regret |")
        for name, given, _ in (game for game in games if game[2]):
            own = runs(given)
            gains = np.array([row["deviation_gain"] for row in own])
            others = runs(given | {"radius": 0.3, "iterations": 40}), runs(given | alone)
            figures = [np.median(gains), gains.max()]
            figures += [*(median(each, "deviation_gain") for each in others), median(own, "regret")]
            entries = [f"`{name}`", f"{(gains <= 0.03).sum()}", *(f"{x:.3f}" for x in figures)]
            print("|", " | ".join(entries), "|", flush=True)
        print("\n| Game | Regret | Mirror descent | Independent |")
        for name, given, _ in (game for game in games if not game[2]):
            policies = pool.map(partial(mirror_descent, load_settings(**given)), _DESCENT_RATES)
            descent = min(median(runs(given, policy), "regret") for policy in policies)
            figures = median(runs(given), "regret"), descent, median(runs(given | alone), "regret")
            print(f"| `{name}` |", " | ".join(f"{x:.3f}" for x in figures), "|", flush=True)


if __name__ == "__main__":
    main()
