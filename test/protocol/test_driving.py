"""The world's and the driver's sides of a physical move, without DDS."""

import dataclasses
import functools
import math

import hypothesis
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from support.fleets import write_fleet

from netmfg_ros import RunError, load_settings
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.geometry import STILL, Pose
from netmfg_ros.motion.pose.reading import Calibration
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.driver_side import DriverSide
from netmfg_ros.protocol.emergency import EmergencyStop, StopLatch
from netmfg_ros.protocol.fleet_mover import FleetMover

READ = Calibration().reading


class Lab:
    """Two robots whose wheels do not turn, and whose clocks are days apart."""

    def __init__(self, folder, *, checked=False, **sections):
        driving, self.told = {"move_timeout": 3, "check_poses": checked}, []
        settings = load_settings(write_fleet(folder, driving=driving, **sections))
        self.settings, self.stamp = settings, 0.0
        self.fleet, self.decoder, self.time = load_fleet(settings), wire.Decoder(settings), 0.0
        self.mover = FleetMover(
            settings, self.fleet, clock=lambda: self.time, send=self.send, tell=self.tell
        )
        self.drivers = [self.driver(robot, session=robot + 1) for robot in range(2)]
        self.poses = list(self.fleet.fleet.starts)
        self.run(0.3)

    def driver(self, robot, session):
        tell = functools.partial(self.tell, robot)
        return DriverSide(self.fleet, robot, session=session, send=self.send, tell=tell)

    def tell(self, *incident):
        self.told.append(incident)

    def send(self, message):
        message = self.decoder.table(type(message), wire.encode_table(message).data)
        if isinstance(message, m.Position):
            self.mover.on_position(message, self.time)
        for number, driver in enumerate(self.drivers):
            hear = driver.on_goals if isinstance(message, m.Goals) else driver.on_position
            hear(message, self.time + number * 1e6)

    def run(self, seconds):
        """Return the cells if the move ends in this time."""
        for _ in range(round(seconds * 10)):
            self.time += 0.1
            self.mover.beat()
            self.commands = []
            for number, (driver, pose) in enumerate(zip(self.drivers, self.poses, strict=True)):
                if pose:
                    driver.on_pose(READ(pose, self.stamp), self.time + number * 1e6)
                self.commands.append(driver.step(self.time + number * 1e6))
            if (cells := self.mover.reached(self.time)) is not None and len(cells):
                return cells.tolist()
        return None

    def move(self, *goals):
        self.mover.dispatch(m.Stamp(9, 1, 0), np.arange(2), np.array(goals))


def test_a_robot_that_fails_to_arrive_is_where_it_was_measured(tmp_path):
    lab = Lab(tmp_path)
    lab.move(1, 2)
    lab.poses[1] = Pose(0.4, 1.2, 0)
    assert lab.run(2.5) is None
    assert lab.run(1) == [0, 2] and lab.mover.timeouts == 1
    assert lab.told == [(0, "timeout", "did not reach cell 1 in 3 s")]


def test_a_robot_that_leaves_the_arena_stops_all_and_can_then_be_done_without(tmp_path):
    lab = Lab(tmp_path)
    lab.move(1, 2)
    lab.poses[0] = Pose(-0.01, 0.4, 0)
    lab.run(1)
    assert lab.commands == [STILL, STILL] and lab.told[0] == (0, "fleet stop", "left the arena")
    lab.mover.emergency.release()
    lab.run(1)
    assert lab.commands[0] == STILL != lab.commands[1]


def test_a_distrusted_robot_holds_until_a_release_and_then_tests_itself_again(tmp_path):
    lab = Lab(tmp_path, checked=True, settings={"deadline": 1})
    lab.move(1, 2)
    for _ in range(8):
        lab.run(1)
    assert lab.commands == [STILL, STILL] and "frozen" in lab.drivers[0].trouble
    assert lab.mover.missing(lab.time)[0] == "the position of robot_0"
    lab.mover.emergency.release()
    lab.move(1, 2)
    lab.run(0.5)
    assert lab.commands[0].turn and not lab.commands[0].forward


def test_a_robot_without_a_pose_has_no_cell(tmp_path):
    lab = Lab(tmp_path, settings={"deadline": 1})
    lab.move(0, 2)
    lab.poses[1] = None
    assert lab.run(2) == [0, -1]
    assert lab.mover.missing(lab.time) == ["the position of robot_1"]


