"""The steps of an agent that keeps its own tick, and pays its own robots."""

import math
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.protocol.agent.reservations import Reservations
from netmfg_ros.protocol.agent.reserving_mover import ReservingMover
from netmfg_ros.protocol.agent.side import AgentSide
from netmfg_ros.protocol.agent.tracked_neighbours import TrackedNeighbours
from netmfg_ros.protocol.backpressure import Backpressure
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.messages import Beliefs, Hello, Readings, Stamp, Step
from netmfg_ros.protocol.packets import Packet, Reservation
from netmfg_ros.protocol.ports import Port
from netmfg_ros.protocol.progress import Progress
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.local_step import local_step
from netmfg_ros.world.task_schedule import TaskSchedule

_GRID_PACE = 0.05
_STEPS_PER_CROSSING, _ROUNDS_PER_CROSSING = 8, 1
"""The second holds where every step has a round, which costs more time and traffic."""
_QUIET = 3
"""Paces after which a robot that has taken no step broadcasts all the same."""
_LEAST_PATIENCE = 0.3
_FIRST_BELIEFS = 5


def usual_pace(settings: Settings, fleet: Fleet | None) -> float:
    """Return the least seconds per step, lest robots that stand outrun those that drive."""
    if settings.tick_rate:
        return 1 / settings.tick_rate
    if not fleet:
        return _GRID_PACE
    steps = _ROUNDS_PER_CROSSING if settings.rounds_at_every_step else _STEPS_PER_CROSSING
    return max(fleet.crossing_time / steps, fleet.settings.period)


def silence_timeout(settings: Settings, pace: float) -> float:
    return max(settings.deadline, 4 * _QUIET * pace)


