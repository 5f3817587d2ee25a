"""A robot whose localiser falls silent allows for the drift of its odometry."""

import math

import pytest
from support.lab import Lab

from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.simulated.scenario import BaseSettings

FLEET = Fleet(Arena(width=3, height=1, cell_size=0.6), [Body()], [Pose(0.3, 0.3)])
FUSED = [{"pose_type": "covariance", "odometry_topic": "odom"}]


@pytest.mark.parametrize("seed", range(5))
def test_it_is_always_within_its_doubt_of_where_it_believes(seed):
    fleet = Lab(FLEET, BaseSettings(position_noise=0, heading_noise=0), seed=seed, wiring=FUSED)
    fleet.drive([0])
    fleet.blind(0)
    fleet.set_goals([2])
    estimate = fleet.controllers[0]._pose
    for _ in range(80):
        fleet.step()
        off = math.dist(estimate.estimate[:2], fleet.bases.true_pose(0)[:2])
        assert off <= estimate.doubt + 0.025  # the true pose is a control step further on
    assert estimate.doubt > 0.1
