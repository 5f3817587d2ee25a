"""What a game is: the class that users extend."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import ACTIONS, Grid


class Game:
    """A reward and a transition, either of which may depend on the distribution.

    Both methods get `share` [cell], the fraction of the swarm in each cell, and
    `robots`, the number present. They must depend on nothing that changes
    between calls, or runs will not repeat.
    """

    exact_share = False
    """Set this if a reward depends on other cells, so that empty ones are passed as empty."""

    def __init__(self, grid: Grid, targets: tuple[int, ...]) -> None:
        self.grid = grid
        self.targets = targets

    def reward(self, share: Floats, robots: int) -> Floats:
        """Return rewards in [0, 1], as [cell] or [cell, action].

        A robot counts itself, so `share` is at least 1 / robots everywhere here, unless the game
        sets `exact_share`.
        """
        raise NotImplementedError("a game must define reward(self, share, robots)")

    def transition(self, share: Floats, robots: int) -> Floats:
        """Return the chance that an action ends as each of the five moves.

        The shape is [action, move] or [cell, action, move]. By default every action does
        what it says. Edges, walls and the `slip` setting apply on top of this.
        """
        return np.eye(ACTIONS)

    def wanted(self) -> Floats | None:
        """Return how the swarm should be spread, as weights [cell], if the game can say.

        Only metrics and reports use it. No robot is told.
        """
        return None


class SensorGame(Game):
    """A game that pays each robot by what its sensor reads. Define `sensed_reward`."""

    def sensed_reward(self, readings: Floats, cells: Ints, share: Floats, robots: int) -> Floats:
        """Return rewards in [0, 1], as [robot] or [robot, action].

        `readings` [robot] lie in [0, 1], and were taken in `cells` [robot]. The robots are any
        that are to be paid, so one's reward must not depend on another's reading. `share` and
        `robots` are as for `Game.reward`.
        """
        raise NotImplementedError(
            "a SensorGame must define sensed_reward(self, readings, cells, share, robots)"
        )

    def wanted_in(self, field: Floats) -> Floats | None:
        """Return `wanted` for a simulated field, given its mean [cell]."""
        return self.wanted()
