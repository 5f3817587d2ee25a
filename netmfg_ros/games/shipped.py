"""The games that come with the package.

Unless a game sets `exact_share`, a cell's reward and moves depend on its own share alone. The
compiled world relies on this to tabulate them by head count.
"""

import math

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.game import Game, SensorGame
from netmfg_ros.games.grid import ACTIONS, Grid


def log_occupancy(share: Floats, robots: int) -> Floats:
    """Return 1 + ln μ / ln N: 0 when alone, and 1 with the whole swarm (so also for N = 1)."""
    if robots == 1:
        return np.ones_like(share)
    return np.minimum(np.maximum(np.log(share * robots) / math.log(robots), 0.0), 1.0)


class Cluster(Game):
    """Gather anywhere (the paper's `cluster`)."""

    def reward(self, share: Floats, robots: int) -> Floats:
        return log_occupancy(share, robots)


class Target(Game):
    """Agree on one of the targets (the paper's `target agreement`)."""

    def reward(self, share: Floats, robots: int) -> Floats:
        paid = np.zeros_like(share)
        paid[list(self.targets)] = 1.0
        return paid * (share > 1 / robots) * (1 + share) / 2


class Explore(Game):
    """Spread out: a robot earns most when it has a cell to itself."""

    def reward(self, share: Floats, robots: int) -> Floats:
        return 1 - log_occupancy(share, robots) if robots > 1 else np.ones_like(share)


class Crowd(Game):
    """Reach any target through a crowd: the fuller a cell, the harder it is to leave."""

    JAM = 0.9
    """The chance that a move fails in a cell that holds the whole swarm."""

    def reward(self, share: Floats, robots: int) -> Floats:
        paid = np.zeros_like(share)
        paid[list(self.targets)] = 1.0
        return paid * (1 - share / 2)

    def transition(self, share: Floats, robots: int) -> Floats:
        fails = self.JAM * np.sqrt(share)
        moves = (1 - fails)[:, None, None] * np.eye(ACTIONS)
        moves[:, :, 0] += fails[:, None]
        return moves


class Disperse(Game):
    """Share the targets without disturbing each other. A robot d cells away counts 1 / (1 + d)."""

    exact_share = True

    def __init__(self, grid: Grid, targets: tuple[int, ...]) -> None:
        super().__init__(grid, targets)
        self._targets = np.array(targets)[:, None]
        distances = np.hypot(grid.x - grid.x[self._targets], grid.y - grid.y[self._targets])
        self._disturbance = 1 / (1 + distances)

    def wanted(self) -> Floats | None:
        """Only for the corners is it plain how the swarm should divide."""
        even = np.bincount(self.targets, minlength=self.grid.cells).astype(np.float64)
        return even if self.targets == self.grid.corners else None

    def reward(self, share: Floats, robots: int) -> Floats:
        paid = np.zeros(len(share))
        paid[self._targets[:, 0]] = np.maximum(1 - (self._disturbance * share).sum(axis=1), 0.0)
        return paid


class Shape(Game):
    """Spread as a drawing says. A wanted cell pays about 0.5 with its due, and less with more."""

    def __init__(self, grid: Grid, targets: tuple[int, ...], weights: Floats) -> None:
        super().__init__(grid, targets)
        self._wanted: Floats = weights * grid.open / (weights * grid.open).sum()

    def wanted(self) -> Floats:
        return self._wanted

    def reward(self, share: Floats, robots: int) -> Floats:
        # Half a robot less, so that a cell's due is rounded to the nearest robot and not down.
        return self._wanted / (self._wanted + share - 0.5 / robots)


class Paid(SensorGame):
    """The reading is the reward, so that any node can pay a robot for anything."""

    def sensed_reward(self, readings: Floats, cells: Ints, share: Floats, robots: int) -> Floats:
        return readings


class Source(Paid):
    """Gather where the reading is highest. A crowd costs nothing, so it pays as `Paid` does."""


class Cover(SensorGame):
    """Spread in proportion to the reading: the robots in a cell share what it is worth.

    Up to 1, pay is linear in the reading, so noise averages out. A swarm that has spread as wanted
    earns the floor's mean reading.
    """

    def sensed_reward(self, readings: Floats, cells: Ints, share: Floats, robots: int) -> Floats:
        return np.minimum(readings / (int(self.grid.open.sum()) * share[cells]), 1.0)

    def wanted_in(self, field: Floats) -> Floats | None:
        return weights if (weights := field * self.grid.open).any() else None


WITH_SENSORS = ("source", "cover", "paid")
WITH_TARGETS = ("target", "crowd", "disperse")
SHIPPED: dict[str, type[Game]] = {
    "cluster": Cluster,
    "target": Target,
    "explore": Explore,
    "crowd": Crowd,
    "disperse": Disperse,
    "shape": Shape,
    "source": Source,
    "cover": Cover,
    "paid": Paid,
}
