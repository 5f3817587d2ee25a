"""Draws a fleet, a floor and a mode, as the fleet file that a lab would write."""

import math

from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.motion.fleet.places import Places, least_cell_size

ITERATION = {"sample_steps": 4, "evaluation_steps": 2, "communication_rounds": 1}
CAMPS = {"adoption": "camps", "learner": "model"}
WANDERING = {"adoption": "softmax", "learner": "online", "td_rate": 0.001}
"""These learn so slowly that they keep crossing each other's paths."""
FLOORS = [(2, 1, ()), (3, 1, ()), (2, 2, ()), (3, 2, ()), (3, 3, ()), (3, 2, (1,)), (3, 3, (4,))]
CROWDED_FLOORS = [(3, 2, ()), (3, 3, ()), (4, 3, ()), (4, 3, (5,)), (5, 3, (2, 12)), (4, 4, ())]
BODIES = [
    {"body_radius": 0.1, "max_speed": 0.22},
    {"body_radius": 0.1, "max_speed": 0.22, "reverse": False},
    {"body_radius": 0.06, "max_speed": 0.2, "max_turn_rate": 3.6},
    {"body_radius": 0.17, "max_speed": 0.3, "max_turn_rate": 1.9, "max_acceleration": 0.9},
    {"body_radius": 0.09, "max_speed": 0.35, "base": "holonomic"},
]
SOURCES = [
    {"pose_type": "pose"},
    {"pose_type": "pose"},
    {"pose_type": "pose", "up_axis": "y", "pose_scale": 0.001, "pose_offset": [0.03, 0.0, 0.5]},
    {"pose_type": "covariance", "odometry_topic": "odom"},
]
FLAWS = [
    {},
    {"dead_band": 0.03, "slip": 0.1},
    {"position_noise": 0, "heading_noise": 0},
    {"corrections": 0.03, "heading_noise": 0.02},
]
"""Harmless ones, which must stop nobody. The margin allows for a localiser's error."""


LASERS = [
    {},
    {"scan_offset": [-0.03, 0, 1.57]},
    {"scan_upside_down": True},
    {"scan_field_of_view": 4.19},
]


def _boxes(rng, arena, starts):
    """Put boxes down, clear of every start, for a while. Only robots with lasers can avoid them."""
    box = arena.bounds.shrunk(0.2)
    for _ in range(3):
        x, y = rng.uniform(box.left, box.right), rng.uniform(box.bottom, box.top)
        if all(math.dist((x, y), start[:2]) > 0.55 for start in starts):
            place, until = [round(x, 2), round(y, 2)], rng.randint(20, 80)
            yield {"kind": "box", "place": place, "until": until}


def _shape(rng, width, height, walls, count):
    drawn = rng.sample([cell for cell in range(width * height) if cell not in walls], count)
    marks = ["#" if cell in drawn else "." for cell in range(width * height)]
    return "\n".join("".join(marks[row * width :][:width]) for row in reversed(range(height)))


def draw_fleet(rng, seed, crowded=False):
    """A `crowded` floor has a capacity, and cells that are no larger than that needs.

    Odd seeds send beacons as seldom as a large fleet does.
    """
    count = rng.choice([1, *[2] * 20, *[3] * 17, *[4] * 7, 5, 5, 5, 6, 8])
    width, height, walls = rng.choice(CROWDED_FLOORS if crowded else FLOORS)
    capacity = rng.choice([1, 1, 1, 2]) if crowded else 0
    if crowded:
        count = min(count + 1, capacity * (width * height - len(walls)) - 1)
    kinds = rng.sample(BODIES, rng.choice([1, 1, 2]))
    source, laser = rng.choice(SOURCES), {}
    if rng.random() < 0.2 and count <= 3:  # scans cost more than all else
        laser = {"scan_topic": "scan", **rng.choice(LASERS)}
    robots = [rng.choice(kinds) | source | laser for _ in range(count)]
    bodies = [Body(radius=robot["body_radius"]) for robot in robots]
    flaws = rng.choice(FLAWS)
    margins = DrivingSettings(margin=0.04 + 2 * flaws.get("corrections", 0))
    size = round(least_cell_size(bodies, margins, capacity) * rng.choice([1, 1, 1.3]), 2)
    arena = Arena(width=width, height=height, cell_size=size, walls=walls, capacity=capacity)
    places = Places(arena, bodies, margins)
    free = [cell for cell in range(width * height) if cell not in walls]
    starts = places.poses(rng.sample(free * capacity, count)) if crowded else []
    for number, robot in enumerate(robots):
        x, y = starts[number][:2] if crowded else places.place(number, rng.choice(free))
        near = [each + rng.uniform(-0.01, 0.01) for each in (x, y)]
        robot["start"] = [round(value, 3) for value in (*near, rng.uniform(-math.pi, math.pi))]
    boxes = _boxes(rng, arena, [robot["start"] for robot in robots]) if laser else []
    bases = {"command_timeout": rng.choice([0, 0.5]), "faults": list(boxes), **flaws}
    base_station = rng.random() < 0.5
    settings = {"base_station": base_station, "seed": seed, "walls": list(walls), **ITERATION}
    settings |= {"game": "cluster", **(CAMPS if rng.random() < 0.1 else WANDERING)}
    if crowded:
        shape = _shape(rng, width, height, walls, min(count, len(free)))
        settings |= {"capacity": capacity, "game": "shape", "shape": shape}
        settings |= CAMPS if rng.random() < 0.3 else WANDERING
    return {
        "arena": {"width": width, "height": height, "cell_size": size},
        "settings": settings,
        "driving": {"margin": margins.margin, "beacon_period": 0.2 * (seed % 2)},
        "robots": robots,
        "simulation": bases,
    }
