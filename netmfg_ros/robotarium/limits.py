"""What the Robotarium allows, as of version 2.1.0 of its simulator."""

import math
from collections.abc import Iterator
from itertools import combinations

from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Box

STEP = 0.033
WHEEL_SPEED, HALF_TRACK = 0.2, 0.055
DRIVING_TIME = 720.0
"""Seconds, of their 900. They need the rest to bring the robots to their starts."""
_FLOOR = Box(-1.6, -1.0, 1.6, 1.0)
_MOST_ROBOTS = 20
_RADIUS = 0.055
_LEAST_DISTANCE = 0.185
_START_ERROR = 0.05
"""They put each robot this near to its start."""


def objections(file: FleetFile) -> Iterator[str]:
    """Yield each reason why they would reject this fleet, or could not drive it."""
    fleet, box = file.fleet, file.fleet.arena.bounds
    if len(fleet) > _MOST_ROBOTS:
        yield f"they have {_MOST_ROBOTS} robots, not {len(fleet)}"
    if min(_FLOOR.depth(box.left, box.bottom), _FLOOR.depth(box.right, box.top)) < -1e-9:
        yield (
            f"the arena runs from ({box.left:g}, {box.bottom:g}) to ({box.right:g}, {box.top:g}), "
            "and their floor from (-1.6, -1) to (1.6, 1). Change its origin or size"
        )
    if any(body.holonomic for body in fleet.bodies):
        yield "their bases are differential"
    if (radius := min(body.radius for body in fleet.bodies)) < _RADIUS:
        yield f"body_radius must be at least {_RADIUS}"
    elif 2 * radius + fleet.settings.margin < _LEAST_DISTANCE - 1e-9:
        yield (
            f"they reject robots that come within {_LEAST_DISTANCE} m, so margin must be at least "
            f"{_LEAST_DISTANCE - 2 * radius:.3f}"
        )
    if any(max(b.max_speed, b.max_turn_rate * HALF_TRACK) > WHEEL_SPEED for b in fleet.bodies):
        yield f"max_speed may be {WHEEL_SPEED}, and max_turn_rate {WHEEL_SPEED / HALF_TRACK:.2f}"
    if any(w.scan_topic or w.odometry_topic or w.pose_type == "odometry" for w in file.wiring):
        yield "robots get poses only, and no scans or odometry"
    if file.bases.faults:
        yield "faults cannot be staged on their robots. Remove them from the simulation section"
    if fleet.settings.period < STEP:
        yield f"period must be at least their step of {STEP} s"
    needed = _LEAST_DISTANCE + 2 * _START_ERROR
    for (one, a), (other, b) in combinations(enumerate(fleet.starts), 2):
        if math.dist(a[:2], b[:2]) < needed:
            yield f"robot_{one} and robot_{other} must start at least {needed:g} m apart"
            break
