import math
import random
from itertools import pairwise

import numpy as np
from pytest import approx
from scipy.optimize import nnls

from netmfg_ros.motion.control.neighbours import Surroundings
from netmfg_ros.motion.control.route import find_route, is_clear
from netmfg_ros.motion.control.safety_filter import (
    SafetyFilter,
    allowed_speed,
    allows,
    nearest_allowed,
)
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Box, Disc, Pose


def test_the_nearest_allowed_velocity_is_optimal():
    """Check the optimality conditions: the correction is a sum of the binding limits' normals."""
    rng = random.Random(0)
    for _ in range(500):
        angles = [rng.uniform(0, math.tau) for _ in range(rng.randint(1, 7))]
        limits = [(math.cos(a), math.sin(a), max(0.0, rng.uniform(-0.1, 0.2))) for a in angles]
        wish = rng.uniform(-0.3, 0.3), rng.uniform(-0.3, 0.3)
        x, y = nearest_allowed(*wish, limits)
        assert allows(x, y, limits)
        binding = [(n_x, n_y) for n_x, n_y, bound in limits if x * n_x + y * n_y > bound - 1e-9]
        _, residual = nnls(np.array([(0.0, 0.0), *binding]).T, np.subtract(wish, (x, y)))
        assert residual < 1e-7


def test_speed_is_cut_only_towards_a_limit():
    limits = [(1.0, 0.0, 0.05)]
    assert allowed_speed(0.2, math.pi / 3, limits) == approx(0.1)
    assert allowed_speed(-0.2, 0.0, limits) == -0.2
    assert allowed_speed(-0.2, math.pi, limits) == approx(-0.05)


def test_a_route_goes_round_a_wall_of_discs():
    discs = [Disc(1.0, y, 0.24) for y in (0.2, 0.5, 0.8)]
    route = find_route((0.2, 0.2), [(1.0, 0.5), (1.8, 0.2)], discs, Box(0, 0, 2, 2))
    assert route[-1] == (1.8, 0.2)
    assert all(is_clear(*leg, discs) for leg in pairwise([(0.2, 0.2), *route]))
    assert find_route((0.2, 0.2), [(1.8, 0.2)], discs, Box(0, 0, 2, 1)) == []


def lone_filter():
    arena = Arena(width=2, height=1, cell_size=1.0)
    return SafetyFilter(Fleet(arena, [Body()], [Pose(0.5, 0.5)]), 0)


def test_a_robot_deep_in_anothers_doubt_does_not_drive_at_its_middle():
    around = Surroundings([], [Disc(0.75, 0.5, 0.6, 0.37)])
    limits, _ = lone_filter().limits(0.5, 0.5, 0.0, around, (0.2, 0.0))
    assert nearest_allowed(0.2, 0.0, limits)[0] <= 1e-9


def test_a_robot_in_a_walls_margin_leaves_it_even_if_its_wish_presses_in():
    limits, wish = lone_filter().limits(0.5, 0.11, 0.0, Surroundings([], []), (0.1, -0.15))
    assert nearest_allowed(*wish, limits)[1] > 0.02
