"""Checks the exact exploitability against MFGLib. Needs `pip install mfglib`, which brings PyTorch.

MFGLib's games have a finite horizon and no discount, so the reward at time t is scaled by γ^t
and the horizon is long enough for γ^T to vanish. The crowd is frozen at the run's μ̄. Rewards and
moves are written out here from the games' definitions, and not taken from the package.
"""

import math
import sys

import mfglib.alg  # noqa: F401  MFGLib 0.3 cannot import `scoring` first
import torch
from mfglib.env import Environment
from mfglib.scoring import exploitability_score

from netmfg_ros import load_settings, simulate

HORIZON, SIDE = 250, 8
torch.set_default_dtype(torch.float64)


def frozen_game(settings, share):
    n, cells = settings.robots, SIDE * SIDE
    floored = share.clamp(min=1 / n)
    if settings.game == "cluster":
        paid = 1 + floored.log() / math.log(n)
    else:
        corners = torch.zeros(cells)
        corners[[0, SIDE - 1, cells - SIDE, cells - 1]] = 1
        paid = corners * (floored > 1 / n) * (1 + floored) / 2
    moves = torch.zeros(cells, cells, 5)  # next cell, cell, action
    for cell in range(cells):
        y, x = divmod(cell, SIDE)
        for action, (i, j) in enumerate([(x, y), (x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1)]):
            moves[j * SIDE + i if 0 <= i < SIDE and 0 <= j < SIDE else cell, cell, action] = 1
    return Environment(
        T=HORIZON,
        S=(cells,),
        A=(5,),
        mu0=share,
        r_max=1.0,
        reward_fn=lambda _env, t, _crowd: settings.discount**t * paid[:, None].repeat(1, 5),
        transition_fn=lambda *_: moves,
    )


def main():
    worst = 0.0
    for game in ("cluster", "target"):
        for config, iterations in (("paper", 30), ("fast", 1), ("fast", 10)):
            settings = load_settings(
                config, game=game, robots=30, radius=0.2, iterations=iterations
            )
            result = simulate(settings)
            environment = frozen_game(settings, torch.tensor(result.distribution))
            policies = [torch.tensor(p).repeat(HORIZON + 1, 1, 1) for p in result.policies]
            theirs = math.fsum(exploitability_score(environment, policies)) / len(policies)
            ours = result.metrics["exploitability"][-1]
            worst = max(worst, abs(ours - theirs))
            print(
                f"{game}, {config}, {iterations} iterations: ours {ours:.9f}, MFGLib {theirs:.9f}"
            )
    print(f"largest difference {worst:.1e}")
    sys.exit(int(worst > 1e-6))


if __name__ == "__main__":
    main()
