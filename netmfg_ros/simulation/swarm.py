"""The learner and the grid in one process."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from netmfg_ros.analysis.metrics import Outcome
from netmfg_ros.common.arrays import Floats
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.experience import Steps
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol.messages import Readings, State
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.dispatcher import DrivenWorld
from netmfg_ros.simulation.guidance import Guide
from netmfg_ros.simulation.liars import with_liars
from netmfg_ros.simulation.wheels import Wheels
from netmfg_ros.storage.adoptions import Round
from netmfg_ros.storage.policies import initial_policies
from netmfg_ros.world.grid_world import World, starting_cells
from netmfg_ros.world.sensors import SimulatedSensors
from netmfg_ros.world.tally import Tally
from netmfg_ros.world.task_schedule import TaskSchedule

Watch = Callable[[Steps | State | Readings | Round], None]


class Simulation:
    """A whole swarm as one batch, advanced an iteration at a time."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.tasks = TaskSchedule(settings)
        self.schedule = Schedule.of(settings)
        self.iteration = 0
        self._tally = Tally(self.schedule, self.tasks.grid, settings.discount)
        self.wheels = Wheels(settings) if settings.fleet else None
        self._populate(settings.first_robots)

    def _populate(self, count: int) -> None:
        robots = np.arange(count)
        self.learner = with_liars(self.settings, robots, initial_policies(self.settings, robots))
        sense = SimulatedSensors(self.settings, robots).read if self.tasks.reads else None
        self.world = World(self.tasks.at, self.settings.seed, robots, sense)
        cells = starting_cells(self.settings.seed, np.arange(self.settings.robots), self.tasks.grid)
        if self.wheels:
            self.world = DrivenWorld(self.tasks, self.settings.seed, robots, self.wheels)
            cells = self.wheels.cells
        self.cells, self.world.absent = cells[:count], cells[count:]

    def state(self) -> dict[str, Any]:
        """Return all that is needed to go on from the start of the next iteration."""
        return {"iteration": self.iteration, "cells": self.cells, **self.learner.state()}

    def restore(self, state: dict[str, Any]) -> None:
        """Go on from `state`, with any robots that are due to join by then."""
        self.iteration = int(state["iteration"])
        joined = self.iteration >= self.settings.join_iteration
        self._populate(self.settings.robots if joined else self.settings.first_robots)
        self.cells[: len(state["cells"])] = state["cells"]
        if self.wheels:
            self.wheels.put(self.cells)
        self.learner.restore(state)
        self.learner.begin(self.iteration)

    def iterate(self, watch: Watch | None = None) -> Outcome:
        """Run one iteration. The outcome's arrays are valid until the next call."""
        if self.iteration == self.settings.join_iteration > 0:
            self.restore(self.state())
        for event in self._guided() if self.settings.guidance != "none" else self._learning():
            if isinstance(event, Steps):
                self._tally.add(event)
            if watch:
                watch(event)
        wanted = self.tasks.in_iteration(self.iteration).wanted
        summary, activity = self._tally.close(self.iteration, len(self.cells), wanted)
        self.iteration += 1
        return Outcome(summary, activity, self.learner.robots, self.cells, self.learner.policy)

    def _walk(self, tick: int, length: int, policy: Floats) -> Steps:
        keys = self.learner.batch.keys[Purpose.ACTION]
        steps, self.cells = self.world.run(tick, length, self.cells, policy, keys)
        return steps

    def _learning(self) -> Iterator[Steps | Round]:
        learner, tick = self.learner, self.iteration * self.schedule.length
        for length in self.schedule.stretches():
            with learner.behaviour() as policy:
                steps = self._walk(tick, length, policy)
            learner.experience.note_steps(steps)
            yield steps
            tick += length
            learner.reach(tick)
            if self.schedule.is_exchange(tick) and (offers := learner.offer(tick, self.cells)):
                chosen = learner.choose(tick, self.cells, offers)
                yield Round(tick, learner.robots, learner.adopt(offers, chosen))

    def _guided(self) -> Iterator[Steps]:
        wanted, length = self.tasks.in_iteration(self.iteration).wanted, self.schedule.length
        assert wanted is not None
        guide = Guide(self.tasks.grid, wanted)
        for tick in range(self.iteration * length, (self.iteration + 1) * length):
            self.learner.policy[:] = guide.policy(self.settings.guidance, self.cells)
            yield self._walk(tick, 1, self.learner.policy)
