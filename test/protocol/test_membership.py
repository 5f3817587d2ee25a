"""Starting, pausing and ending a run with no base station, without DDS."""

import numpy as np
import pytest
from support.memory_swarm import MemorySwarm

from netmfg_ros import RunError, load_settings
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.scribe_side import ScribeSide
from netmfg_ros.world.task_schedule import TaskSchedule


class Peers(MemorySwarm):
    def __init__(self, **changes):
        usual = {"base_station": False, "robots": 3, "iterations": 2, "tick_rate": 10}
        self.changes = usual | changes
        super().__init__(load_settings("demo", **self.changes))

    def start(self, robot, observers=(), **changes):
        settings = load_settings("demo", **self.changes | changes)
        world = self.start_agent([robot], settings, observers=observers).world
        return world.membership, world.stepper

    def run(self, seconds):
        self.run_for(seconds)
        return [agent.world.membership.phase for agent in self.agents]


def test_a_run_starts_when_all_are_heard_and_ends_for_all():
    swarm = Peers()
    (first, one), (_, other) = swarm.start(0), swarm.start(1)
    assert swarm.run(3) == ["waiting"] * 2
    assert first.missing() == ["robot_2"]
    _, last = swarm.start(2)
    assert swarm.run(2) == ["running"] * 3 and one.run == other.run == last.run
    assert swarm.run(9) == ["finished"] * 3


def test_a_run_starts_only_once_the_observers_have_found_each_other_too():
    swarm = Peers(robots=1)
    member, _ = swarm.start(0, observers=("monitor",))
    laptop = swarm.connect("laptop", 9)
    laptop.send(m.Hello("scribe", 1, {"steps publishers": 1, "policies subscribers": 1}, {}))
    laptop.send(m.Hello("monitor", 3, {"policies publishers": 0}, {}))
    assert swarm.run(3) == ["waiting"]
    assert member.missing() == ["monitor has found 0 of 1 policies publishers"]
    laptop.send(m.Hello("monitor", 3, {"policies publishers": 1}, {}))
    assert swarm.run(1) == ["running"]


def test_resume_starts_without_the_missing_and_a_latecomer_joins_a_pause():
    swarm = Peers(iterations=9)
    (one, first), (other, _) = swarm.start(0), swarm.start(1)
    one.resume()
    assert swarm.run(7) == ["running"] * 2 and swarm.warnings == ["starting without robot_2"]
    for member in (one, other):
        member.pause()
    tick, (_, late) = first.tick, swarm.start(2)
    assert swarm.run(3) == ["paused"] * 3 and late.tick == 42
    one.step_once()
    swarm.run(1)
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
    swarm = Peers(iterations=9)
    for number in range(3):
        swarm.start(number)
    swarm.run(3)
    newcomer, _ = swarm.start(robot, **changes)
    with pytest.raises(RunError, match=cause) as refusal:
        swarm.run(3)
    assert refusal.traceback[-1].locals["self"] is newcomer


def test_a_running_swarm_says_few_hellos_and_still_answers_at_once():
    swarm = Peers(robots=8, iterations=9)
    for number in range(8):
        swarm.start(number)
    swarm.run(3)
    before = len(swarm.of(m.Hello))
    swarm.run(16)
    assert 1 <= len(swarm.of(m.Hello)) - before <= 8
    swarm.kill(swarm.agents[3])
    member, _ = swarm.start(3)
    assert swarm.run(1.2) == ["running"] * 8 and not member.missing()


def test_halves_that_began_apart_meet():
    swarm = Peers(robots=4, iterations=99, start_timeout=2)
    swarm.bus.network = lambda sender, receiver: [0] * (sender // 2 == receiver // 2)
    members, steppers = zip(*map(swarm.start, range(4)), strict=True)
    swarm.run(5)
    assert len({stepper.run for stepper in steppers}) == 2
    swarm.bus.network = None
    swarm.run(5)
    assert len({stepper.run for stepper in steppers}) == 1
    assert not any(member.missing() for member in members)


def test_a_newcomer_that_hears_only_the_fastest_does_not_end_the_run():
    swarm = Peers(robots=5, iterations=3)
    paces = (1, 1, 8, 8, 8)
    agents = [swarm.start_agent([n], slowness=pace) for n, pace in enumerate(paces)]
    swarm.run(16)
    swarm.kill(agents[4])
    swarm.bus.network = lambda sender, receiver: [0] * (receiver != 4 or sender < 2)
    swarm.start_agent([4], slowness=8)
    assert swarm.run(20) == ["running"] * 5


def test_the_goals_of_a_robot_that_outruns_the_swarm_fit_on_the_wire():
    (_, stepper), stamps = Peers(iterations=1).start(0), []
    stepper._mover.dispatch = lambda stamp, robots, goals: stamps.append(stamp)
    stepper._mover.reached = lambda now: stepper.cells
    stepper.start(1, 0, 0)
    for step in range(100):
        stepper.poll(step)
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
