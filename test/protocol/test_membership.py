"""Starting, pausing and ending a run with no base station, without DDS."""

import contextlib

import numpy as np
import pytest

from netmfg_ros import RunError, load_settings
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.peers.membership import Membership
from netmfg_ros.protocol.peers.peer_side import PeerSide
from netmfg_ros.protocol.peers.scribe_side import ScribeSide
from netmfg_ros.world.task_schedule import TaskSchedule


class Air:
    """Agents whose clocks each start at another time. Messages go through the wire format."""

    def __init__(self, **changes):
        self.changes = {"base_station": False, "robots": 3, "iterations": 2} | changes
        self.decoder = wire.Decoder(load_settings("demo", **self.changes))
        self.now, self.agents, self.warnings = 0.0, [], []

    def start(self, robot, observers=(), **changes):
        s, born = load_settings("demo", **self.changes | changes), self.now
        session, tasks = 100 - len(self.agents), TaskSchedule(s)
        mover = GridMover(s, tasks.grid)
        side = PeerSide(
            s, np.array([robot]), tasks, session=session, send=self.send, mover=mover, pace=0.1
        )
        member = Membership(
            side,
            session=session,
            fleet="",
            observers=observers,
            links=dict,
            clock=lambda: self.now + 1e6 * session,
            send=self.send,
            warn=self.warnings.append,
        )
        self.agents.append((member, born))
        return member, side

    def send(self, message):
        if isinstance(message, m.NeighbourUpdate):
            message = self.decoder.table(m.NeighbourUpdate, wire.encode_table(message).data)
        for member, born in self.agents:
            with contextlib.suppress(m.Dropped):
                match message:
                    case m.Hello():
                        member.on_hello(message, self.now - born)
                    case m.NeighbourUpdate():
                        member.on_update(message)
                    case m.Status():
                        member.on_status(message)

    def run(self, seconds):
        for _ in range(round(seconds * 10)):
            self.now += 0.1
            for member, born in self.agents:
                member.poll(self.now - born)
        return [member.phase for member, _ in self.agents]


def test_a_run_starts_when_all_are_heard_and_ends_for_all():
    air = Air()
    sides = [air.start(robot)[1] for robot in (0, 1)]
    assert air.run(3) == ["waiting"] * 2
    assert air.agents[0][0].missing(3) == ["robot_2"]
    sides.append(air.start(2)[1])
    assert air.run(2) == ["running"] * 3 and len({side.run for side in sides}) == 1
    assert air.run(9) == ["finished"] * 3


def test_a_run_starts_only_once_the_observers_have_found_each_other_too():
    air = Air(robots=1)
    member, _ = air.start(0, observers=("scribe", "monitor"))
    air.send(m.Hello("scribe", 1, {"steps publishers": 1, "policies subscribers": 1}, {}))
    air.send(m.Hello("monitor", 2, {"policies publishers": 0}, {}))
    assert air.run(3) == ["waiting"]
    assert member.missing(3) == ["monitor has found 0 of 1 policies publishers"]
    air.send(m.Hello("monitor", 2, {"policies publishers": 1}, {}))
    assert air.run(1) == ["running"]


def test_resume_starts_without_the_missing_and_a_latecomer_joins_a_pause():
    air = Air(iterations=9)
    (one, first), (other, _) = air.start(0), air.start(1)
    one.resume()
    assert air.run(7) == ["running"] * 2 and air.warnings == ["starting without robot_2"]
    for member in (one, other):
        member.pause()
    tick, (_, late) = first.tick, air.start(2)
    assert air.run(3) == ["paused"] * 3 and late.tick == 42
    one.step_once()
    air.run(1)
    assert (first.tick, late.tick) == (tick + 1, 42)


@pytest.mark.parametrize(
    ("robot", "changes", "cause"),
    [
        (1, {}, "robot_1 is already in the swarm"),
        (3, {"game": "target"}, "has other settings: the task's fingerprint"),
        (3, {"radius": 0.5}, "radius is 1.0, not 0.5"),
    ],
)
def test_a_duplicate_or_a_stranger_leaves_and_the_swarm_stays(robot, changes, cause):
    air = Air(iterations=9)
    for number in range(3):
        air.start(number)
    air.run(3)
    air.start(robot, **changes)
    with pytest.raises(RunError, match=cause) as refusal:
        air.run(3)
    assert refusal.traceback[-1].locals["self"] is air.agents[-1][0]


def test_the_goals_of_a_robot_that_outruns_the_swarm_fit_on_the_wire():
    air, stamps = Air(iterations=1), []
    _, side = air.start(0)
    side._mover.dispatch = lambda stamp, robots, goals: stamps.append(stamp)
    side._mover.reached = lambda now: side.cells
    side.start(1, 0, 0)
    for step in range(100):
        side.poll(step)
    assert len(set(stamps)) > 90 and max(stamp.tick for stamp in stamps) <= 42


def test_a_scribe_does_not_write_a_new_run_over_the_last():
    s, said, robot = load_settings("demo", base_station=False), [], np.array([0])
    scribe = ScribeSide(s, TaskSchedule(s), send=said.append, timeout=5)

    def step(run, tick, now):
        scribe.on_step(m.Step(m.Stamp(run, 1, tick), tick, robot, robot, robot, robot / 2), now)
        scribe.poll(now)

    for tick in range(100, 130):
        step(7, tick, 0)
    assert [each.summary.iteration for each in said if isinstance(each, m.IterationSummary)] == [2]
    with pytest.raises(RunError, match="a new run"):
        step(8, 1, 60)
