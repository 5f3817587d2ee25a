"""How near simulated bodies have truly come to each other."""

import math
from itertools import combinations

from netmfg_ros.motion.geometry import offset_from_segment
from netmfg_ros.simulation.floor import Floor


class Clearance:
    """Watches a floor from now on. It finds the closest approach during each step."""

    def __init__(self, floor: Floor) -> None:
        #: The least distance between two centres, and between two bodies' edges.
        self.least_distance = self.least_gap = math.inf
        self._floor, bodies = floor, floor.file.fleet.bodies
        self._pairs = [
            (one, other, bodies[one].radius + bodies[other].radius)
            for one, other in combinations(floor.robots, 2)
        ]
        self._poses = [floor.bases.true_pose(robot) for robot in floor.robots]
        floor.watchers.append(self._measure)

    def _measure(self) -> None:
        before, after = self._poses, [self._floor.bases.true_pose(n) for n in self._floor.robots]
        if after == before and self.least_gap < math.inf:
            return
        self._poses = after
        longest = max(math.hypot(b.x - a.x, b.y - a.y) for a, b in zip(before, after, strict=True))
        for one, other, radii in self._pairs:
            x, y = after[one].x - after[other].x, after[one].y - after[other].y
            bound = math.hypot(x, y) - 2 * longest
            nearer = bound < self.least_distance or bound - radii < self.least_gap
            if nearer and self._floor.bases.lifted.isdisjoint((one, other)):
                old_x, old_y = before[one].x - before[other].x, before[one].y - before[other].y
                distance = math.hypot(*offset_from_segment(x, y, x - old_x, y - old_y))
                self.least_distance = min(self.least_distance, distance)
                self.least_gap = min(self.least_gap, distance - radii)