def test_a_stop_at_one_robot_reaches_all_and_holds_the_move(tmp_path):
    lab = Lab(tmp_path)
    lab.move(1, 2)
    lab.run(0.5)
    lab.drivers[0].emergency.engage()
    assert lab.run(10) is None and lab.commands == [STILL, STILL]
    lab.mover.emergency.release()
    assert lab.run(0.5) is None and STILL not in lab.commands


def test_a_restarted_odometry_driver_goes_on_from_where_the_robot_was(tmp_path):
    lab = Lab(tmp_path, defaults={"pose_type": "odometry"})
    for step in range(1, 17):
        lab.poses[0] = Pose(0.4 + step * 0.05, 0.4, 0)
        lab.run(0.1)
    lab.drivers[0], lab.poses[0] = lab.driver(0, session=7), Pose(0, 0, 0)
    lab.move(1, 3)
    assert lab.run(1) == [1, 3]


def test_two_drivers_of_one_robot_both_hold_still(tmp_path):
    lab = Lab(tmp_path)
    lab.drivers[1], lab.poses[1] = lab.driver(0, session=7), lab.poses[0]
    lab.move(1, 3)
    lab.run(1)
    assert lab.commands == [STILL, STILL] and "another driver" in lab.drivers[0].trouble


def test_an_odometry_driver_that_nobody_can_place_holds_still(tmp_path):
    lab = Lab(tmp_path, defaults={"pose_type": "odometry"})
    lab.mover = FleetMover(
        lab.settings, lab.fleet, clock=lambda: lab.time, send=lab.send, restarted=True
    )
    lab.drivers[0] = lab.driver(0, session=7)
    lab.run(1)
    assert lab.commands[0] == STILL and "Put it on its start" in lab.drivers[0].trouble
    assert lab.mover.missing(lab.time) == ["the position of robot_0"]


def test_an_odometry_driver_that_died_while_driving_is_not_placed_by_guess(tmp_path):
    lab = Lab(tmp_path, defaults={"pose_type": "odometry"})
    lab.move(1, 3)
    lab.run(0.5)
    assert lab.commands[0] != STILL
    lab.drivers[0] = lab.driver(0, session=7)
    lab.run(1)
    assert lab.commands[0] == STILL and "Put it on its start" in lab.drivers[0].trouble


def test_a_restarted_driver_goes_round_a_dead_robot_that_it_never_heard(tmp_path):
    lab = Lab(tmp_path)
    lab.poses[1] = Pose(0.75, 0.4, 0)
    lab.run(0.3)
    lab.drivers, lab.poses = [lab.driver(0, session=7)], lab.poses[:1]
    lab.move(1, 3)
    for _ in range(200):
        lab.run(0.1)
        lab.poses[0] = lab.poses[0].compose(Pose(*(0.1 * rate for rate in lab.commands[0])))
        assert math.dist(lab.poses[0][:2], (0.75, 0.4)) >= 0.2
    assert lab.fleet.fleet.arena.cell_at(*lab.poses[0][:2]) == 1


def test_a_pose_whose_stamp_stands_still_is_stale(tmp_path):
    lab = Lab(tmp_path)
    lab.move(1, 3)
    lab.stamp = 17.0
    lab.run(1)
    assert lab.commands[0] == STILL and lab.drivers[0].trouble == "the pose is stale"


def test_a_fix_that_is_not_finite_stops_the_robot_at_once(tmp_path):
    driver = Lab(tmp_path, defaults={"odometry_topic": "odom"}).drivers[0]
    for fix, trouble in ((math.nan, "the pose is not finite"), (0.4, "no goal yet")):
        driver.on_pose(READ(Pose(fix, 0.4, 0)), 0.3)
        driver.on_odometry(READ(Pose(0, 0, 0)), 0.3)
        assert driver.step(0.3) == STILL and driver.trouble == trouble


def test_a_position_of_another_run_is_dropped(tmp_path):
    lab, heard = Lab(tmp_path), []
    lab.move(1, 2)
    stranger = DriverSide(lab.fleet, 0, session=7, send=heard.append)
    goals = m.Goals(m.Stamp(777, 1, 0), 0, np.array([1, 2]), np.zeros((2, 13)), True, 1)
    with pytest.raises(RunError, match="the fleet file of robot_0 is not the world's"):
        stranger.on_goals(goals, 0)
    stranger.on_goals(dataclasses.replace(goals, fleet=lab.fleet.number), 0)
    stranger.on_pose(READ(lab.poses[1]), 0)
    stranger.step(0)
    with pytest.raises(m.Dropped, match="other_run"):
        lab.mover.on_position(heard[0], lab.time)


