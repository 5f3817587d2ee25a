"""A swarm with no base station in one process: the agents of real nodes, on the bus."""

from collections import deque
from dataclasses import replace
from typing import Any

import numpy as np

from netmfg_ros.analysis.metrics import Outcome
from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.errors import RunError
from netmfg_ros.learning.draws import Purpose, streams, uniform
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.agent.own_world import OwnWorld
from netmfg_ros.protocol.agent.stepper import Stepper
from netmfg_ros.protocol.roles.agent import Agent
from netmfg_ros.protocol.scribe_side import ScribeSide
from netmfg_ros.settings.groups import split, usual_size
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.bus import BASE_STATION, Bus, Process
from netmfg_ros.simulation.floor import Floor
from netmfg_ros.simulation.liars import with_liars
from netmfg_ros.simulation.swarm import Watch
from netmfg_ros.simulation.wheels import FloorFactory, Wheels
from netmfg_ros.storage.adoptions import Round
from netmfg_ros.world.tally import Activity
from netmfg_ros.world.task_schedule import TaskSchedule


class PeerSimulation:
    """Advances by iterations of the swarm's tick.

    On wheels, agents find each other and start as they do on robots. On the grid they are started
    at random moments within a step, and the clock goes straight to the next one that is due.
    """

    def __init__(self, settings: Settings, make_floor: FloorFactory = Floor) -> None:
        self.settings = settings = replace(settings, tick_rate=0.0, deadline=5.0)  # ROS's own
        self.tasks, self.schedule = TaskSchedule(settings), Schedule.of(settings)
        self.iteration = 0
        self.wheels = Wheels(settings, make_floor) if settings.fleet else None
        self._events: deque[object] = deque()
        self._deploy()

    @property
    def now(self) -> float:
        return self.bus.time

    def _deploy(self) -> None:
        s = self.settings
        self.bus = self.wheels.floor.bus if self.wheels else Bus(s, encodes=False)
        groups = split(s, usual_size(s))
        keys = streams(s.seed, Purpose.PACE, np.arange(len(groups)))
        # Paces run evenly, by ratio, from the fastest to the slowest, in a random order.
        ranks = np.linspace(-0.5, 0.5, len(groups))[uniform(keys, 0).argsort()]
        worlds = list(map(self._start, map(np.array, groups), (s.speed_spread**ranks).tolist()))
        self.peers = [world.stepper for world in worlds]
        if not self.wheels:
            for world in worlds:
                world.stepper.locate()
                world.membership.greet()
            self.bus.deliver()
        self._delays = dict(zip(self.peers, uniform(keys, 1).tolist(), strict=True))
        timeout = max(5.0, 12 * max(peer.pace for peer in self.peers))
        self._scribe = ScribeSide(s, self.tasks, send=self._events.append, timeout=timeout)
        port = self.bus.connect("scribe", BASE_STATION)
        port.listen(m.Step, lambda step: self._scribe.on_step(step, self.now))
        port.listen(m.Beliefs, lambda beliefs: self._scribe.on_beliefs(beliefs, self.now))
        port.listen(m.Readings, self._events.append)
        port.listen(m.Adoption, self._on_adoption)

    def _start(self, robots: Ints, slowness: float) -> OwnWorld:
        def make(port: Process) -> Agent:
            floor = self.wheels.floor if self.wheels else None
            fleet = (lambda: floor.fleet_port(port)) if floor else None
            return Agent(port, robots, make_learner=with_liars, fleet=fleet, slowness=slowness)

        world = self.bus.start(f"robot_{robots[0]}/agent", int(robots[0]), make).world
        assert isinstance(world, OwnWorld)
        return world

    def kill(self, peer: Stepper) -> None:
        self.peers.remove(peer)
        self.bus.kill(f"robot_{peer.learner.robots[0]}/agent")

    def _on_adoption(self, adoption: m.Adoption) -> None:
        self._events.append(Round(adoption.stamp.tick, adoption.robots, adoption.sources))

    def state(self) -> dict[str, Any]:
        """Return what robots have learnt. On resuming, they must find each other again."""
        states = [peer.learner.state() for peer in self.peers]
        found = [peer.locate() for peer in self.peers]
        cells = self.wheels.cells if self.wheels else np.concatenate(found)  # type: ignore[arg-type]
        learnt = {name: np.concatenate([state[name] for state in states]) for name in states[0]}
        return {"iteration": self.iteration, "cells": cells, **learnt}

    def restore(self, state: dict[str, Any]) -> None:
        self.iteration = int(state["iteration"])
        if self.wheels:
            self.wheels = Wheels(self.settings)
            self.wheels.put(state["cells"])
            self._deploy()
        for peer in self.peers:
            robots = peer.learner.robots
            stored = peer.learner.state().keys() & state.keys()
            peer.learner.restore({name: state[name][robots] for name in stored})
            peer.stand(state["cells"][robots])
            peer.tick = peer.progress.tick = self.iteration * self.schedule.length

    def iterate(self, watch: Watch | None = None) -> Outcome:
        s, activity = self.settings, Activity()
        for peer in self.peers:
            is_due = peer.learner.robots[0] < s.first_robots or self.iteration >= s.join_iteration
            if is_due and not (peer.live or self.wheels):
                tick = self.iteration * self.schedule.length
                peer.start(1, tick, self.now + self._delays[peer] * peer.pace)
        while True:
            if not self._events:
                self._advance()
                continue
            match event := self._events.popleft():
                case m.State() | m.Readings() | Round() if watch:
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
            self.wheels.floor.step()
        else:
            due = [min(due, key=lambda peer: peer.due)]
            self.bus.advance_to(max(self.now, due[0].due))
            due[0].poll(self.now)
            self.bus.deliver()
        if due and all(peer.cells is None for peer in due):
            raise RunError("no robot is left that knows where it is")
        self._scribe.poll(self.now)
        if self.wheels and any(peer.progress.tick >= self.schedule.ticks for peer in due):
            self._scribe.finish()
