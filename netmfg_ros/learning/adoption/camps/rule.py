"""One round of the `camps` rule, and what robots do between rounds."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.camps import crowding
from netmfg_ros.learning.adoption.camps.cell_memory import CellMemory
from netmfg_ros.learning.adoption.camps.routing import Routing, leading_to_camps
from netmfg_ros.learning.adoption.camps.scouts import Scouts
from netmfg_ros.learning.adoption.camps.survey import Survey, survey
from netmfg_ros.learning.adoption.camps.transfers import Transfers, transfers
from netmfg_ros.learning.adoption.offers import Offers, RewardReports
from netmfg_ros.learning.adoption.rule import AdoptionRule
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.scores import Trial, largest_score

_POLICIES_TRIED = 4
"""Members of a camp whose policies a newcomer looks at, for one that leads there."""
_SHORTFALL = 0.6
"""A robot that earns less than this part of what it was led to expect has been misled."""
_TRUST_DECAY, _TRUST_RECOVERY = 0.25, 0.02
"""What is left of its trust in unconfirmed reports then, and how much returns per round."""
_SINGLE_SOURCE_TRUST = 0.7
"""The part of its trust that a robot has in a cell that only one other reports."""


class CampsRule(AdoptionRule):
    def __init__(self, batch: Batch, experience: Experience, evaluator: Evaluator) -> None:
        super().__init__(batch, experience, evaluator)
        self._cell_memory = CellMemory(batch, experience)
        self._routing = Routing(batch, experience, evaluator)
        self._scouts = Scouts(batch, self._cell_memory, self.detours)
        self._camps = self._routing.camps
        self._trust, self._expected = np.ones(len(batch)), np.zeros(len(batch))
        self._updated = np.zeros(len(batch), dtype=bool)
        self._own: RewardReports | None = None
        # The keys of `memory` are the names of arrays in stored checkpoints, and cannot change.
        self.memory = {"faith": self._trust, "promised": self._expected}
        self.memory |= self._cell_memory.arrays() | self._routing.arrays() | self._scouts.arrays()

    def begin(self) -> None:
        self._scouts.assign_detours()

    def undecided(self) -> Bools:
        return self._camps < 0

    def before_trial(self, trial: Trial) -> None:
        self._updated = trial.updated
        self._routing.review(self._scouts.away)
        self._routing.improve(trial.policy, trial.updated)
        self._scouts.send(trial)

    def offer(
        self, tick: int, cells: Ints, policy: Floats, scores: Floats | None, authors: Ints
    ) -> Offers | None:
        if not (offers := super().offer(tick, cells, policy, scores, authors)):
            return None
        self._own = self._cell_memory.news(tick, cells, self._camps, self._scouts.away)
        self._update_trust(self._own)
        self._routing.set_camps(self._own.camp)
        return dataclasses.replace(offers, news=self._own)

    def latest_news(self, tick: int, cells: Ints) -> RewardReports:
        return self._cell_memory.latest_news(tick, cells, self._camps, self._scouts.away)

    def choose(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        news, own = offers.news, self._own
        assert news and own
        mine = offers.own(self.batch.robots)
        draws = self.batch.draw(Purpose.ADOPT, tick)
        chosen = np.full((len(cells), _POLICIES_TRIED), -1)
        camps, which = self._camps.copy(), np.zeros_like(cells)
        earning = offers.scores / largest_score(self.batch.settings)
        ready = (news.camp < 0) | (news.camp == offers.cells)
        surveys, outcomes = [], []
        groups = self._listener_groups(cells, offers)
        for number, (rows, heard, in_range, reachable) in enumerate(groups):
            known = survey(news, heard, in_range, reachable)
            plan = transfers(known, heard, news.camp, heard[ready[heard]], earning)
            surveys.append(known)
            outcomes.append(plan.members)
            which[rows] = number
            self._scouts.raise_rate(rows, len(heard), known.slopes, plan.imbalance)
            self._scouts.reset_rate(rows[_unexplained(own, rows, known)], forget_unpaid=True)

            sent, goals = self._movers(rows, mine[rows], plan, known, draws)
            camps[sent] = goals
            chosen[sent] = _members_of(goals, known.believed, news)

            unassigned = rows[camps[rows] < 0]
            best = _best_without_camp(known.believed, earning, news) if len(unassigned) else None
            if best is not None:
                chosen[unassigned[earning[mine[unassigned]] < earning[best]], 0] = best
        self._cell_memory.note_surveys(which, surveys, outcomes)
        self._routing.set_camps(camps)
        self._scouts.recall(cells, camps != own.camp)
        return chosen

    def _movers(
        self, rows: Ints, offers: Ints, plan: Transfers, known: Survey, draws: Floats
    ) -> tuple[Ints, Ints]:
        """Return those of `rows` that follow the plan, and their goals.

        Unless two robots stood at the goal, a robot goes only with the chance of its trust.
        """
        found = np.minimum(np.searchsorted(offers, plan.movers), len(rows) - 1)
        ours = offers[found] == plan.movers
        sent, goals = rows[found[ours]], plan.goals[ours]
        unconfirmed = known.direct_reports[goals] < 2
        single_source = known.all_reports[goals] < 2
        trust = self._trust[sent] * np.where(single_source, _SINGLE_SOURCE_TRUST, 1.0)
        going = ~unconfirmed | (draws[sent] < trust)
        self._scouts.reset_rate(sent[~going])
        self._expected[sent[going]] = (plan.expected_rewards[ours] * unconfirmed)[going]
        # One that does not go, and has no camp at all, joins the best confirmed one.
        confirmed = known.rewards * (known.direct_reports > 1)
        joining = ~going & (self._camps[sent] < 0) & confirmed.any()
        return sent[going | joining], np.where(joining, confirmed.argmax(), goals)[going | joining]

    def accepts(self, offers: Offers, chosen: Ints) -> Bools:
        return leading_to_camps(self.batch.routes, offers, chosen)

    def after_adoption(self, policy: Floats) -> None:
        self._routing.improve(policy, self._updated)

    def _listener_groups(
        self, cells: Ints, offers: Offers
    ) -> Iterator[tuple[Ints, Ints, Bools, Bools]]:
        """Yield the robots that hear the same, those offers, and the cells in range and in reach.

        Robots behind walls with no way round are passed over, since nobody can join them.
        """
        grid, radius = self.batch.grid, self.batch.settings.radius
        places = grid.rooms[cells] if radius >= 1 else cells
        for rows, received in offers.listener_groups(places):
            cell = cells[rows[0]]
            reachable = grid.rooms == grid.rooms[cell]
            in_range = grid.in_range(cell, np.arange(grid.cells), radius) & reachable
            yield rows, np.flatnonzero(in_range[offers.cells] & received), in_range, reachable

    def _update_trust(self, own: RewardReports) -> None:
        """Compare what robots that went to an unconfirmed cell earn with what they were told."""
        arrived = (self._expected > 0) & (own.cell == self._camps)
        misled = arrived & (own.reward < _SHORTFALL * self._expected)
        self._trust[:] = np.where(
            misled, _TRUST_DECAY * self._trust, self._trust + _TRUST_RECOVERY * (own.camp >= 0)
        )
        np.minimum(self._trust, 1.0, out=self._trust)
        self._expected[arrived] = 0.0


def _members_of(goals: Ints, believed: Ints, news: RewardReports) -> Ints:
    """Return the first offers of each goal's members as [goal, member], with -1 for no more."""
    if not len(goals):
        return np.empty((0, _POLICIES_TRIED), np.int64)
    members = believed[np.isin(news.camp[believed], goals)]
    members = members[np.argsort(news.camp[members], kind="stable")]
    places = np.searchsorted(news.camp[members], goals)[:, None] + np.arange(_POLICIES_TRIED)
    ends = np.searchsorted(news.camp[members], goals, "right")[:, None]
    return np.append(members, -1)[np.where(places < ends, places, -1)]


def _unexplained(own: RewardReports, rows: Ints, known: Survey) -> Bools:
    """Say whose cell pays other than its change in head count explains."""
    before, counted = own.earlier_heads[rows], own.heads[rows]
    now = np.where(counted > 0, counted, known.heads[own.cell[rows]])
    off = crowding.unexplained(
        known.slopes, before, now, own.earlier_reward[rows], own.reward[rows]
    )
    return off & (before > 0) & own.still[rows]


def _best_without_camp(believed: Ints, earning: Floats, news: RewardReports) -> int | None:
    """Return whom robots without a camp copy, in games that pay for moving.

    It is the paper's rule, but for passing over the best quarter of scores, which may be lies.
    """
    ranked = believed[np.argsort(-earning[believed], kind="stable")]
    best = int(ranked[len(ranked) // 4])
    return best if news.camp[best] < 0 else None
