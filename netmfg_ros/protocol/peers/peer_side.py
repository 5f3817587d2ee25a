"""An agent that carries its own world: it keeps its own tick, and pays its own robots."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.learner import Learner, LearnerFactory
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.protocol.backpressure import Backpressure
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.messages import Adoption, Beliefs, NeighbourUpdate, Stamp, Step
from netmfg_ros.protocol.peers.progress import Progress
from netmfg_ros.protocol.peers.receiver import Receiver
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.checkpoints import restore_agent, snapshot_agent
from netmfg_ros.storage.policies import initial_policies
from netmfg_ros.world.local_step import local_step
from netmfg_ros.world.task_schedule import TaskSchedule

_GRID_PACE = 0.05
_STEPS_PER_CROSSING = 8
_QUIET = 3
"""Paces after which a robot that has taken no step broadcasts all the same."""
_FIRST_BELIEFS = 5


def usual_pace(settings: Settings, fleet: Fleet | None) -> float:
    """Return the least seconds per step, lest robots that stand outrun those that drive."""
    if settings.tick_rate:
        return 1 / settings.tick_rate
    if not fleet:
        return _GRID_PACE
    crossing = fleet.arena.cell_size / min(body.max_speed for body in fleet.bodies)
    return max(crossing / _STEPS_PER_CROSSING, fleet.settings.period)


class PeerSide:
    """Call `start`, and then `poll` by the time that is `due`. `steps_left` holds it back."""

    def __init__(
        self,
        settings: Settings,
        robots: Ints,
        tasks: TaskSchedule,
        *,
        session: int,
        send: Callable[[object], None],
        mover: GridMover,
        pace: float,
        make_learner: LearnerFactory = Learner,
        warn: Callable[[str], None] = lambda text: None,
    ) -> None:
        self.learner = make_learner(settings, robots, initial_policies(settings, robots))
        self.progress = Progress(
            timeout=max(settings.deadline, 4 * _QUIET * pace), last=self.learner.schedule.ticks
        )
        self.backpressure = Backpressure(settings, warn)
        self.run = self.tick = 0
        self.live = False
        self.steps_left = math.inf
        self.cells: Ints | None = None
        self.snapshot: dict[str, Any] | None = None
        self._tasks, self._mover, self.pace = tasks, mover, pace
        self._session, self._send = session, send
        self._receiver = Receiver(self.learner.batch)
        self._standing: Offers | None = None
        self._last: Step | None = None
        self._moving = self._held = False
        self._serial = self._steps = 0
        self._stepped = self._broadcast_at = self._repeated = -math.inf

    @property
    def stamp(self) -> Stamp:
        return Stamp(self.run, 1, min(self.progress.tick, self.learner.schedule.ticks))

    @property
    def _may_step(self) -> bool:
        return bool(self.steps_left) and not (self._moving or self._held)

    @property
    def due(self) -> float:
        steps = self._may_step
        return min(
            self._stepped + self.pace if steps else math.inf,
            self._broadcast_at + _QUIET * self.pace,
        )

    def restore(self, snapshot: dict[str, Any]) -> None:
        self.run, _, self.tick = restore_agent(self.learner, snapshot)
        if not self.learner.settings.fleet:
            self.cells = snapshot["cells"]

    def locate(self, now: float) -> Ints | None:
        if self.cells is None:
            self.cells = self._mover.locate(self.learner.robots, now)
        return self.cells

    def start(self, run: int, swarm_tick: int, now: float) -> None:
        """Join in at the start of the swarm's iteration. The first step is a pace from now."""
        length = self.learner.schedule.length
        self.learner.begin(max(self.tick, swarm_tick) // length)
        self.run, self.tick, self.live = run, self.learner.iteration * length, True
        self.progress.tick, self._stepped = max(self.progress.tick, swarm_tick), now

    def on_update(self, update: NeighbourUpdate, now: float) -> None:
        self.progress.hear(int(update.offers.robots[0]), len(update.origins), update.tick, now)
        if self.cells is not None:
            self._receiver.hear(update, self.cells)

    def poll(self, now: float, listened: float | None = None) -> None:
        """`now` is the robots' time. The mover goes by the seconds `listened`, if they differ."""
        if not self.live:  # it may have heard only the fastest so far
            return
        self.progress.update(now)
        listened = now if listened is None else listened
        if (cells := self.locate(listened)) is None:
            return
        self._held = self.backpressure.holds(listened)
        if self._may_step and now >= self._stepped + self.pace:
            self.backpressure.step()
            self._step(cells, now)
        if self._moving and (reached := self._mover.reached(listened)) is not None:
            self._moving, self.tick = False, self.tick + 1
            self.cells = reached if reached.min() >= 0 else None
            if self.cells is not None:
                self._broadcast(cells, self.cells, now)
        elif now >= self._broadcast_at + _QUIET * self.pace:
            self._broadcast(cells, cells, now)

    def _step(self, cells: Ints, now: float) -> None:
        learner, tick = self.learner, self.tick
        self._stepped = max(self._stepped + self.pace, now - self.pace / 2)
        self.steps_left, self._steps = self.steps_left - 1, self._steps + 1
        self._receiver.age()
        learner.reach(tick)
        if learner.schedule.is_exchange(tick):
            self._hold_round(cells)
        counts = self._receiver.counts(cells)
        if ends := learner.schedule.ends_iteration(tick):
            self.snapshot = snapshot_agent(learner, self.run, 1, cells)
        if ends or self._steps == _FIRST_BELIEFS:
            shares = counts / counts.sum(axis=1, keepdims=True)
            self._send(Beliefs(self.stamp, learner.robots, shares, learner.policy.copy()))
        actions, draws = learner.act(tick, cells), learner.batch.draw(Purpose.MOVE, tick)
        rules = self._tasks.at(self.progress.tick)
        rewards, goals = local_step(rules, counts, cells, actions, draws)
        heads = counts[np.arange(len(cells)), cells].astype(np.int64)
        learner.reward(tick, rewards, (heads, counts.sum(axis=1)))
        self._last = Step(self.stamp, tick + 1, learner.robots, cells, actions, rewards)
        self._send(self._last)
        self._moving = True
        # A driver cares for no run, and takes a new epoch for a new world. A quick robot may take
        # more steps than the run has ticks, and then begins another.
        laps, step = divmod(self._steps, learner.schedule.ticks)
        self._mover.dispatch(Stamp(0, self._session // 2 + laps, step), learner.robots, goals)

    def _hold_round(self, cells: Ints) -> None:
        if offers := self.learner.offer(self.tick, cells):
            offers = dataclasses.replace(offers, policies=offers.policies.copy())
            self._receiver.hear(self._wrapped(cells, offers), cells)
            heard = self._receiver.offers()
            sources = self.learner.adopt(heard, self.learner.choose(self.tick, cells, heard))
            self._standing = self.learner.standing_offer(self.tick, cells, None)
            self._send(Adoption(self.stamp, self.learner.robots, sources))

    def _wrapped(self, origins: Ints, offers: Offers) -> NeighbourUpdate:
        self._serial += 1
        relayed = self._receiver.estimate.to_relay(self._serial)
        return NeighbourUpdate(
            self.stamp, self._session, self.tick, self._serial, origins, offers, relayed
        )

    def _broadcast(self, origins: Ints, cells: Ints, now: float) -> None:
        self._standing = self.learner.standing_offer(self.tick, cells, self._standing)
        update, self._broadcast_at = self._wrapped(origins, self._standing), now
        self.on_update(update, now)
        self._send(update)
        if origins is cells:
            self._repeat_last_step(now)

    def _repeat_last_step(self, now: float) -> None:
        """Show observers that it is still there, but do not flood one that it is waiting for."""
        soon = now - self._repeated < self.learner.settings.deadline / 4
        if self._last and not (self._held and soon):
            self._repeated = now
            self._send(self._last)

    @property
    def scores(self) -> dict[int, float]:
        """Each robot's σ since its last round."""
        return self._standing.scores_by_robot() if self._standing else {}
