"""The `model` learner: a robot remembers where its moves led and what cells paid.

It goes beyond the paper, and is built from the robot's own transitions only.
"""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.evaluators.moves import MoveCounts
from netmfg_ros.learning.experience import Buffer
from netmfg_ros.learning.mirror_ascent import entropy_bonus, total
from netmfg_ros.learning.values import action_values, blocks, state_values

_PRIOR_TRIES = 0.25
"""An action is taken to do what it says, with the weight of this many tries."""


class ModelEvaluator(Evaluator):
    """Adds the buffer to each robot's model, and evaluates the policy on that.

    `levels` [robot, cell] is a cell's latest reward, and `extras` [robot, cell, action] what an
    action paid above that.
    """

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        self.moves = MoveCounts(
            len(batch), batch.grid, assume_floor_plan=batch.settings.rule == "camps"
        )
        self.levels = np.zeros((len(batch), batch.grid.cells))
        self.extras = np.zeros((len(batch), batch.grid.cells, ACTIONS))
        self.memory = {**self.moves.memory, "levels": self.levels, "extras": self.extras}

    def action_values(self, rows: Ints, policy: Floats, buffer: Buffer, iteration: int) -> Floats:
        s, grid = self.batch.settings, self.batch.grid
        self.moves.observe(rows, buffer)
        self.observe_rewards(rows, buffer)
        rewards = self.extras[rows]
        rewards += self.levels[rows][..., None]
        rewards.clip(0.0, 1.0, out=rewards)
        if (bonus := entropy_bonus(policy, s.entropy)) is not None:
            rewards += bonus[..., None]
        moves = self.moves.chances(rows, _PRIOR_TRIES)
        values = state_values(policy, rewards, moves, grid, discount=s.discount, error=1e-4)
        return action_values(values, rewards, moves, grid, discount=s.discount)

    def blocks(self, rows: Ints) -> list[Ints]:
        return [rows[part] for part in blocks(len(rows), self.batch.grid.cells)]

    def explore(self, policy: Floats) -> Floats:
        share = self.batch.settings.exploration
        return (1 - share) * policy + share / ACTIONS

    def observe_rewards(self, rows: Ints, buffer: Buffer) -> None:
        cells = self.batch.grid.cells
        places = (buffer.pairs // ACTIONS + np.arange(len(rows)) * cells).ravel()
        seen = np.bincount(places, minlength=len(rows) * cells) > 0
        robot, cell = np.divmod(np.flatnonzero(seen), cells)
        slots = (seen.cumsum() - 1)[places] * ACTIONS + buffer.pairs.ravel() % ACTIONS
        tries = np.bincount(slots, minlength=len(robot) * ACTIONS).astype(np.float64)
        paid = np.bincount(slots, buffer.rewards.ravel(), tries.size).reshape(-1, ACTIONS)
        visited, tries = (rows[robot], cell), tries.reshape(paid.shape)
        extras = self.extras[visited]
        level = total(paid - tries * extras) / total(tries)
        self.levels[rows] *= self.batch.settings.reward_memory
        self.levels[visited] = level
        # Levels swing with the crowd, so an action's extra moves slowly towards what it paid.
        residual = paid - tries * (level[:, None] + extras)
        self.extras[visited] = extras + residual / (tries + 3)