NODE = st.integers(0, 2)


def tell(nodes, one, other):
    """Deliver a heartbeat. Node 0 is the world."""
    if one != other:
        (nodes[other].hear_driver if one else nodes[other].hear_world)(nodes[one].count)


def tell_all(nodes):
    for _, one, other in np.ndindex(3, 3, 3):
        tell(nodes, one, other)


@hypothesis.settings(max_examples=500)
@given(
    st.lists(
        st.tuples(st.sampled_from(["engage", "release", "restart", "tell"]), NODE, NODE),
        max_size=30,
    ),
    NODE,
    st.lists(st.tuples(NODE, NODE)),
)
@example([("engage", 0, 0), ("release", 0, 0), ("tell", 0, 2), ("restart", 0, 0)], 1, [(1, 0)])
def test_a_stop_holds_whatever_came_before_and_however_news_spreads(history, stopper, news):
    nodes = [EmergencyStop(), StopLatch(), StopLatch()]
    for action, one, other in history:
        if action == "engage":
            nodes[one].engage()
        elif action == "release":
            nodes[0].release()
        elif action == "restart":
            nodes[one] = type(nodes[one])()
        else:
            tell(nodes, one, other)
    nodes[stopper].engage()
    for one, other in news:
        tell(nodes, one, other)
        assert nodes[stopper].engaged
    tell_all(nodes)
    assert all(node.engaged for node in nodes)
    nodes[0].release()
    tell_all(nodes)
    assert not any(node.engaged for node in nodes)


@pytest.mark.parametrize("index", [10, 11, 12, 13, 14, 19])
@pytest.mark.parametrize("value", [np.nan, np.inf, -1e300])
def test_a_position_that_is_no_number_is_dropped(index, value):
    decoder = wire.Decoder(load_settings("demo"))
    data = np.array(
        [1, 10, 9, 1, 0, 1, 15, 7, 0, 0, 3, 1, 0, 0, 1, 1, 0, 0, 0, 0.1, 1, 0, 0, 0, 0.0]
    )
    assert decoder.table(m.Position, data).cell == 3
    data[index] = value
    with pytest.raises(m.Dropped):
        decoder.table(m.Position, data)


def test_a_pose_that_comes_before_the_simulators_clock_does_not_hold_up_the_self_test(tmp_path):
    lab = Lab(tmp_path, checked=True)
    lab.drivers[0] = lab.driver(0, session=7)
    lab.drivers[0].on_pose(READ(lab.poses[0], 20.0), -20.0)
    lab.move(1, 2)
    for _ in range(60):
        lab.stamp = 20.1 + lab.time
        lab.run(0.1)
    assert "frozen" in lab.drivers[0].trouble


def test_poses_that_are_too_few_for_a_self_test_are_named(tmp_path):
    lab = Lab(tmp_path, checked=True)
    start = lab.poses[0]
    lab.move(1, 2)
    for step in range(300):
        lab.poses[0] = None if step % 4 else start
        lab.run(0.1)
    assert "too few to test it" in lab.drivers[0].trouble


def test_robots_that_are_their_own_worlds_are_released_one_by_one(tmp_path):
    lab = Lab(tmp_path)
    worlds = [
        FleetMover(lab.settings, lab.fleet, clock=lambda: lab.time, send=print, only=robot)
        for robot in range(2)
    ]

    def pass_on(position):
        for world, driver in zip(worlds, drivers, strict=True):
            world.on_position(position, lab.time)
            driver.on_position(position, lab.time)

    def stopped():
        for world, driver, pose in [*zip(worlds, drivers, lab.poses, strict=True)] * 4:
            driver.on_pose(READ(pose), lab.time)
            driver.on_goals(world.goals([]), lab.time)
            driver.step(lab.time)
        return [driver.emergency.engaged for driver in drivers]

    drivers = [DriverSide(lab.fleet, robot, session=robot + 1, send=pass_on) for robot in range(2)]
    for pressed in (*drivers, *worlds):
        pressed.emergency.engage()
        assert stopped() == [True, True]
        worlds[0].emergency.release()
        assert stopped() == [False, True]
        worlds[1].emergency.release()
        assert stopped() == [False, False]
