import math

import numpy as np
import pytest
from pytest import approx

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import STILL, Command, Pose
from netmfg_ros.motion.pose.reading import Calibration
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.scenario import BaseSettings

EXACT = BaseSettings(position_noise=0, heading_noise=0, slip=0)


def drive(command, *, settings=EXACT, holonomic=False, seed=0):
    bases = Bases([Body(holonomic=holonomic)], [Pose(1.0, 1.0, math.pi / 2)], settings, seed=seed)
    for _ in range(50):
        bases.command(0, command)
        bases.advance(0.1)
    return bases


def measured(bases):
    return Calibration().sighting(bases.reading(0, Calibration(), 0.0)).pose


def test_a_command_acts_late_ramps_up_and_times_out():
    bases = Bases([Body()], [Pose(0.0, 0.0)], EXACT)
    bases.command(0, Command(0.2))
    speeds = []
    for _ in range(9):
        bases.advance(0.1)
        speeds.append(bases.velocity(0).forward)
    assert speeds == approx([0, 0.1, 0.2, 0.2, 0.2, 0.2, 0.1, 0, 0])
    assert bases.true_pose(0) == approx((0.1, 0, 0))


def test_a_base_does_only_what_its_body_can():
    assert drive(Command(9, 9, -9)).velocity(0) == approx((0.22, 0, -2.84))
    assert drive(Command(0, 9, 0), holonomic=True).velocity(0) == approx((0, 0.22, 0))
    assert drive(Command(math.nan)).velocity(0) == STILL


def test_odometry_starts_at_zero_and_misses_the_slip():
    exact, slipping = drive(Command(0.2)), drive(Command(0.2), settings=BaseSettings())
    assert exact.true_pose(0) == approx((1.0, 1.96, math.pi / 2))
    assert slipping.odometry(0) == approx((0.96, 0, 0))
    assert 0.005 < math.dist(slipping.true_pose(0)[:2], (1.0, 1.96)) < 0.2


def test_measured_poses_have_the_set_noise():
    bases = Bases([Body()], [Pose(1.0, 2.0, 0.5)])
    poses = np.array([measured(bases) for _ in range(2000)])
    assert poses.mean(axis=0) == approx([1.0, 2.0, 0.5], abs=0.001)
    assert poses.std(axis=0) == approx([0.005, 0.005, 0.01], rel=0.1)


def test_the_seed_fixes_the_run():
    one, same, other = (
        measured(drive(Command(0.2), settings=BaseSettings(), seed=seed)) for seed in (1, 1, 2)
    )
    assert one == same != other


def test_slip_is_a_share():
    with pytest.raises(InputError, match="slip"):
        BaseSettings(slip=5)


ENGINES = pytest.mark.parametrize("engine", ["kinematic", "mujoco"])


@ENGINES
@pytest.mark.parametrize(("command", "holonomic"), [((0.2, 0, 0.3), False), ((0.1, 0.1, 0), True)])
def test_either_engine_goes_where_the_wheels_say(engine, command, holonomic):
    settings = BaseSettings(slip=0, engine=engine)
    bases = drive(Command(*command), settings=settings, holonomic=holonomic)
    expected = Pose(1.0, 1.0, math.pi / 2).compose(bases.odometry(0))
    assert bases.true_pose(0) == approx(expected, abs=0.06)


@pytest.mark.parametrize(("engine", "passes"), [("kinematic", True), ("mujoco", False)])
def test_a_base_without_a_timeout_runs_into_another(engine, passes):
    settings = BaseSettings(engine=engine, command_timeout=0, slip=0)
    bases = Bases([Body()] * 2, [Pose(0, 0), Pose(0.4, 0)], settings)
    bases.command(0, Command(0.2))
    for _ in range(25):
        bases.advance(0.1)
    assert [(each.robot, each.text) for each in bases.contacts] == [(0, "touched robot_1")]
    assert (bases.true_pose(0).x > bases.true_pose(1).x - 0.15) == passes


def test_wheels_stand_still_in_their_dead_band():
    assert drive(Command(0.03), settings=BaseSettings(dead_band=0.04)).odometry(0) == (0, 0, 0)
