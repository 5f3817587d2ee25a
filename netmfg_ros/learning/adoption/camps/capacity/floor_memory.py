"""What each robot knows of the floor: what cells pay, which are taken, and which are blocked."""

from dataclasses import replace

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.camps import crowding
from netmfg_ros.learning.adoption.camps.capacity.hearing import Hearing
from netmfg_ros.learning.adoption.camps.cell_memory import CellMemory, drawn, mean_over
from netmfg_ros.learning.adoption.camps.survey import OLDEST
from netmfg_ros.learning.adoption.offers import RewardReports
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.experience import Experience

_CHANGE = 2.0
"""A factor in the pay of a robot that stood still, from which the task is taken to have changed."""
_LATEST, _STANDING_OUT = 6, 2.5
"""Noisy pay has changed if its mean over so many steps is off by so many usual jumps."""
_URGENT = 100.0
"""How much likelier than another cell a tip names one that somebody needs to know of."""


class FloorMemory(CellMemory):
    """A cell whose `heads` are 0 has not been tried. `members` are those that rest there.

    `blocked` is the age of the news that an unheard body is in a cell. A tip passes that on as a
    cell with members but no heads.
    """

    def __init__(self, batch: Batch, experience: Experience) -> None:
        super().__init__(batch, experience)
        self.blocked = np.full(self.ages.shape, OLDEST, np.int8)
        self._task_age = np.full(len(batch), OLDEST, np.int8)
        self._asked_for = np.zeros(self.ages.shape, bool)
        #: By how much a robot's pay differs from step to step while it stands.
        self._usual_jump = np.zeros(len(batch))

    def arrays(self) -> dict[str, object]:
        own = {"blocked": self.blocked, "task_age": self._task_age, "asked_for": self._asked_for}
        return super().arrays() | own | {"usual_jump": self._usual_jump}

    @property
    def obstacles(self) -> Bools:
        return self.blocked < OLDEST

    def news(self, tick: int, cells: Ints, camps: Ints, away: Bools) -> RewardReports:
        news = self._news(tick, tick % self._batch.schedule.length - 1, cells, camps)
        for ages in (self.ages, self.blocked, self._task_age):
            ages += ages < OLDEST
        return news

    def latest_news(self, tick: int, cells: Ints, camps: Ints, away: Bools) -> RewardReports:
        return self._news(tick, self._experience.latest, cells, camps)

    def _news(self, tick: int, step: int, cells: Ints, camps: Ints) -> RewardReports:
        last, capacity = self._last_step(step), self._batch.grid.capacity
        earlier = self._at_last_round(last[0])
        self._average_noise(step, last[1], last[2], earlier)
        known = (self.heads > 0) & (self.ages < OLDEST - 1)
        vacant = (self.rewards > 0) & (self.members < capacity)
        urgent = (self._asked_for ^ vacant) & known | (self.blocked < OLDEST - 1)
        weights = (known & (self.ages > 0)) + _URGENT * urgent
        tip = drawn(weights, self._batch.draw(Purpose.TIP, tick))
        ages = np.minimum(self.ages + 1, OLDEST)
        news = self._reports(camps.copy(), last, earlier, tip, ages)
        age = self.blocked[self._rows, tip].astype(np.int64) + 1
        blocked = (age < OLDEST) & (tip >= 0)
        return replace(
            news,
            tip_heads=news.tip_heads * ~blocked,
            tip_members=np.where(blocked, capacity, news.tip_members),
            tip_age=np.where(blocked, age, news.tip_age),
        )

    def _average_noise(
        self, step: int, reward: Floats, still: Bools, earlier: tuple[Ints, Floats]
    ) -> None:
        """Where a robot finds its pay noisy, put the mean for its cell in place of the `reward`.

        Such a robot reports an `earlier` pay only if its latest steps stand out from the noise.
        """
        pairs, rewards, known = self._recent_steps(step)
        counted = known & (pairs == pairs[-1]) & still
        in_turn, jumps = counted[1:] & counted[:-1], np.diff(rewards, axis=0)
        differs = in_turn & (jumps != 0)
        steps, varied = in_turn.sum(axis=0), differs.sum(axis=0)

        # Noisy pay may repeat too: where it is cut off at 0, and if steps outrun the sensor.
        steady = (steps >= 2 * _LATEST) & (varied == 0) & (reward > 0)
        # In a larger cell, pay also changes now and then as others come and go.
        unsteady = varied > (2 if self._batch.grid.capacity == 1 else 3 * _LATEST)
        np.copyto(self._usual_jump, mean_over(np.abs(jumps), differs), where=steady | unsteady)
        if not (noisy := still & ((2 * varied > steps) | (self._usual_jump > 0))).any():
            return
        latest = np.arange(len(pairs))[:, None] >= len(pairs) - _LATEST
        before, now = mean_over(rewards, counted & ~latest), mean_over(rewards, counted & latest)
        changed = np.abs(now - before) > _STANDING_OUT * self._usual_jump
        changed &= (varied >= 3 * _LATEST) & differs[-_LATEST:].all(axis=0)
        reward[noisy] = np.where(changed, now, mean_over(rewards, counted))[noisy]
        earlier[0][noisy & ~changed] = 0
        earlier[1][noisy] = (before * changed)[noisy]

    def note(self, hearing: Hearing) -> None:
        """Take in a round."""
        self._note_changes(hearing)
        self._note_tips(hearing)
        news = hearing.news
        rows, offers = hearing.pairs(news.still)
        at = rows, news.cell[offers]
        self.rewards[at], self.ages[at] = news.reward[offers], 0
        self.heads[at] = hearing.heads[at]
        np.copyto(self.members, hearing.resting, where=hearing.in_range, casting="unsafe")
        self.blocked[hearing.present > 0] = OLDEST
        self.heads += self.obstacles & (self.heads == 0)  # or it would be tried again and again
        np.greater(hearing.coming, 0, out=self._asked_for)

    def _note_changes(self, hearing: Hearing) -> None:
        """Pay that changes with the head count gives the slope, and other changes end the task."""
        news = hearing.news
        differs = news.still & (news.earlier_heads > 0) & (news.reward != news.earlier_reward)
        rows, offers = hearing.pairs(differs)
        before, now = news.earlier_heads[offers], hearing.heads[rows, news.cell[offers]]
        then, paid = news.earlier_reward[offers], news.reward[offers]
        far_apart = np.maximum(then, paid) > _CHANGE * np.minimum(then, paid)
        changed = rows[(before == now) & far_apart]
        self.rewards[changed] = self.heads[changed] = self._task_age[changed] = 0
        self.ages[changed], self.slopes[changed] = OLDEST, np.nan

        measured = (before != now) & (then > 0) & (paid > 0) & (self._batch.grid.capacity > 1)
        for row in np.unique(rows[measured]).tolist():
            own = measured & (rows == row)
            old = np.full(own.sum(), crowding.known_slopes(self.slopes[row, 0]))
            fit = self.scale.refitted(old, before[own], now[own], np.log(paid[own] / then[own]))
            self.slopes[row, 0] = np.median(fit.slopes)

    def _note_tips(self, hearing: Hearing) -> None:
        """Newer news wins. At the same age a vacancy does, since leaving a cell sends no report."""
        news = hearing.news
        rows, offers = hearing.pairs(news.tip >= 0)
        # Without a common tick, an offer is up to a step old when it is read.
        ages = news.tip_age[offers] + (hearing.offers.heard is not None)
        cells, members = news.tip[offers], news.tip_members[offers]
        known = self.ages[rows, cells]
        newer = (ages < known) | ((ages == known) & (members < self.members[rows, cells]))
        blocked = news.tip_heads[offers] == 0
        told = blocked & (ages < known)
        np.minimum.at(self.blocked, (rows[told], cells[told]), ages[told].astype(np.int8))

        taken = np.flatnonzero(newer & ~blocked & (ages < self._task_age[rows]))
        taken = taken[np.lexsort((members[taken], ages[taken]))]
        slots = rows[taken] * self.ages.shape[1] + cells[taken]
        taken = taken[np.unique(slots, return_index=True)[1]]
        at, offers = (rows[taken], cells[taken]), offers[taken]
        self.rewards[at], self.heads[at] = news.tip_reward[offers], news.tip_heads[offers]
        self.members[at], self.ages[at] = members[taken], ages[taken]
        self.blocked[at] = np.where(ages[taken] < self.blocked[at], OLDEST, self.blocked[at])

    def note_obstacles(self, rows: Ints, cells: Ints) -> None:
        self.blocked[rows, cells] = 0

    def pay_with(self, heads: Ints) -> Floats:
        """Return what each cell is expected to pay with `heads` robots, as [robot, cell]."""
        if self._batch.grid.capacity == 1:
            return self.rewards
        slopes = crowding.known_slopes(self.slopes[:, :1])
        counted = self.heads.astype(np.int64)
        return np.minimum(self.scale.expected_pay(self.rewards, counted, slopes, heads), 1.0)
