"""A game of your own: get near a beacon, without crowding, in a wind.

netmfg simulate fast --set game=examples/beacon.py:Beacon
netmfg swarm demo --set game=examples/beacon.py:Beacon
"""

import numpy as np

from netmfg_ros import Game

EAST = 1  # actions and moves are stay, +x, +y, -x, -y


class Beacon(Game):
    def reward(self, share, robots):
        """Rewards in [0, 1], as [cell, action]. `share` is each cell's part of the swarm."""
        grid = self.grid
        distance = np.hypot(grid.x - grid.width // 2, grid.y - grid.height // 2)
        worth = (1 - share / 2) / (1 + distance)
        effort = np.array([1.0, 0.9, 0.9, 0.9, 0.9])  # moving costs a tenth
        return worth[:, None] * effort

    def transition(self, share, robots):
        """The chance of each move, as [cell, action, move]. A crowd shelters from the wind."""
        gust = 0.1 * (1 - share)
        moves = (1 - gust)[:, None, None] * np.eye(5)
        moves[:, :, EAST] += gust[:, None]
        return moves
