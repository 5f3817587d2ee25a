"""The way to a goal cell: straight there, or from cell to cell where there are walls."""

from netmfg_ros.games.grid import Grid
from netmfg_ros.motion.control.planner import Planner
from netmfg_ros.motion.control.safety_filter import SafetyFilter
from netmfg_ros.motion.fleet.fleet import Fleet


class Itinerary:
    """Hands out the planner for the next leg towards `goal`."""

    def __init__(self, fleet: Fleet, robot: int, goal: int, safety: SafetyFilter) -> None:
        self.goal = goal
        self._fleet, self._robot, self._safety = fleet, robot, safety
        self._planner = Planner(fleet, robot, goal, safety.floor)
        self._from: int | None = None
        if fleet.arena.walls:
            self._grid = Grid(fleet.arena.width, fleet.arena.height, fleet.arena.walls)
            self._steps = self._grid.steps_to(goal)

    def leg(self, cell: int) -> Planner:
        """Return the planner for a robot in `cell`. Where no way leads on, it stays there."""
        if self._fleet.arena.walls and cell != self._from:
            around = self._grid.next_cell[cell]
            onward = int(around[self._steps[around].argmin()])
            if self._from is None or not cell == onward == self._planner.cell:
                floor = self._safety.floor_of(cell, onward)
                self._planner = Planner(self._fleet, self._robot, onward, floor)
            self._from = cell
        return self._planner
