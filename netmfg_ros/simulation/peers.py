"""A swarm with no base station in one process: the agents of real nodes, on a made-up clock."""

from collections import deque
from dataclasses import replace
from typing import Any

import numpy as np

from netmfg_ros.analysis.metrics import Outcome
from netmfg_ros.common.errors import RunError
from netmfg_ros.learning.draws import Purpose, streams, uniform
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.peers.peer_side import PeerSide, usual_pace
from netmfg_ros.protocol.peers.scribe_side import ScribeSide
from netmfg_ros.settings.groups import split, usual_size
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.liars import with_liars
from netmfg_ros.simulation.swarm import Watch
from netmfg_ros.simulation.wheels import OwnWheels, Wheels
from netmfg_ros.storage.adoptions import Round
from netmfg_ros.world.tally import Activity
from netmfg_ros.world.task_schedule import TaskSchedule


class PeerSimulation:
    """Advances by iterations of the swarm's tick. Take an agent out of `peers` to kill it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings = replace(settings, tick_rate=0.0, deadline=5.0)  # ROS's own
        self.tasks, self.schedule = TaskSchedule(settings), Schedule.of(settings)
        self.iteration, self.now = 0, 0.0
        self.wheels = Wheels(settings) if settings.fleet else None
        self._events: deque[object] = deque()
        groups = split(settings, usual_size(settings))
        keys = streams(settings.seed, Purpose.PACE, np.arange(len(groups)))
        # Paces run evenly, by ratio, from the fastest to the slowest, in a random order.
        ranks = np.linspace(-0.5, 0.5, len(groups))[uniform(keys, 0).argsort()]
        usual = usual_pace(settings, self.wheels.file.fleet if self.wheels else None)
        paces = (usual * settings.speed_spread**ranks).tolist()
        self.peers = [self._peer(*each) for each in zip(groups, paces, strict=True)]
        self._delays = dict(zip(self.peers, uniform(keys, 1).tolist(), strict=True))
        patience = max(5.0, 12 * max(paces))
        self._scribe = ScribeSide(settings, self.tasks, send=self._events.append, patience=patience)

    def _peer(self, robots: range, pace: float) -> PeerSide:
        s, grid = self.settings, self.tasks.grid
        mover = OwnWheels(s, grid, self.wheels, robots.start) if self.wheels else GridMover(s, grid)
        return PeerSide(
            s, np.array(robots), self.tasks,
            session=robots.start + 1, send=self._deliver, mover=mover, pace=pace,
            make_learner=with_liars,
        )  # fmt: skip

    def _deliver(self, message: object) -> None:
        match message:
            case m.NeighbourUpdate(session=session):
                for peer in self.peers:
                    if peer.live and peer.learner.robots[0] + 1 != session:
                        peer.on_update(message, self.now)
            case m.Step():
                self._scribe.on_step(message, self.now)
            case m.Beliefs():
                self._scribe.on_beliefs(message, self.now)
            case m.Adoption(stamp, robots, sources):
                self._events.append(Round(stamp.tick, robots, sources))

    def state(self) -> dict[str, Any]:
        """Return what robots have learnt. On resuming, they must find each other again."""
        states = [peer.learner.state() for peer in self.peers]
        found = [peer.locate(self.now) for peer in self.peers]
        cells = self.wheels.simulated.cells if self.wheels else np.concatenate(found)  # type: ignore[arg-type]
        learnt = {name: np.concatenate([state[name] for state in states]) for name in states[0]}
        return {"iteration": self.iteration, "cells": cells, **learnt}

    def restore(self, state: dict[str, Any]) -> None:
        self.iteration = int(state["iteration"])
        if self.wheels:
            self.wheels.put(state["cells"])
        for peer in self.peers:
            robots = peer.learner.robots
            peer.learner.restore({name: state[name][robots] for name in peer.learner.state()})
            peer.cells = state["cells"][robots]

    def iterate(self, watch: Watch | None = None) -> Outcome:
        s, activity = self.settings, Activity()
        for peer in self.peers:
            is_due = peer.learner.robots[0] < s.first_robots or self.iteration >= s.join_iteration
            if is_due and not peer.live:
                tick = self.iteration * self.schedule.length
                peer.start(1, tick, self.now + self._delays[peer] * peer.pace)
        while True:
            if not self._events:
                self._advance()
                continue
            match event := self._events.popleft():
                case m.State() | Round() if watch:
                    watch(event)
                case m.TaskSummary():
                    activity = event.activity
                case m.IterationSummary(summary=summary) if summary.iteration >= self.iteration:
                    self.iteration = summary.iteration + 1
                    here = [
                        (p.learner, p.cells) for p in self.peers if p.live and p.cells is not None
                    ]
                    parts = ((learner.robots, cells, learner.policy) for learner, cells in here)
                    return Outcome(
                        summary, activity, *map(np.concatenate, zip(*parts, strict=True))
                    )

    def _advance(self) -> None:
        due = [peer for peer in self.peers if peer.live]
        if self.wheels:
            self.wheels.simulated.step()
            self.wheels.report()
            self.now = self.wheels.simulated.time
        else:
            due = [min(due, key=lambda peer: peer.due)]
            self.now = max(self.now, due[0].due)
        for peer in due:
            peer.poll(self.now)
        if all(peer.cells is None for peer in due):
            raise RunError("no robot is left that knows where it is")
        self._scribe.poll(self.now)
