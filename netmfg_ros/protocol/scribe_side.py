"""Works out, from what robots report, all that a world would have told observers."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.common.errors import RunError
from netmfg_ros.learning.experience import Steps
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.progress import Progress
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.tally import Tally
from netmfg_ros.world.task_schedule import TaskSchedule

_FRESH = 3
"""Ticks by which a robot's estimate may be older than the truth that it is held against."""


class ScribeSide:
    """Each time the swarm's tick goes up, it takes every robot's latest step for that tick's.

    The state has the rewards that robots paid themselves, and the summary the true ones.
    What robots were paid by their sensors is all the truth there is.
    """

    def __init__(
        self,
        settings: Settings,
        tasks: TaskSchedule,
        *,
        send: Callable[[object], None],
        timeout: float,
    ) -> None:
        self.run = 0
        self._tasks, self._send, self._schedule = tasks, send, Schedule.of(settings)
        self._tally = Tally(self._schedule, tasks.grid, settings.discount)
        self._progress = Progress(timeout=timeout)
        self._steps: dict[int, m.Step] = {}
        self._policies: dict[int, Floats] = {}
        self._errors: dict[int, Floats] = {}
        self._next: int | None = None
        #: The swarm's tick, as robots give it.
        self._told = 0
        self._heard = 0.0

    def on_step(self, step: m.Step, now: float) -> None:
        behind = step.stamp.tick + self._schedule.length < self._told
        if behind and step.stamp.run != self.run and not self._progress.present(now):
            raise RunError("the robots have begun a new run. Start again, with another folder.")
        self.run, first = step.stamp.run, int(step.robots[0])
        self._steps[first], self._heard = step, now
        self._progress.hear(first, len(step.robots), step.tick, now)
        if self._next is None:
            self._next = max(step.stamp.tick - 1, 0)
        self._told = max(self._told, step.stamp.tick)

    def on_beliefs(self, beliefs: m.Beliefs, now: float) -> None:
        first = int(beliefs.robots[0])
        self._policies[first] = beliefs.policies
        if (state := self._state(now)) and self._told - beliefs.stamp.tick <= _FRESH:
            errors = np.abs(beliefs.estimates - self._share(state.cells)).sum(axis=1) / 2
            self._errors[first] = errors

    def poll(self, now: float) -> None:
        self._advance(self._told, now)

    def finish(self) -> None:
        """Close the last iteration, with the robots that were there when the last step came."""
        self._advance(self._schedule.ticks, self._heard)

    def _advance(self, reached: int, now: float) -> None:
        if self._next is None or self._next >= reached or not (state := self._state(now)):
            return
        if reached - self._next > self._schedule.length:  # it heard nothing for long
            self._tally.clear()
            self._next = reached - 1
        for tick in range(self._next, reached):
            self._note(dataclasses.replace(state, stamp=m.Stamp(self.run, 1, tick)), now)
        self._next = reached

    def _state(self, now: float) -> m.State | None:
        if not (steps := [self._steps[first] for first in self._progress.present(now)]):
            return None
        names = ("robots", "cells", "actions", "rewards")
        return m.State(
            steps[0].stamp, *(np.concatenate([vars(s)[n] for s in steps]) for n in names)
        )

    def _share(self, cells: Ints) -> Floats:
        return np.bincount(cells, minlength=self._tasks.grid.cells) / len(cells)

    def _note(self, state: m.State, now: float) -> None:
        tick, cells, actions = state.stamp.tick, state.cells, state.actions
        rules = self._tasks.at(tick)
        paid = state.rewards
        if not rules.reads:
            paid = rules.rewards(self._share(cells), len(cells))[cells, actions]
        self._tally.add(Steps(tick, cells[None], actions[None], paid[None]))
        self._send(state)
        if not self._schedule.ends_iteration(tick + 1):
            return
        if not self._tally.has_samples:
            self._tally.clear()
            return
        stamp, present = m.Stamp(self.run, 1, tick + 1), self._progress.present(now)
        summary, activity = self._tally.close(
            tick // self._schedule.length, len(cells), rules.wanted
        )
        errors = [self._errors[first] for first in present if first in self._errors]
        error = min(float(np.concatenate(errors).mean()), 1.0) if errors else math.nan
        for step in map(self._steps.__getitem__, present):
            policies = self._policies.get(int(step.robots[0]))
            if policies is not None and len(policies) == len(step.robots):
                self._send(m.Report(stamp, step.robots, step.cells, policies))
        self._send(m.TaskSummary(stamp, dataclasses.replace(activity, estimate_error=error)))
        self._send(m.IterationSummary(stamp, summary))
