"""The values of σ that do not simply equal a return."""

import math

from netmfg_ros.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.settings.schema import MAX_ROBOTS, Settings


def priority(robots: Ints, updated: Bools, returns: Floats) -> Floats:
    """Rank robots by number, lowest first, within three tiers.

    Highest are those whose update succeeded and whose return is positive, which is whom the
    authors' published code adopts from. Next are the other successful ones, then the failed.
    """
    tier: Floats = 1.0 + updated + (updated & (returns > 0))
    return tier * MAX_ROBOTS - robots


def largest_reward(settings: Settings) -> float:
    """Return the most that one step can pay, entropy bonus included."""
    return 1 + settings.entropy * math.log(ACTIONS)


def largest_score(settings: Settings) -> float:
    """Return the largest σ that an honest robot can have. The least is 0."""
    if settings.score != "return":
        return 3.0 * MAX_ROBOTS if settings.score == "priority" else 1.0
    gamma = settings.discount
    return largest_reward(settings) * (1 - gamma**settings.evaluation_steps) / (1 - gamma)
