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
_DESCENT_STEPS, _DESCENT_RATE = 1500, 0.5


def mirror_descent(settings):
    """Return the policy of online mirror descent (Perolat and others, 2021), with the model known.

    The swarm's spread follows the policy for a few steps after each update.
    """
    rules, robots, discount = (
        Simulation(settings).tasks.rules[0],
        settings.robots,
        settings.discount,
    )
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
        sums += _DESCENT_RATE * action_values(values, *model, discount=discount)[0]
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
    games, alone = list(games_of(str(parser.parse_args().file))), {"architecture": "independent"}
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:

        def final(column, given, policy=None):
            return np.array([row[column] for row in pool.map(partial(run, given, policy), SEEDS)])

        print("| Game | Within 0.03 | Median | Worst | Radius 0.3 | Independent |")
        for name, given, _ in (game for game in games if game[2]):
            gains = final("deviation_gain", given)
            others = given | {"radius": 0.3, "iterations": 40}, given | alone | {"iterations": 27}
            figures = [np.median(gains), gains.max()]
            figures += [np.median(final("deviation_gain", other)) for other in others]
            entries = [f"`{name}`", f"{(gains <= 0.03).sum()}", *(f"{x:.3f}" for x in figures)]
            print("|", " | ".join(entries), "|", flush=True)
        print("\n| Game | Regret | Mirror descent | Independent |")
        for name, given, _ in (game for game in games if not game[2]):
            policy = mirror_descent(load_settings(**given))
            rivals = (given, None), (given, policy), (given | alone | {"iterations": 27}, None)
            figures = (f"{np.median(final('regret', *rival)):.3f}" for rival in rivals)
            print(f"| `{name}` |", " | ".join(figures), "|", flush=True)


if __name__ == "__main__":
    main()
