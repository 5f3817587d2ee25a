"""The staged faults in which a person moves a robot."""

import math

import pytest

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import Command, Pose
from netmfg_ros.motion.pose.reading import Calibration
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.scenario import BaseSettings, StagedFault

pytestmark = pytest.mark.parametrize("engine", ["kinematic", "mujoco"])


def row(engine, *faults):
    settings = BaseSettings(engine=engine, faults=faults, command_timeout=0)
    return Bases([Body()] * 2, [Pose(0.0, 0.0, 1.0), Pose(1.0, 0.0)], settings)


def run(bases, seconds):
    for _ in range(round(seconds * 10)):
        bases.advance(0.1)
    assert bases.contacts == []
    return bases.true_pose(0)


def test_a_robot_is_carried_over_another_and_drives_on(engine):
    bases = row(engine, StagedFault("carried", 0, at=1.0, place=(2.0, 0.0)))
    assert run(bases, 3) == pytest.approx((1.0, 0.0, 1.0), abs=0.03)
    assert run(bases, 3) == pytest.approx((2.0, 0.0, 1.0), abs=0.01)
    bases.command(0, Command(0.1))
    assert math.dist(run(bases, 2)[:2], (2.0, 0.0)) == pytest.approx(0.18, abs=0.03)


@pytest.mark.parametrize(("place", "until"), [((1.0, 0.0), math.inf), ((2.0, 0.0), 2.0)])
def test_a_robot_is_put_down_beside_one_that_is_in_the_way(engine, place, until):
    bases = row(engine, StagedFault("carried", 0, until=until, place=place))
    assert 0.29 < math.dist(run(bases, 5)[:2], (1.0, 0.0)) < 0.4


def test_a_push_ends_short_of_another_robot(engine):
    bases = row(engine, StagedFault("pushed", 0, size=0.3, place=(2.0, 0.0)))
    assert run(bases, 1).x == pytest.approx(0.3, abs=0.01)
    assert run(bases, 4).x == pytest.approx(1 - 2 * Body().radius - 0.1, abs=0.02)


def test_faults_are_staged_while_running(engine):
    bases = row(engine)
    run(bases, 1)
    bases.stage(StagedFault("jump", 0, at=bases.time))
    assert abs(bases.reading(0, Calibration(), 1.0).position[1]) == pytest.approx(0.4, abs=0.03)
    with pytest.raises(InputError, match="a box is part of the scene"):
        bases.stage(StagedFault("box"))
