"""Ways for a robot to score its new policy (σ). The `score` setting chooses one."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.mirror_ascent import entropy_bonus
from netmfg_ros.settings.schema import MAX_ROBOTS, Settings


@dataclass(frozen=True)
class Trial:
    """A new policy on trial. `updated` [robot] says whose update succeeded."""

    batch: Batch
    iteration: int
    experience: Experience
    policy: Floats
    updated: Bools

    def returns(self, *, before_update: bool = False) -> Floats:
        """Return Σ γ^e (r + h) over the E evaluation steps, or over the E steps before them."""
        s, schedule = self.batch.settings, self.batch.schedule
        first = schedule.sampling - before_update * schedule.evaluation
        steps = range(max(first, 0), first + schedule.evaluation)
        bonus = entropy_bonus(self.policy, s.entropy)
        return self.experience.discounted_return(steps, s.discount, bonus)


def priority(robots: Ints, updated: Bools, returns: Floats) -> Floats:
    """Rank robots by number, lowest first, within three tiers.

    Highest are those whose update succeeded and whose return is positive, which is whom the
    authors' published code adopts from. Next are the other successful ones, then the failed.
    """
    tier: Floats = 1.0 + updated + (updated & (returns > 0))
    return tier * MAX_ROBOTS - robots


SCORES: dict[str, Callable[[Trial], Floats]] = {
    "return": Trial.returns,
    "priority": lambda trial: priority(trial.batch.robots, trial.updated, trial.returns()),
    "random": lambda trial: trial.batch.draw(Purpose.SCORE, trial.iteration),
}


def largest_reward(settings: Settings) -> float:
    """Return the most that one step can pay, entropy bonus included."""
    return 1 + settings.entropy * math.log(ACTIONS)


def largest_score(settings: Settings) -> float:
    """Return the largest σ that an honest robot can have. The least is 0."""
    if settings.score != "return":
        return 3.0 * MAX_ROBOTS if settings.score == "priority" else 1.0
    gamma = settings.discount
    return largest_reward(settings) * (1 - gamma**settings.evaluation_steps) / (1 - gamma)
