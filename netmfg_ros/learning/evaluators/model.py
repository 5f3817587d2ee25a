"""The `model` learner's memory: where a robot's moves led, and what cells paid.

It goes beyond the paper, and is built from the robot's own transitions only.
"""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import ACTIONS, Grid
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.experience import Buffer
from netmfg_ros.learning.mirror_ascent import entropy_bonus, total
from netmfg_ros.learning.values import action_values, blocks, state_values

_TRUST = 0.25
"""An action is taken to do what it says, with the weight of this many tries."""
_KEEP = 0.8
"""The weight left to older tries of an action when it is tried again, since crowds change."""


class ModelEvaluator(Evaluator):
    """Adds the buffer to each robot's model, and evaluates the policy on that."""

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        self.memory = blank_memory(len(batch), batch.grid.cells)

    def action_values(self, rows: slice, policy: Floats, buffer: Buffer, iteration: int) -> Floats:
        s, model = self.batch.settings, Model(self.memory, rows, self.batch.grid)
        model.observe(buffer, reward_memory=s.reward_memory)
        return model.action_values(policy, entropy_bonus(policy, s.entropy), discount=s.discount)

    def blocks(self, robots: int) -> list[slice]:
        return blocks(robots, self.batch.grid.cells)

    def explore(self, policy: Floats) -> Floats:
        share = self.batch.settings.exploration
        return (1 - share) * policy + share / ACTIONS


def blank_memory(robots: int, cells: int) -> dict[str, Floats]:
    """Return the arrays of a model that has seen nothing.

    `outcomes` [robot, cell, action, move] counts tries, `levels` [robot, cell] is the latest
    reward, and `extras` [robot, cell, action] is what an action paid above its cell's level.
    """
    return {
        "outcomes": np.zeros((robots, cells, ACTIONS, ACTIONS)),
        "levels": np.zeros((robots, cells)),
        "extras": np.zeros((robots, cells, ACTIONS)),
    }


class Model:
    """A view of some robots' memory."""

    def __init__(self, memory: dict[str, Floats], rows: slice, grid: Grid) -> None:
        self._outcomes = memory["outcomes"][rows]
        self._levels = memory["levels"][rows]
        self._extras = memory["extras"][rows]
        self._grid = grid

    def observe(self, buffer: Buffer, *, reward_memory: float) -> None:
        slots = buffer.pairs + np.arange(len(self._levels)) * self._extras[0].size
        self._observe_moves(buffer, slots)
        self._observe_rewards(buffer.rewards, slots, reward_memory)

    def _observe_moves(self, buffer: Buffer, slots: Ints) -> None:
        reached = (buffer.next_pairs // ACTIONS)[..., None]
        matches = self._grid.next_cell[buffer.pairs // ACTIONS] == reached
        one_step = matches.any(axis=-1)  # a real robot may drift further, which teaches nothing
        outcomes = self._outcomes.reshape(-1, ACTIONS)
        outcomes[slots[one_step]] *= _KEEP
        np.add.at(outcomes, (slots[one_step], matches.argmax(axis=-1)[one_step]), 1.0)

    def _observe_rewards(self, rewards: Floats, slots: Ints, reward_memory: float) -> None:
        shape, size = self._extras.shape, self._extras.size
        tries = np.bincount(slots.ravel(), minlength=size).reshape(shape).astype(np.float64)
        paid = np.bincount(slots.ravel(), rewards.ravel(), size).reshape(shape)
        visited = total(tries) > 0
        tries, paid, extras = tries[visited], paid[visited], self._extras[visited]
        level = total(paid - tries * extras) / total(tries)
        self._levels *= reward_memory
        self._levels[visited] = level
        # Levels swing with the crowd, so an action's extra moves slowly towards what it paid.
        surprise = paid - tries * (level[:, None] + extras)
        self._extras[visited] = extras + surprise / (tries + 3)

    def action_values(self, policy: Floats, bonus: Floats | None, *, discount: float) -> Floats:
        """Return Q^π on the model, as [robot, cell, action]. `bonus` is h, as [robot, cell]."""
        moves = self._outcomes + _TRUST * np.eye(ACTIONS)
        moves /= total(moves)[..., None]
        fresh = np.minimum(self._levels[..., None] + self._extras, 1.0)
        rewards = np.maximum(fresh, 0.0) + (0.0 if bonus is None else bonus[..., None])
        values = state_values(policy, rewards, moves, self._grid, discount=discount, error=1e-4)
        return action_values(values, rewards, moves, self._grid, discount=discount)
