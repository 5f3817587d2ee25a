"""The self-test on a busy computer, where control steps and poses come at uneven times."""

import random

import pytest

from netmfg_ros.motion.control.controller import Controller
from netmfg_ros.motion.control.probe import CREEP
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.pose.reading import Calibration
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.scenario import BaseSettings, StagedFault
from netmfg_ros.motion.stops import Stop

SOURCE = Calibration()
SEEDS = range(12)


def self_tested(seed, body, late_steps, late_poses, fault=None):
    """Return the guard after the test, and how far the robot crept. Lateness is in seconds."""
    fleet = Fleet.in_cells(Arena(width=2, height=2, cell_size=1.0), [body] * 3, [0, 1, 2])
    draw, robot, period = random.Random(seed).uniform, seed % 3, fleet.settings.period
    settings = BaseSettings(faults=(StagedFault(fault, robot),) if fault else ())
    bases = Bases(fleet.bodies, fleet.starts, settings, seed=seed, arena=fleet.arena)
    controller = Controller(fleet, robot)
    controller.set_goal(0, 3)
    step_at, pose_at = draw(0, period), draw(0, period)
    while not (controller.verified or controller.guard.latched) and bases.time < 60:
        now = min(step_at, pose_at)
        bases.advance(max(now - bases.time, 0.0))
        if now == pose_at:
            if reading := bases.reading(robot, SOURCE, 1 + now):
                controller.hear_pose(SOURCE.sighting(reading), now)
            pose_at += period + draw(0, late_poses)
        else:
            controller.hear_world(now)
            bases.command(robot, controller.step(now).command)
            step_at += period + draw(0, late_steps)
    (x, y, _), start = bases.true_pose(robot), fleet.starts[robot]
    return controller.guard, abs(complex(x - start.x, y - start.y))


@pytest.mark.parametrize(("late_steps", "late_poses"), [(0.15, 0), (0, 0.2), (0.1, 0.1)])
@pytest.mark.parametrize(
    "body",
    [Body(), Body(max_speed=0.8, max_acceleration=4), Body(max_turn_acceleration=0.6)],
    ids=["usual", "quick", "slow to turn"],
)
def test_a_healthy_robot_passes_and_creeps_no_further(body, late_steps, late_poses):
    for seed in SEEDS:
        guard, crept = self_tested(seed, body, late_steps, late_poses)
        assert (guard.verified, guard.fault) == (True, None), seed
        assert crept < 1.5 * CREEP, seed


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("frozen", Stop.FROZEN),
        ("stuck", Stop.STUCK),
        ("heading", Stop.WRONG_HEADING),
        ("mirrored", Stop.WRONG_AXES),
        ("scale", Stop.WRONG_SCALE),
        ("late", Stop.LATE),
    ],
)
def test_a_fault_is_still_named(fault, cause):
    for seed in SEEDS:
        guard, _ = self_tested(seed, Body(), 0.1, 0.05, fault)
        assert guard.latched and guard.fault.stop is cause, (seed, guard.fault)
