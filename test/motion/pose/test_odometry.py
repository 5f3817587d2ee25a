import math

from pytest import approx

from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.odometry import OdometryFrame

START = Pose(1.0, 2.0, math.pi / 2)


def driven_frame():
    """Drive 0.2 m straight ahead, with odometry that did not start at zero."""
    frame = OdometryFrame(START, Body())
    assert frame.locate(Pose(5.0, 5.0, math.pi), 0.0) == approx(START)
    assert frame.locate(Pose(4.8, 5.0, math.pi), 1.0) == approx((1.0, 2.2, math.pi / 2))
    return frame


def test_a_reset_near_the_start_is_noticed_too():
    frame = OdometryFrame(START, Body())
    frame.locate(Pose(0.0, 0.0, 0.0), 0.0)
    before = frame.locate(Pose(0.3, 0.3, 2.5), 5.0)
    assert frame.locate(Pose(0.0, 0.0, 0.0), 25.0) == approx(before)


def test_a_restarted_base_does_not_move_the_robot():
    frame = driven_frame()
    assert frame.locate(Pose(0.0, 0.0, 0.0), 20.0) == approx((1.0, 2.2, math.pi / 2))
    assert frame.locate(Pose(0.1, 0.0, 0.0), 21.0) == approx((1.0, 2.3, math.pi / 2))


def test_a_non_finite_reading_is_passed_on_and_forgotten():
    frame = OdometryFrame(START, Body())
    assert not frame.locate(Pose(math.nan, 0.0, 0.0), 0.0).is_finite()
    assert frame.locate(Pose(3.0, 0.0, 1.0), 0.1) == approx(START)
