"""Robots that follow a route for now, and not their policy."""

import contextlib
from collections.abc import Iterator

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.routes import Routes


class Detours:
    """`rows` are the robots of a batch that are on their way to a waypoint."""

    def __init__(self, robots: int, routes: Routes) -> None:
        self._everyone = np.arange(robots)
        self._routes = routes
        self.clear()

    def clear(self) -> None:
        self.rows: Ints = self._everyone[:0]
        self._policies: Floats = np.empty((0, 1, 1))

    def assign(self, rows: Ints, waypoints: Ints) -> None:
        """Send these robots off, and recall all others."""
        self.rows, self._policies = rows, self._routes.policies(waypoints)

    @contextlib.contextmanager
    def laid_over(self, policy: Floats) -> Iterator[Floats]:
        """Have `policy` [robot, cell, action] hold the routes for a while. A copy would be slow."""
        own, policy[self.rows] = policy[self.rows], self._policies
        try:
            yield policy
        finally:
            policy[self.rows] = own

    def chances(self, policy: Floats, cells: Ints) -> Floats:
        """Return the chances of the actions of robots in `cells`, as [robot, action]."""
        chances: Floats = policy[self._everyone, cells]
        if len(self.rows):
            chances[self.rows] = self._policies[self._everyone[: len(self.rows)], cells[self.rows]]
        return chances
