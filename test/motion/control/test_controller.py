import math

import pytest

from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.control.controller import Controller
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.geometry import STILL, Pose
from netmfg_ros.motion.pose.reading import Sighting
from netmfg_ros.motion.stops import Stop

TRUSTING = DrivingSettings(check_poses=False)  # on a treadmill, a pose rightly seems frozen
FLEET = Fleet.in_cells(Arena(width=3, height=3, cell_size=1.0), [Body()] * 2, [0, 8], TRUSTING)
START = FLEET.starts[0]
PARKED = Beacon(1.0, *FLEET.starts[1], 0.0, 0.0, 0.1, 1.0, 0.0, 0.0, 0.0, 0.0)


class Bench:
    """A controller at full speed on a treadmill, whose clock starts at an arbitrary time."""

    def __init__(self):
        self.controller, self.now = Controller(FLEET, 0), 1.7e9
        self.controller.set_goal(5, 1)
        assert self.run(10).command.forward == pytest.approx(0.22)

    def run(self, steps, *, pose=START, world=True, beacon=PARKED):
        for _ in range(steps):
            self.now += 0.1
            if pose:
                self.controller.hear_pose(Sighting(pose), self.now)
            if world:
                self.controller.hear_world(self.now)
            if beacon:
                self.controller.hear_beacon(beacon, self.now)
            output = self.controller.step(self.now)
        return output


@pytest.mark.parametrize(
    ("fault", "grace_steps", "reason"),
    [
        ({"pose": None}, 5, Stop.STALE_POSE),
        ({"pose": Pose(math.nan, 0.5)}, 0, Stop.BAD_POSE),
        ({"pose": Pose(0.5, 0.5, math.inf)}, 0, Stop.BAD_POSE),
        ({"pose": Pose(-0.01, 0.5)}, 0, Stop.OUTSIDE_ARENA),
        ({"world": False}, 20, Stop.SILENT_WORLD),
        ({"world": False, "beacon": None}, 5, Stop.CUT_OFF),
    ],
)
def test_a_fault_gives_zero_at_once_and_its_end_a_ramp(fault, grace_steps, reason):
    bench = Bench()
    if grace_steps:
        assert bench.run(grace_steps - 1, **fault).command.forward > 0.2
    command, status, beacon = bench.run(2 if grace_steps else 1, **fault)
    assert (command, status.stop, beacon.mobile) == (STILL, reason, 0)
    assert beacon.is_valid()
    assert 0 < bench.run(2).command.forward <= 0.1


def test_an_emergency_stop_holds_until_released():
    bench = Bench()
    bench.controller.set_emergency_stop(True)
    for tick in range(6, 60):
        bench.controller.set_goal(tick, tick % 2)
        command, status, _ = bench.run(1)
        assert (command, status.stop) == (STILL, Stop.EMERGENCY)
    bench.controller.set_emergency_stop(False)
    assert bench.run(2).command != STILL


def test_a_new_controller_waits_for_a_pose_the_world_and_a_goal():
    controller = Controller(FLEET, 0)
    assert controller.step(0.0) == (STILL, (None, None, False, Stop.NO_POSE, False), None)
    controller.hear_pose(Sighting(START), 0.1)
    assert controller.step(0.1)[:2] == (STILL, (0, None, False, Stop.SILENT_WORLD, False))
    controller.hear_world(0.2)
    assert controller.step(0.2)[:2] == (STILL, (0, None, False, Stop.NO_GOAL, False))


def test_a_clock_that_jumps_back_stops_the_robot_until_fresh_news():
    bench = Bench()
    bench.now = 0.0
    assert bench.run(1, pose=None).status.stop is Stop.STALE_POSE
    assert bench.run(3).command != STILL


def test_a_robot_says_that_it_will_drive_before_it_does():
    bench = Bench()
    bench.controller.set_goal(6, 0)
    assert not bench.run(10).beacon.driving
    bench.controller.set_goal(7, 1)
    command, _, beacon = bench.run(1)
    assert (command, beacon.driving) == (STILL, 1)
    assert bench.run(3, world=False, beacon=None).command == STILL
    assert bench.run(1).command != STILL


def test_arrival_needs_depth_and_belongs_to_a_tick():
    bench = Bench()
    assert bench.run(1, pose=Pose(1.04, 0.5)).status[:3] == (1, 5, False)
    assert bench.run(1, pose=Pose(1.07, 0.5)).status[:3] == (1, 5, True)
    assert bench.run(1, pose=Pose(1.05, 0.5)).status[:3] == (1, 5, True)
    bench.controller.set_goal(6, 2)
    assert bench.run(1, pose=Pose(1.07, 0.5)).status[:3] == (1, 6, False)


def test_a_late_goal_is_dropped_unless_a_new_run_began():
    bench = Bench()
    bench.controller.set_goal(4, 0)
    assert bench.run(1).status[:3] == (0, 5, False)
    bench.controller.clear_goal()
    bench.controller.set_goal(0, 0)
    assert bench.run(1).status[:3] == (0, 0, True)


def test_a_goal_off_the_grid_is_refused_and_changes_nothing():
    bench = Bench()
    with pytest.raises(InputError, match="no cell 9"):
        bench.controller.set_goal(6, 9)
    assert bench.run(1).status.tick == 5


@pytest.mark.parametrize(
    "change", [{"robot": 0.0}, {"robot": 7.0}, {"robot": 0.5}, {"y": math.nan}, {"radius": -1.0}]
)
def test_bad_beacons_are_dropped(change):
    ahead = PARKED._replace(x=START.x + 0.22, y=START.y)
    assert Bench().run(5, beacon=ahead).command.forward < 0.1
    assert Bench().run(5, beacon=ahead._replace(**change)).command.forward == pytest.approx(0.22)


def test_a_neighbour_on_the_very_same_spot_is_survived():
    on_top = PARKED._replace(x=START.x, y=START.y)
    for beacon in (on_top, on_top._replace(mobile=0.0, radius=0.2)):
        assert math.isfinite(sum(Bench().run(5, beacon=beacon).command))


def test_a_beacon_is_a_flat_list_of_floats():
    beacon = Bench().run(1).beacon
    assert all(type(value) is float for value in beacon)
    assert beacon.is_valid() and beacon.rounded() == beacon
