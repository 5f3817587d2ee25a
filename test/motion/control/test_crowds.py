import math
from itertools import combinations, product

import numpy as np
import pytest
from motion.scenarios import (
    FAULTS,
    KINDS,
    SCENARIOS,
    make_fleet,
    play,
    settle,
    stage,
    wall_gap,
)
from support.lab import Lab

from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import STILL, Pose

CROWDS = list(product(SCENARIOS, (6, 12), KINDS))
ROOMY = Arena(width=3, height=3, cell_size=1.0)


# Twelve robots are slow to simulate, so they come only as a mixed fleet. `scenarios.py` runs all.
@pytest.mark.parametrize(
    ("name", "robots", "kind"), [each for each in CROWDS if each[1] == 6 or each[2] == "mixed"]
)
def test_crowds_arrive_without_touching_and_then_stand_still(name, robots, kind):
    seed = CROWDS.index((name, robots, kind))
    simulated, _, missed = play(name, robots, kind, 3 + seed % 2, seed)
    assert (simulated.timeouts, missed) == (0, 0)
    cells = simulated.cells
    assert settle(simulated) < 60
    simulated.wait(5)
    assert (simulated.paths[-50:] == simulated.paths[-1]).all()
    assert (simulated.cells == cells).all()
    assert simulated.least_distance >= 0.2
    assert wall_gap(simulated) >= 0


def test_unlike_bodies_keep_their_own_limits_and_distances():
    bodies = [
        Body(),
        Body(radius=0.17, max_speed=0.46, max_turn_rate=1.9, max_acceleration=0.5),
        Body(radius=0.06, holonomic=True, max_speed=0.6, max_acceleration=0.8),
        Body(max_speed=0.1, max_turn_rate=1.0, max_turn_acceleration=2.0),
    ]
    simulated = make_fleet([0, 1, 0, 1], bodies=bodies, move_timeout=60)
    sent = [[STILL] for _ in bodies]
    send = simulated.bases.command
    simulated.bases.command = lambda robot, command: (
        sent[robot].append(command),
        send(robot, command),
    )
    for goals in ([1, 0, 1, 0], [0, 0, 0, 0], [3, 1, 1, 3], [4, 4, 4, 4]):
        assert list(simulated.drive(goals)) == goals
    assert simulated.least_gap >= 0
    for body, commands in zip(bodies, map(np.array, sent), strict=True):
        changes = np.diff(commands, axis=0) / 0.1
        assert 0.9 * body.max_speed < np.hypot(*commands.T[:2]).max() <= body.max_speed + 1e-9
        assert np.abs(commands[:, 2]).max() <= body.max_turn_rate + 1e-9
        assert np.hypot(*changes.T[:2]).max() <= body.max_acceleration + 1e-9
        assert np.abs(changes[:, 2]).max() <= body.max_turn_acceleration + 1e-9
        assert body.holonomic or not commands[:, 1].any()


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("victim", range(6))
def test_the_crowd_gets_round_a_robot_that_fails_at_its_place(fault, victim):
    simulated = make_fleet([1] * 6, kind="mixed", seed=victim, move_timeout=20)
    simulated.drive([1] * 6)
    assert settle(simulated) < 60
    stage(simulated, fault, victim)
    for cell in (0, 1, 2):
        goals = [1 if robot == victim else cell for robot in range(6)]
        assert list(simulated.drive(goals)) == goals
    assert simulated.least_distance >= 0.2


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("victim", range(6))
def test_a_robot_that_fails_at_speed_is_not_hit(fault, victim):
    simulated = make_fleet([3, 4] * 3, kind="mixed", seed=victim)
    simulated.drive([3, 4] * 3)
    simulated.set_goals([4, 3] * 3)
    simulated.wait(1 + victim / 2)
    stage(simulated, fault, victim)
    simulated.wait(15)
    simulated.set_goals([3, 4] * 3)
    simulated.wait(15)
    assert simulated.least_distance >= 0.2


def test_a_robot_that_comes_back_on_the_radio_carries_on():
    simulated = make_fleet([3] * 6)
    simulated.set_goals([4] * 6)
    simulated.wait(5)
    simulated.cut_off.add(2)
    simulated.wait(10)
    simulated.cut_off.clear()
    assert list(simulated.drive([4] * 6)) == [4] * 6
    assert simulated.least_distance >= 0.2


