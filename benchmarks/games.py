"""The games on which the `camps` rule was tuned or is tested, beside the shipped ones."""

import numpy as np

from netmfg_ros import Game


class Spotted(Game):
    def at(self, *spots):
        """Return weights [cell] from (x, y, weight) triples."""
        return sum(weight * ((self.grid.x == x) & (self.grid.y == y)) for x, y, weight in spots)


class Demand(Spotted):
    """A cell pays a half when it holds its due, and less the fuller it is."""

    def reward(self, share, robots):
        due = self.wanted() / self.wanted().sum()
        return due / (due + share)


class Ring(Demand):
    def wanted(self):
        x, y = self.grid.x, self.grid.y
        return 1.0 * (np.minimum(np.minimum(x, 7 - x), np.minimum(y, 7 - y)) == 1)


class Sites(Demand):
    def wanted(self):
        return self.at((1, 1, 0.6), (6, 5, 0.3), (4, 7, 0.1))


class Heat(Demand):
    def wanted(self):
        warmth = np.exp(-(np.hypot(self.grid.x - 2, self.grid.y - 5) ** 2) / 4)
        return warmth * (warmth >= 0.1)


class Beach(Game):
    """Nearness to the middle pays, and a crowd costs."""

    def reward(self, share, robots):
        nearness = 1 - (np.abs(self.grid.x - 4) + np.abs(self.grid.y - 4)) / 8
        return (nearness - np.log(share) / np.log(robots)) / 2


class BestSite(Spotted):
    """Company pays at four sites, and most at one in a far corner."""

    def reward(self, share, robots):
        return self.at((3, 3, 0.7), (7, 0, 0.6), (0, 7, 0.6), (7, 7, 1.0)) * (1 + share) / 2


class Teams(Spotted):
    """Six sites, each at its best with a quarter of the swarm."""

    def reward(self, share, robots):
        sites = self.at(*((x, y, 1) for x, y in [(1, 1), (6, 1), (1, 6), (6, 6), (3, 3), (4, 4)]))
        return sites * 4 * share * np.exp(1 - 4 * share)


class Patrol(Game):
    """Only going round the edge of the floor pays."""

    def reward(self, share, robots):
        x, y, right, top = self.grid.x, self.grid.y, self.grid.width - 1, self.grid.height - 1
        onward = [x < 0, (y == 0) & (x < right), (x == right) & (y < top)]
        onward += [(y == top) & (x > 0), (x == 0) & (y > 0)]
        return np.column_stack(onward) * (1 - share / 2)[:, None]


class Fence(Spotted):
    """The one site that pays lies behind a fence that is not on the floor plan."""

    def reward(self, share, robots):
        return self.at((5, 3, 1.0))

    def transition(self, share, robots):
        moves = np.tile(np.eye(5), (self.grid.cells, 1, 1))
        moves[(self.grid.x == 3) & (self.grid.y > 0) & (self.grid.y < 7), 1] = np.eye(5)[0]
        return moves


class Depots(Spotted):
    """Sites that fill in unlike ways: one at once, one gradually, and one hardly at all."""

    def reward(self, share, robots):
        sudden = self.at((1, 6, 1)) / (1 + (share / 0.15) ** 6)
        gradual = self.at((6, 6, 0.9)) * np.maximum(1 - share, 0)
        return sudden + gradual + self.at((4, 1, 0.6)) * (1 - 0.05 * share)


class Chase(Game):
    """Three sites, each of which pays more the fuller the next one is."""

    exact_share = True

    def reward(self, share, robots):
        sites, paid = [10, 29, 50], np.zeros(len(share))
        crowd = share[sites]
        paid[sites] = 0.65 - 0.3 * crowd + 0.25 * (np.roll(crowd, -1) - np.roll(crowd, 1))
        return paid
