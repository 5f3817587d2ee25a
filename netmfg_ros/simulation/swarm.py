"""The learner and the grid in one process."""

from collections.abc import Callable
from typing import Any

import numpy as np

from netmfg_ros.analysis.metrics import Outcome
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.experience import Steps
from netmfg_ros.learning.learner import Learner
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.wheels import DrivenWorld, Wheels
from netmfg_ros.storage.policies import initial_policies
from netmfg_ros.world.grid_world import World, rules_of, starting_cells
from netmfg_ros.world.tally import Tally


class Simulation:
    """A whole swarm as one batch, advanced an iteration at a time."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.rules = rules_of(settings)
        self.schedule = Schedule.of(settings)
        self.iteration = 0
        self._tally = Tally(self.schedule, self.rules.grid.cells, settings.discount)
        self.wheels = Wheels(load_fleet(settings), settings.seed) if settings.fleet else None
        self._populate(settings.first_robots)

    def _populate(self, count: int) -> None:
        robots = np.arange(count)
        self.learner = Learner(self.settings, robots, initial_policies(self.settings, robots))
        self.world = World(self.rules, self.settings.seed, robots)
        self.cells = starting_cells(self.settings.seed, robots, self.rules.grid)
        if self.wheels:
            self.world = DrivenWorld(self.rules, self.settings.seed, robots, self.wheels)
            self.cells = self.wheels.simulated.cells[:count]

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

    def iterate(self, watch: Callable[[Steps], None] | None = None) -> Outcome:
        """Run one iteration. The outcome's arrays are valid until the next call."""
        if self.iteration == self.settings.join_iteration > 0:
            self.restore(self.state())
        learner, tick = self.learner, self.iteration * self.schedule.length
        for length in self.schedule.stretches():
            steps, self.cells = self.world.run(
                tick, length, self.cells, learner.behaviour(), learner.batch.keys[Purpose.ACTION]
            )
            learner.experience.note_steps(steps)
            self._tally.add(steps)
            if watch:
                watch(steps)
            tick += length
            learner.reach(tick)
            if self.schedule.is_exchange(tick) and (offers := learner.offer(self.cells)):
                learner.adopt(tick, self.cells, offers)
        summary = self._tally.close(self.iteration, len(self.cells))
        self.iteration += 1
        return Outcome(summary, learner.robots, self.cells, learner.policy)
