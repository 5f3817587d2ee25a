"""A time daemon's steps and slews are not lateness, and do not hide it."""

import random

import pytest
from support.lab import Lab

from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.pose.fusion import FusedPose
from netmfg_ros.motion.pose.lateness import StampDelay
from netmfg_ros.motion.pose.reading import Calibration
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.simulated.scenario import BaseSettings, StagedFault
from netmfg_ros.motion.stops import Stop

FLEET = Fleet.in_cells(Arena(width=2, height=2, cell_size=0.9), [Body()], [0])


def toured(*faults, fleet=None):
    fleet = fleet or Lab(FLEET, BaseSettings(faults=faults))
    for cell in [1, 3, 2, 0] * 2:
        fleet.drive([cell])
    return fleet


def test_the_staged_faults_act_on_stamps():
    faults = StagedFault("clock_step", 0, 1, 3, 5.0), StagedFault("clock_slew", 0, 2, 4, -0.1)
    bases, stamps = Bases(FLEET.bodies, FLEET.starts, BaseSettings(faults=faults)), []
    for _ in range(6):
        stamps.append(bases.reading(0, Calibration(), 100.0).stamp)
        bases.advance(1.0)
    assert stamps == pytest.approx([100, 105, 105, 99.9, 99.8, 99.8])


@pytest.mark.parametrize("rate", [-0.1, -0.02, 0.1])
def test_a_slew_stops_no_robot(rate):
    assert toured(StagedFault("clock_slew", at=7, size=rate)).incidents == []


@pytest.mark.parametrize("size", [-3600, -0.5, -0.1, -0.07, 0.3, 3600])
def test_steps_stop_no_robot(size):
    assert (
        toured(*(StagedFault("clock_step", at=at, size=size) for at in range(30))).incidents == []
    )


def test_a_step_during_a_gap_in_the_poses_is_settled_by_a_self_test():
    fleet = toured()
    fleet.blind(0)
    fleet.wait(3)
    fleet.bases.stage(StagedFault("clock_step", at=fleet.time, size=-2))
    fleet.floor.silent.clear()
    toured(fleet=fleet)
    assert (fleet.timeouts, fleet.cells[0], fleet.controllers[0].guard.fault) == (0, 0, None)


@pytest.mark.parametrize("delay", [0.5, 2.5])
@pytest.mark.parametrize("clock", ["clock_step", "clock_slew"])
def test_late_poses_are_still_caught(clock, delay):
    fleet = toured(StagedFault(clock, at=9), StagedFault("late", at=12, size=delay))
    guard = fleet.controllers[0].guard
    assert guard.latched and guard.fault.stop is Stop.LATE


def test_a_queue_that_grows_slowly_is_caught():
    growing = [StagedFault("late", at=9 + n, until=10 + n, size=0.05 * n) for n in range(60)]
    guard = toured(*growing).controllers[0].guard
    assert guard.latched and guard.fault.stop is Stop.LATE


def test_jitter_and_a_slew_hide_no_sudden_delay():
    delay, draw = StampDelay(slews=True), random.Random(0)
    for step in range(3100):
        now, late = step / 100 + draw.uniform(0, 0.009), step >= 3000
        delay.hear(500 + 0.92 * step / 100, now + 0.5 * late)
        assert delay.seconds == pytest.approx(0.5 * late, abs=0.06)


def test_a_fix_is_never_paired_with_odometry_from_across_a_step():
    fused, fixes = FusedPose(), {}
    for step in range(60):
        stamp, pose = 100 + step / 10 - 2 * (step >= 30), Pose(step / 100, 0.0)
        fixes[step + 2 * bool(step)] = pose, stamp
        if step in fixes and step < 32:
            fused.hear_fix(*fixes[step])
        assert fused.locate(pose, stamp) == pytest.approx(pose)
