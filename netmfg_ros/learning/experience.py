"""What a batch of robots has seen in the current iteration."""

from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS


@dataclass(frozen=True)
class Steps:
    """Consecutive steps from tick `first`, as [step, robot]. `cells` are before each move.

    A robot whose sensor gave no reading has NaN for that, and for its reward.
    """

    first: int
    cells: Ints
    actions: Ints
    rewards: Floats
    readings: Floats | None = None


@dataclass(frozen=True)
class Buffer:
    """Transitions (s, a, r, s', a') as [transition, robot]. A pair is `cell * 5 + action`."""

    pairs: Ints
    rewards: Floats
    next_pairs: Ints

    def of(self, rows: slice | Ints) -> "Buffer":
        """Return the buffers of some of the robots."""
        return Buffer(self.pairs[:, rows], self.rewards[:, rows], self.next_pairs[:, rows])


class Experience:
    """One row per step of the iteration. A step that was missed is not `paid`.

    A reward that a robot could not measure is `unknown`, and is kept as 0.
    """

    def __init__(self, steps: int, robots: int) -> None:
        self.pairs: Ints = np.zeros((steps, robots), dtype=np.int64)
        self.rewards: Floats = np.zeros((steps, robots))
        self.unknown = np.ones((steps, robots), dtype=bool)
        self._acted = np.zeros(steps, dtype=bool)
        self.paid = np.zeros(steps, dtype=bool)
        #: For robots that count for themselves: the last step that was paid, and how many robots
        #: each then knew of in its cell and in all.
        self.latest, self.heads, self.swarm = 0, np.zeros(robots, np.int64), np.ones(robots)
        #: And for how many steps that count in its cell has stayed the same.
        self._steady = np.full(robots, steps)

    def arrays(self) -> dict[str, object]:
        """Return the steps that `recent` may look back on, as [robot, step], for checkpoints."""
        return {f"recent_{name}": getattr(self, name).T for name in ("pairs", "rewards", "unknown")}

    def clear(self) -> None:
        self._acted[:] = self.paid[:] = False

    def note_actions(self, steps: int | slice, cells: Ints, actions: Ints) -> None:
        self.pairs[steps] = cells * ACTIONS + actions
        self._acted[steps] = True

    def note_rewards(self, steps: int | slice, rewards: Floats) -> None:
        self.unknown[steps] = unknown = np.isnan(rewards)
        self.rewards[steps] = np.where(unknown, 0.0, rewards) if unknown.any() else rewards
        self.paid[steps] = self._acted[steps]

    def note_counts(self, step: int, heads: Ints, swarm: Floats) -> None:
        self._steady = np.where(heads == self.heads, self._steady + 1, 1)
        self.latest, self.heads, self.swarm = step, heads, swarm

    def note_steps(self, steps: Steps) -> None:
        """Note a block of steps. If they are of more robots, these are the first ones there."""
        length, robots = self.pairs.shape
        rows = slice(first := steps.first % length, first + len(steps.cells))
        self.note_actions(rows, steps.cells[:, :robots], steps.actions[:, :robots])
        self.note_rewards(rows, steps.rewards[:, :robots])

    def recent(self, last: int, steps: int) -> tuple[Ints, Floats, Bools]:
        """Return the pairs, the rewards and which of those count, of the steps up to `last`.

        Early in an iteration, they go back into the one before. A reward does not count if it is
        unknown, or if the robot has since counted another number of heads.
        """
        rows = np.arange(last + 1 - steps, last + 1)
        comparable = ~self.unknown[rows] & (last - rows[:, None] < self._steady)
        return self.pairs[rows], self.rewards[rows], comparable

    def buffer(self, samples: int, every: int) -> Buffer:
        """Return one transition per `every` steps, leaving out those that touch a gap."""
        first = slice(every - 1, samples * every, every)
        second = slice(every, samples * every + 1, every)
        whole = self.paid[first] & self._acted[second]
        kept = slice(None) if whole.all() else whole
        return Buffer(self.pairs[first][kept], self.rewards[first][kept], self.pairs[second][kept])

    def discounted_return(self, steps: range, discount: float, bonus: Floats | None) -> Floats:
        """Return Σ γ^e (r + h) over `steps`, as [robot]. `bonus` is h, as [robot, cell]."""
        robots = np.arange(self.pairs.shape[1])
        total = np.zeros(len(robots))
        for step in steps:
            if self.paid[step]:
                earned = self.rewards[step]
                if bonus is not None:
                    earned = earned + bonus[robots, self.pairs[step] // ACTIONS]
                total += discount ** (step - steps.start) * earned
        return total
