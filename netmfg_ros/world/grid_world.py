"""The grid as a simulation: where robots start, what they earn and where their moves end."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints, Words
from netmfg_ros.games.grid import ACTIONS, Grid
from netmfg_ros.games.rules import Rules
from netmfg_ros.learning import accelerator
from netmfg_ros.learning.draws import Purpose, pick, streams, uniform
from netmfg_ros.learning.experience import Steps
from netmfg_ros.world.capacity import admitted
from netmfg_ros.world.sensors import Sense

_LARGEST_TABLE = 70_000
"""Robots times cells. Beyond it, NumPy's cost per call no longer matters."""


def starting_cells(seed: int, robots: Ints, grid: Grid) -> Ints:
    """Under a capacity, robots are dealt out over the shuffled cells, so that all fit."""
    if not grid.capacity:
        return grid.open_cells(uniform(streams(seed, Purpose.START, robots), 0))
    cells = np.flatnonzero(grid.open)
    layers, places = np.divmod(robots, len(cells))
    starts = np.empty_like(robots)
    keys = streams(seed, Purpose.START, cells)
    for layer in np.unique(layers).tolist():
        starts[layers == layer] = cells[uniform(keys, layer).argsort()][places[layers == layer]]
    return starts


class World:
    """Moves one fixed set of robots. `rules_at` gives the game that is played at a tick.

    Under a capacity, keep `absent` current: the cells of robots that are not in the game. Those
    that are `held` [robot] are known to be unable to move.

    A game that reads sensors gets them from `sense`, and `readings` are those of the last step.
    """

    tabulates = True
    """Whether `run` may use the compiled loop in place of `step`."""

    def __init__(
        self, rules_at: Callable[[int], Rules], seed: int, robots: Ints, sense: Sense | None = None
    ) -> None:
        self._rules_at, self._sense = rules_at, sense
        self.readings: Floats | None = None
        self._keys = streams(seed, Purpose.MOVE, robots)
        self._priority_keys = streams(seed, Purpose.PRIORITY, robots)
        self.absent, self.held = robots[:0], np.zeros(len(robots), bool)

    def step(self, tick: int, cells: Ints, actions: Ints) -> tuple[Floats, Ints]:
        """Return each robot's reward, for the distribution before the move, and its next cell."""
        rules, robots = self._rules_at(tick), len(cells)
        share = np.bincount(cells, minlength=rules.grid.cells) / robots
        moves = actions
        if not rules.certain:
            moves = pick(rules.moves(share, robots)[cells, actions], uniform(self._keys, tick))
        self.readings = self._sense(rules.field, tick, cells) if self._sense else None
        paid = rules.pay(share, robots, cells, actions, self.readings)
        goals = rules.grid.next_cell.take(cells * ACTIONS + moves)
        if rules.grid.capacity:
            goals = np.where(self.held, cells, goals)
            priorities = uniform(self._priority_keys, tick)
            goals = admitted(rules.grid, cells, goals, priorities, self.absent)
        return paid, goals

    def run(
        self, first: int, steps: int, cells: Ints, policy: Floats, action_keys: Words
    ) -> tuple[Steps, Ints]:
        """Follow fixed policies for some steps. Return those steps and the cells after them."""
        rules, robots = self._rules_at(first), len(cells)
        shape = (steps, robots)
        done = Steps(first, np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape))
        compiled = (
            accelerator.kernels(robots, "netmfg_ros.world.kernels") if self.tabulates else None
        )
        if compiled and rules.tabulable and robots * rules.grid.cells <= _LARGEST_TABLE:
            cells = cells.copy()
            compiled.walk(
                first, cells, policy, action_keys, self._keys, rules.grid.next_cell,
                *rules.by_head_count(robots), done.cells, done.actions, done.rewards,
            )  # fmt: skip
            return done, cells
        rows = np.arange(robots)
        done = replace(done, readings=np.empty(shape)) if self._sense else done
        for step in range(steps):
            done.cells[step] = cells
            if compiled:
                compiled.act(first + step, cells, policy, action_keys, done.actions[step])
            else:
                done.actions[step] = pick(policy[rows, cells], uniform(action_keys, first + step))
            done.rewards[step], cells = self.step(first + step, cells, done.actions[step])
            if done.readings is not None:
                done.readings[step] = self.readings
        return done, cells
