"""What each robot remembers of cells, and the reports that it makes of that."""

import math
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.learning.adoption.camps.crowding import Crowding
from netmfg_ros.learning.adoption.camps.survey import OLDEST, Survey
from netmfg_ros.learning.adoption.offers import BANDS, RewardReports
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.mirror_ascent import total

_TIP_ROUNDS = 4
"""Rounds for which a robot passes on what a cell paid."""
_AVERAGED = 0.7
"""The part of an iteration over which pay is averaged. The rest is for robots to arrive."""
_PROMISE = 10
"""Scouts favour a cell that paid nearly as much as their own, by this power of the ratio."""
_RESIZE_FACTOR = 1.5
"""A factor in the size of the swarm, between rounds, that no error of counting explains."""


class CellMemory:
    """Per robot and cell: the last reward known, its head count (0 if unknown), and its age.

    `members` is how many robots the cell was then about to hold. Ages are in rounds.
    """

    def __init__(self, batch: Batch, experience: Experience) -> None:
        self._batch, self._experience = batch, experience
        self._rows = np.arange(len(batch))
        shape = (len(batch), batch.grid.cells)
        self.rewards = np.zeros(shape)
        self.heads = np.zeros(shape, np.int32)
        self.members = np.zeros(shape, np.int32)
        self.ages = np.full(shape, OLDEST, np.int8)
        self._swarm, self.scale = experience.swarm, Crowding(batch.settings.robots)
        #: Who has heard that robots in one cell are paid differently.
        self.noisy = np.zeros(len(batch), bool)
        self.slopes = np.full((len(batch), BANDS), np.nan)

    def arrays(self) -> dict[str, object]:
        names = ("rewards", "heads", "members", "ages", "slopes", "noisy")
        return {f"known_{name}": getattr(self, name) for name in names} | self._experience.arrays()

    def news(self, tick: int, cells: Ints, camps: Ints, away: Bools) -> RewardReports:
        """Note the steps since the last round, and return what robots now in `cells` say.

        Scouts are `away`, and report their camp.
        """
        schedule, step = self._batch.schedule, tick % self._batch.schedule.length
        cell, reward, still = last = self._recent_pay(step - 1, camps, away)
        earlier, self._swarm = self._at_last_round(cell), self._experience.swarm
        np.minimum(self.ages + 1, OLDEST, out=self.ages)
        first_round = step == schedule.sampling + schedule.evaluation
        self._note_steps(range(0 if first_round else step - 1, step))
        tip = np.where(away & (camps >= 0), camps, self._draw_tips(tick, cells, self.ages))
        camps = np.where(still & (camps < 0) & ~away, cell, camps)
        camps = np.where(still & (camps == cell) & (reward == 0), -1, camps)
        return self._reports(camps, last, earlier, tip, self.ages)

    def latest_news(self, tick: int, cells: Ints, camps: Ints, away: Bools) -> RewardReports:
        """Return what robots say between rounds, which notes nothing."""
        last, ages = (
            self._recent_pay(self._experience.latest, camps, away),
            np.minimum(self.ages + 1, OLDEST),
        )
        tip = np.where(away & (camps >= 0), camps, self._draw_tips(tick, cells, ages))
        return self._reports(camps.copy(), last, self._at_last_round(last[0]), tip, ages)

    def _at_last_round(self, cell: Ints) -> tuple[Ints, Floats]:
        fresh = self.ages[self._rows, cell] == 0
        heads = self.heads[self._rows, cell].astype(np.int64)
        # Pay goes by shares. So when swarms meet or part, give the heads that the old share is now.
        growth = self._experience.swarm / self._swarm
        if (changed := (np.maximum(growth, 1 / growth) >= _RESIZE_FACTOR) & (heads > 0)).any():
            heads = np.where(changed, np.ceil(heads * growth - 1e-9), heads).astype(np.int64)
        return heads * fresh, self.rewards[self._rows, cell] * fresh

    def _reports(
        self,
        camps: Ints,
        last: tuple[Ints, Floats, Bools],
        earlier: tuple[Ints, Floats],
        tip: Ints,
        ages: Any,
    ) -> RewardReports:
        at, told = (self._rows, tip), tip >= 0
        heads, members, age = (
            known[at].astype(np.int64) * told for known in (self.heads, self.members, ages)
        )
        return RewardReports(
            camps, *last, self._experience.heads, *earlier,
            tip, self.rewards[at] * told, heads, members, age, self.slopes.copy(),
        )  # fmt: skip

    def note_surveys(
        self, which: Ints, surveys: list[Survey], members: list[Ints], camps: Ints
    ) -> None:
        """Note what each robot heard: the survey that `which` [robot] names, and its outcome."""
        rewards, heads, ages, slopes = (
            np.array([getattr(known, name) for known in surveys])
            for name in ("rewards", "heads", "ages", "slopes")
        )
        # A tip without a head count is not passed on. It is a place to go and see.
        ages = np.where(heads > 0, ages, OLDEST).astype(np.int8)[which]
        newer = (ages <= self.ages) | (self.heads == 0)
        newer &= (heads > 0)[which] | ((rewards > 0)[which] & (self.rewards == 0) & (self.ages > 1))
        for kept, told in ((self.rewards, rewards), (self.heads, heads), (self.members, members)):
            np.copyto(kept, np.asarray(told, kept.dtype)[which], where=newer)
        np.copyto(self.ages, ages, where=newer)
        self.noisy[:] = np.array([known.noisy for known in surveys])[which]
        self.slopes[:, 0] = slopes[which, camps]

    def _last_step(self, step: int) -> tuple[Ints, Floats, Bools]:
        experience = self._experience
        if not experience.paid[step]:
            return np.full(len(self._rows), -1), np.zeros(len(self._rows)), self._rows < 0
        cell, action = np.divmod(experience.pairs[step], ACTIONS)
        still = self._batch.grid.next_cell[cell, action] == cell
        still &= ~experience.unknown[step]
        return cell, experience.rewards[step].copy(), still

    def _recent_steps(self, last: int) -> tuple[Ints, Floats, Bools]:
        return self._experience.recent(last, math.ceil(_AVERAGED * self._batch.schedule.length))

    def _recent_pay(self, last: int, camps: Ints, away: Bools) -> tuple[Ints, Floats, Bools]:
        """Return each robot's place, what that pays, and whether it has stayed there.

        That is the last step's pay, unless it may be noisy. Then it is the mean since the robot
        came. One that drift keeps pushing out of its camp counts as staying in it.
        """
        cell, reward, still = self._last_step(last)
        if cell[0] < 0:
            return cell, reward, still
        pairs, rewards, known = self._recent_steps(last)
        at_camp = pairs // ACTIONS == camps
        settled = at_camp.any(axis=0) & ~away
        place = np.where(settled, camps, cell)
        alone = self.members[self._rows, place] == 1  # so nobody could show up its noise
        rows = np.flatnonzero(self.noisy | alone | (place != cell) | (settled & ~still))
        since = np.logical_or.accumulate(at_camp[:, rows])
        counted = known[:, rows] & np.where(settled[rows], since, pairs[:, rows] == pairs[-1, rows])
        reward[rows] = mean_over(rewards[:, rows], counted)
        still[rows] = (still | settled)[rows] & counted.any(axis=0)
        return place, reward, still

    def _note_steps(self, steps: range) -> None:
        """Note what the robots' own steps paid. Reports of the last round count for more."""
        experience, first = self._experience, self._rows * self._batch.grid.cells
        latest = np.full(self.rewards.shape, -1.0)
        for step in (step for step in steps if experience.paid[step]):
            latest.ravel()[first + experience.pairs[step] // ACTIONS] = experience.rewards[step]
        fresh = (latest >= 0) & ((self.ages > 1) | (self.heads == 0))
        np.copyto(self.rewards, latest, where=fresh)
        np.copyto(self.ages, 1, where=fresh)
        self.heads *= ~fresh
        self.members *= ~fresh

    def forget_unpaid(self, rows: Ints) -> None:
        """Have these robots take cells that paid nothing for ones that they never saw."""
        self.ages[rows] = np.where(self.rewards[rows] > 0, self.ages[rows], OLDEST)

    def destinations(self, rows: Ints, cells: Ints, draws: Floats) -> Ints:
        """Draw where to scout from `cells`: a cell that paid and is unheard, or one long unseen."""
        grid, rewards = self._batch.grid, self.rewards[rows]
        reachable = grid.rooms == grid.rooms[cells, None]
        own = rewards[np.arange(len(rows)), cells][:, None]
        promising = np.minimum(rewards / np.maximum(own, 1e-9), 1.0) ** _PROMISE
        promising *= reachable & ((self.ages[rows] > 1) | ~self._in_range(cells))
        unseen = (self.ages[rows].astype(np.float64) ** 2 + 1) * reachable
        kind, draws = np.divmod(draws * 2, 1.0)
        chosen = (kind > 0) & promising.any(axis=1)
        return drawn(np.where(chosen[:, None], promising, unseen), draws)

    def _in_range(self, cells: Ints) -> Bools:
        grid, radius = self._batch.grid, self._batch.settings.radius
        places, which = np.unique(cells, return_inverse=True)
        return grid.in_range(places[:, None], np.arange(grid.cells), radius)[which]

    def _draw_tips(self, tick: int, cells: Ints, ages: Any) -> Ints:
        """Draw a cell for each robot to report as its tip, the likelier the better it paid."""
        empty = self.members == 0
        eligible = (empty | (ages > 1) | ~self._in_range(cells)) & (ages <= _TIP_ROUNDS)
        return drawn(self.rewards * eligible, self._batch.draw(Purpose.TIP, tick))


def drawn(weights: Floats, draws: Floats) -> Ints:
    """Draw a column of each row of `weights`, or -1 where all are 0."""
    rows, columns = np.flatnonzero(weights.any(axis=1)), np.full(len(weights), -1)
    running = weights[rows].cumsum(axis=1)
    columns[rows] = np.count_nonzero(running <= (draws[rows] * running[:, -1])[:, None], axis=1)
    return columns


def mean_over(values: Floats, counted: Bools) -> Floats:
    """Average the `counted` of `values` [step, robot], or give 0 where there are none.

    `sum` would round differently for one robot than for many.
    """
    return np.asarray(total((values * counted).T) / np.maximum(counted.sum(axis=0), 1))
