"""Games whose rewards differ in form, written before `camps` learnt a slope for each cell.

They were kept out of its tuning. Do not tune on these: write new ones if you must.
"""

from typing import ClassVar

import numpy as np

from netmfg_ros import Game


class Sited(Game):
    """Only `SITES`, given as (x, y), pay. `pay` gets their shares."""

    SITES = ()
    exact_share = True

    def reward(self, share, robots):
        cells, paid = [y * self.grid.width + x for x, y in self.SITES], np.zeros(len(share))
        paid[cells] = np.clip(self.pay(np.maximum(share[cells], 1 / robots)), 0, 1)
        return paid


class Queues(Sited):
    """Each server's delay grows without bound as its load nears its rate."""

    SITES = (0, 3), (2, 7), (5, 5), (7, 1)

    def pay(self, load):
        return 1 - 0.04 / np.maximum(np.array([0.6, 0.15, 0.45, 0.25]) - load, 1e-3)


class Fisheries(Sited):
    """A ground's catch saturates, at its own rate, and the boats there share it."""

    SETTINGS: ClassVar = {"robots": 160, "grid_width": 10, "grid_height": 6}
    SITES = (0, 0), (3, 4), (5, 1), (6, 5), (9, 2), (8, 0)

    def pay(self, boats):
        effort = np.array([30, 1, 8, 3, 60, 0.3]) * boats
        return np.array([1, 0.6, 0.9, 0.7, 0.95, 0.5]) * -np.expm1(-effort) / effort


class Tariffs(Sited):
    """Pay is flat, and then drops quickly to a lower step."""

    SITES = (1, 6), (2, 2), (4, 4), (6, 0), (7, 7)

    def pay(self, load):
        over = 1 / (1 + np.exp((np.array([0.1, 0.3, 0.05, 0.25, 0.2]) - load) / 0.015))
        return np.array([0.95, 0.7, 1, 0.8, 0.6]) - np.array([0.6, 0.2, 0.9, 0.5, 0.1]) * over


class Routes(Sited):
    """Each site stands for a route, and routes share links."""

    SETTINGS: ClassVar = {"robots": 300}
    SITES = (1, 1), (1, 6), (6, 1), (6, 6)

    def pay(self, flow):
        uses = np.array([[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1], [1, 0, 0, 0], [0, 0, 0, 1.0]])
        delays = np.array([0.3, 0.7, 0.2, 0.9, 0.5]) * (uses @ flow) ** 2
        return np.array([0.9, 1, 0.95, 0.8]) - delays @ uses


class FoodChain(Sited):
    """Each of five sites gains from the next one's crowd, and loses to the one before."""

    SETTINGS: ClassVar = {"robots": 200}
    SITES = (1, 2), (2, 6), (6, 6), (6, 2), (4, 0)

    def pay(self, crowd):
        chase = 0.6 * (np.roll(crowd, -1) - np.roll(crowd, 1))
        return np.array([0.7, 0.6, 0.65, 0.75, 0.62]) - 0.5 * crowd + chase


class Markets(Sited):
    """Two sites gain from company at first, and two only lose by it."""

    SITES = (0, 7), (3, 3), (7, 4), (4, 0)

    def pay(self, crowd):
        gain, loss = np.array([2, 1, 0, 0]), np.array([5, 1.5, 0.5, 4])
        return np.array([0.5, 0.45, 0.7, 0.9]) + gain * crowd - loss * crowd**2


class Interference(Game):
    """Every cell pays, less what is heard there of all the robots round it."""

    SETTINGS: ClassVar = {"grid_width": 9, "grid_height": 6}
    exact_share = True

    def reward(self, share, robots):
        x, y = self.grid.x, self.grid.y
        heard = np.exp(-np.hypot(x - x[:, None], y - y[:, None]) / 0.7) @ share
        return (0.9 - 0.04 * np.hypot(x - 6, y - 2)) / (1 + 6 * heard)


class Crosswind(Game):
    """A wind blows north, and harder in the east. Moving costs, and the best places are south."""

    def reward(self, share, robots):
        worth = 0.9 - 0.07 * self.grid.y - 0.03 * np.abs(self.grid.x - 5)
        return (worth / (1 + 8 * share))[:, None] * np.array([1, 0.95, 0.95, 0.95, 0.95])

    def transition(self, share, robots):
        gust = (0.05 + 0.04 * self.grid.x)[:, None, None]
        return (1 - gust) * np.eye(5) + gust * np.eye(5)[2]


class Ice(Game):
    """Two warm spots on a floor where a fifth of all moves slip."""

    SETTINGS: ClassVar = {"slip": 0.2, "robots": 200}

    def reward(self, share, robots):
        x, y = self.grid.x, self.grid.y
        warmth = np.maximum(1 - np.hypot(x - 1, y - 2) / 5, 0.8 - np.hypot(x - 6, y - 6) / 5)
        return np.clip(warmth - 1.5 * share, 0, 1)


class Conveyor(Game):
    """A belt across the middle carries robots west, and one that stands on it is swept off."""

    SETTINGS: ClassVar = {"robots": 150}

    def reward(self, share, robots):
        near = np.maximum(1 - (np.abs(self.grid.x - 5) + np.abs(self.grid.y - 3)) / 5, 0)
        return near * (1 - np.sqrt(share))

    def transition(self, share, robots):
        carried = 0.6 * (self.grid.y == 3)[:, None, None]
        return (1 - carried) * np.eye(5) + carried * np.eye(5)[3]


class Shuttle(Game):
    """Only crossing between two columns pays, in either direction."""

    def reward(self, share, robots):
        paid = np.zeros((len(share), 5))
        paid[self.grid.x == 2, 1] = paid[self.grid.x == 3, 3] = 1
        return paid * (1 - share)[:, None]


STANDING = Queues, Fisheries, Tariffs, Routes, FoodChain, Markets, Interference
DRIFTING = Crosswind, Ice, Conveyor