class Stepper:
    """Call `start`, and then `poll` by the time that is `due`. `steps_left` holds it back.

    Times are the robots' own, which in a rehearsal differ from `port.now`.
    """

    def __init__(
        self, port: Port, side: AgentSide, tasks: TaskSchedule, mover: GridMover, pace: float
    ) -> None:
        s, self.learner = port.settings, side.learner
        timeout, patience = silence_timeout(s, pace), max(_QUIET * pace, _LEAST_PATIENCE)
        self.progress = Progress(timeout=timeout, last=self.learner.schedule.ticks)
        self.neighbours = TrackedNeighbours(
            side.radio, self.learner.batch, patience=patience, keep_alive=timeout / 3
        )
        self.backpressure = Backpressure(s, port.warn)
        self._reserving: ReservingMover | None = None
        if s.capacity:
            batch = self.learner.batch
            reservations = Reservations(
                side.radio, batch, session=port.session, timeout=timeout, retry=pace / 2
            )
            self._reserving = ReservingMover(mover, reservations, batch)
        self._entered = not s.capacity
        self.run = self.tick = 0
        self.live = False
        self.steps_left = math.inf
        self.cells: Ints | None = None
        self._port, self._side, self._tasks, self._mover, self.pace = port, side, tasks, mover, pace
        self._standing: Offers | None = None
        self._last: Step | None = None
        self._deciding = self._moving = self._held = False
        self._steps = 0
        self._stepped = self._broadcast_at = self._repeated = -math.inf
        self._sense = mover.sensors(self.learner.robots) if tasks.reads else None
        port.advertise(Step, Beliefs, *[Readings] * tasks.reads)

    @property
    def stamp(self) -> Stamp:
        return Stamp(self.run, 1, min(self.progress.tick, self.learner.schedule.ticks))

    @property
    def _may_step(self) -> bool:
        busy = self._deciding or self._moving or self._held
        return bool(self.steps_left) and self._entered and not busy

    @property
    def due(self) -> float:
        step = self._stepped + self.pace if self._may_step else self._side.due
        answers = self._reserving.reservations.due if self._reserving else math.inf
        return min(step, answers, self._broadcast_at + _QUIET * self.pace)

    def meet(self, hello: Hello, now: float) -> None:
        """Begin afresh with an agent."""
        self.neighbours.meet(hello.first, has_inbox=hello.inbox)
        if self._reserving:
            self._reserving.reservations.meet(hello.first, hello.count, hello.session, now)

    def hear(self, packet: Packet, robots: int, now: float) -> None:
        """Take a packet from an agent that has been met, and has so many robots."""
        if self._reserving:
            self._reserving.reservations.hear(packet, now)
        if not (self._reserving and isinstance(packet.body, Reservation)):
            tick = self.neighbours.hear(packet, self.cells, now)
            self.progress.hear(packet.first, robots, tick, now)

    def restore(self, snapshot: dict[str, Any]) -> None:
        self.run, _, self.tick = self._side.restore(snapshot)
        if not self.learner.settings.fleet:
            self.stand(snapshot["cells"])

    def stand(self, cells: Ints | None) -> None:
        """Note where the robots are, or that they do not know."""
        self.cells = cells
        if self._reserving and cells is not None:
            self._reserving.reservations.hold(cells, cells)

    def locate(self) -> Ints | None:
        if self.cells is None:
            self.stand(self._mover.locate(self.learner.robots, self._port.now))
        return self.cells

    def start(self, run: int, swarm_tick: int, now: float) -> None:
        """Join in at the start of the swarm's iteration. The first step is a pace from now."""
        length = self.learner.schedule.length
        self.learner.begin(max(self.tick, swarm_tick) // length)
        self.run, self.tick, self.live = run, self.learner.iteration * length, True
        self.progress.tick, self._stepped = max(self.progress.tick, swarm_tick), now

    def poll(self, now: float) -> None:
        if not self.live:  # it may have heard only the fastest so far
            return
        self.progress.update(now)
        self._side.radio.stamp = self.stamp
        if (cells := self.locate()) is None:
            return
        reserving = self._reserving
        if reserving and not self._entered and (placed := reserving.enter(cells, now)) is not None:
            self.cells, cells, self._entered = placed, placed, True
        self._held = self.backpressure.holds(self._port.now)
        if self._may_step and now >= self._stepped + self.pace:
            self._begin_step(cells, now)
        if self._deciding and (actions := self._side.actions(now)) is not None:
            self._take(cells, actions)
        under_way = self._moving and not (reserving and reserving.is_waiting(now, self._port.now))
        if under_way and (reached := self._mover.reached(self._port.now)) is not None:
            self._moving, self.tick = False, self.tick + 1
            self.stand(reached if reached.min() >= 0 else None)
            if self.cells is not None:
                self._broadcast(cells, self.cells, now)
        elif now >= self._broadcast_at + _QUIET * self.pace:
            self._broadcast(cells, cells, now)
            self._repeat_last_step(now)

    def _begin_step(self, cells: Ints, now: float) -> None:
        self.backpressure.step()
        self._stepped = max(self._stepped + self.pace, now - self.pace / 2)
        self.steps_left, self._steps, self._deciding = self.steps_left - 1, self._steps + 1, True
        self.neighbours.receiver.age()
        self._side.begin_step(self.tick, cells, self.neighbours, now)

    def _take(self, cells: Ints, actions: Ints) -> None:
        learner, tick, send = self.learner, self.tick, self._port.send
        self._deciding, self._moving = False, True
        if learner.schedule.is_exchange(tick):
            self._standing = learner.standing_offer(tick, cells, None)
        counts = self.neighbours.receiver.counts(cells)
        if learner.schedule.ends_iteration(tick) or self._steps == _FIRST_BELIEFS:
            shares = counts / counts.sum(axis=1, keepdims=True)
            send(Beliefs(self.stamp, learner.robots, shares, learner.policy.copy()))
        rules, draws = self._tasks.at(self.progress.tick), learner.batch.draw(Purpose.MOVE, tick)
        readings = self._sense(rules.field, tick, cells) if self._sense else None
        if readings is not None:
            send(Readings(self.stamp, learner.robots, cells, readings))
        rewards, goals = local_step(rules, counts, cells, actions, draws, readings)
        heads = counts[np.arange(len(cells)), cells].astype(np.int64)
        learner.reward(tick, rewards, (heads, counts.sum(axis=1)))
        self._last = Step(self.stamp, tick + 1, learner.robots, cells, actions, np.fmax(rewards, 0))
        send(self._last)
        # A driver cares for no run, and takes a new epoch for a new world. A quick robot may take
        # more steps than the run has ticks, and then begins another.
        laps, step = divmod(self._steps, learner.schedule.ticks)
        stamp = Stamp(0, self._port.session // 2 + laps, step)
        if self._reserving:
            self._reserving.request(stamp, cells, goals)
        else:
            self._mover.dispatch(stamp, learner.robots, goals)

    def _broadcast(self, origins: Ints, cells: Ints, now: float) -> None:
        self._standing = self.learner.standing_offer(self.tick, cells, self._standing)
        self._broadcast_at = now
        self.progress.hear(int(self.learner.robots[0]), len(cells), self.tick, now)
        self.neighbours.broadcast(self.tick, origins, self._standing, now)

    def _repeat_last_step(self, now: float) -> None:
        """Show observers that it is still there, but do not flood one that it is waiting for."""
        soon = now - self._repeated < self.learner.settings.deadline / 4
        if self._last and not (self._held and soon):
            self._repeated = now
            self._port.send(self._last)