def test_robots_never_heard_from_are_obstacles_at_their_starts():
    pocket = [Pose(1.2, 1.5), Pose(1.1, 1.25), Pose(1.1, 1.75), Pose(0.85, 1.1), Pose(0.85, 1.9)]
    simulated = Lab(Fleet(ROOMY, [Body()] * 6, [Pose(0.5, 1.5), *pocket]))
    for robot in range(1, 6):
        simulated.crash(robot)
    assert simulated.drive([4] * 6)[0] == 4
    assert simulated.least_distance >= 0.2


def test_a_walled_in_robot_says_so_stands_still_and_times_out():
    starts = [Pose(0.15, 0.15), Pose(0.5, 0.2), Pose(0.2, 0.5)]
    simulated = Lab(Fleet(ROOMY, [Body()] * 3, starts), move_timeout=9)
    simulated.crash(1)
    simulated.crash(2)
    simulated.wait(5)  # the world's deadline for their positions
    assert list(simulated.drive([1, 0, 0])) == [0, 0, 0]
    assert (simulated.timeouts, simulated.time) == (1, pytest.approx(5 + 9, abs=0.25))
    assert simulated.statuses[0].blocked
    assert math.dist(simulated.bases.true_pose(0)[:2], starts[0][:2]) < 0.06  # its self-test
    assert (simulated.paths[-30:] == simulated.paths[-1]).all()
    assert [(each.robot, each.kind) for each in simulated.incidents][-1] == (0, "timeout")


@pytest.mark.parametrize("holonomic", [False, True])
def test_robots_that_start_inside_each_others_margins_get_free(holonomic):
    starts = [Pose(0.11 + 0.215 * robot, 0.11) for robot in range(4)]
    simulated = Lab(Fleet(ROOMY, [Body(holonomic=holonomic)] * 4, starts))
    assert list(simulated.drive([1, 3, 1, 0])) == [1, 3, 1, 0]
    assert simulated.least_distance >= 0.2


def test_a_pose_that_jumps_onto_a_neighbour_and_back_is_survived():
    simulated = make_fleet([3] * 6)
    simulated.set_goals([4] * 6)
    simulated.wait(5)
    read = simulated.bases.reading
    simulated.bases.reading = lambda robot, *rest: read(robot or 2, *rest)
    simulated.wait(0.3)
    simulated.bases.reading = read
    assert list(simulated.drive([4] * 6)) == [4] * 6
    assert simulated.least_distance >= 0.2


def test_beacons_three_steps_late_are_still_safe():
    simulated, _, missed = play("swap_crowds", 6, "mixed", 3, 0, latency=0.3)
    assert missed == 0
    assert simulated.least_distance >= 0.2


def test_staying_takes_one_control_step():
    simulated = make_fleet([4] * 6, latency=0)
    simulated.drive(np.full(6, 4))
    tested = simulated.time
    for _ in range(10):
        simulated.drive(np.full(6, 4))
    assert simulated.time - tested == pytest.approx(1.0)


def test_the_least_distance_agrees_with_the_paths_and_a_seed_repeats():
    simulated, again = (play("swap_crowds", 6, "mixed", 3, 0)[0] for _ in range(2))
    sampled = min(
        math.dist(one[:2], other[:2])
        for poses in simulated.paths
        for one, other in combinations(poses, 2)
    )
    assert sampled - 0.002 < simulated.least_distance <= sampled + 1e-12
    assert simulated.least_gap == pytest.approx(simulated.least_distance - 0.2)
    assert (simulated.paths == again.paths).all()


def test_a_fast_robot_that_is_stopped_at_once_is_not_distrusted_for_rolling_on():
    fleet = Fleet(ROOMY, [Body(max_speed=0.45, holonomic=True)], [Pose(0.5, 0.5)])
    simulated = Lab(fleet)
    simulated.set_goals([2])
    while math.hypot(*simulated.bases.velocity(0)[:2]) < 0.44:
        simulated.step()
    simulated.hold(0)
    simulated.wait(3)
    assert simulated.controllers[0].guard.fault is None


@pytest.mark.parametrize("moment", range(6))
def test_a_base_whose_computer_dies_at_speed_stops_inside_the_arena(moment):
    body = Body(radius=0.09, max_speed=0.35, holonomic=True)
    arena = Arena(width=2, height=1, cell_size=0.31)
    simulated = Lab(Fleet(arena, [body], [Pose(0.5, 0.155)]))
    simulated.set_goals([0])
    while simulated.bases.true_pose(0).x > 0.4 - 0.04 * moment:
        simulated.step()
    for process in ("driver", "watchdog"):
        simulated.floor.bus.kill(f"robot_0/{process}")
    simulated.wait(2)
    assert wall_gap(simulated) > 0
