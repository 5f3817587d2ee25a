import math
import random
from itertools import combinations

import pytest

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.places import Places, least_cell_size
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.cell_tracker import CellTracker

ARENA = Arena(width=4, height=3, cell_size=1.0, origin=(-2.0, 1.0))


def test_cells_are_numbered_along_x_first():
    assert ARENA.centre(6) == (0.5, 2.5)
    assert [ARENA.cell_at(*ARENA.centre(cell)) for cell in range(12)] == list(range(12))


def test_a_point_outside_maps_to_the_nearest_cell():
    assert not ARENA.contains(2.1, 1.5)
    assert not ARENA.contains(0.0, math.nan)
    assert ARENA.cell_at(2.1, 1.5) == 3
    assert ARENA.cell_at(-1e300, 1e300) == 8


def test_noise_on_a_border_does_not_change_the_cell():
    tracker, rng = CellTracker(ARENA, hysteresis=0.03), random.Random(0)
    assert tracker.update(-1.2, 1.5) == 0
    assert {tracker.update(rng.gauss(-1.0, 0.005), 1.5) for _ in range(1000)} == {0}
    assert tracker.update(-0.96, 1.5) == 1
    assert {tracker.update(rng.gauss(-1.0, 0.005), 1.5) for _ in range(1000)} == {1}


@pytest.mark.parametrize(
    ("robots", "radius", "size"), [(1, 0.1, 0.34), (3, 0.105, 0.7), (6, 0.1, 0.9), (12, 0.1, 1.21)]
)
def test_least_cell_size(robots, radius, size):
    assert least_cell_size([Body(radius=radius)] * robots) == size


@pytest.mark.parametrize("robots", range(1, 26))
def test_places_keep_clear_of_each_other_and_of_the_next_cell(robots):
    bodies = [Body(radius=0.15)] + [Body()] * (robots - 1)
    arena = Arena(width=2, height=2, cell_size=least_cell_size(bodies))
    places = Places(arena, bodies)
    points = [places.place(robot, cell) for robot in range(robots) for cell in range(4)]
    assert min(math.dist(*pair) for pair in combinations(points, 2)) > 0.475
    assert min(arena.box(3).depth(*places.place(robot, 3)) for robot in range(robots)) > 0.23


def test_small_cells_are_refused_with_the_size_that_would_do():
    with pytest.raises(InputError, match=r"cells of 0\.89 m .* at least 0\.90 m"):
        Places(Arena(width=3, height=3, cell_size=0.89), [Body()] * 6)
    Places(Arena(width=3, height=3, cell_size=0.9), [Body()] * 6)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Arena(width=0, height=1, cell_size=1), "width"),
        (lambda: Arena(width=1, height=1, cell_size=math.nan), "cell_size"),
        (lambda: Arena(width=1, height=1, cell_size=1, origin=(0, math.inf)), "origin"),
        (lambda: ARENA.box(12), "no cell 12"),
        (lambda: Body(max_speed=-1), "max_speed"),
        (lambda: DrivingSettings(hysteresis=0.1), "arrival_depth"),
        (lambda: DrivingSettings(period=1.0), "control period"),
        (lambda: DrivingSettings(command_delay=-0.1), "command_delay"),
        (lambda: Fleet(ARENA, [], []), "no robots"),
        (lambda: Fleet(ARENA, [Body()], []), "starting poses"),
        (lambda: Fleet(ARENA, [Body()], [Pose(9, 9)]), "robot_0 starts at"),
        (lambda: Fleet(ARENA, [Body()] * 2, [Pose(0, 2), Pose(0.1, 2)]), "overlap"),
    ],
)
def test_bad_descriptions_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()
