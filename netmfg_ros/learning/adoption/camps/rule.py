"""One round of the `camps` rule, and what robots do between rounds."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.camps.cell_memory import CellMemory
from netmfg_ros.learning.adoption.camps.routing import Routing, leading_to_camps
from netmfg_ros.learning.adoption.camps.scouts import Scouts
from netmfg_ros.learning.adoption.camps.survey import Survey, survey
from netmfg_ros.learning.adoption.camps.transfers import Transfers, transfers
from netmfg_ros.learning.adoption.camps.trust import Trust
from netmfg_ros.learning.adoption.offers import Offers, RewardReports
from netmfg_ros.learning.adoption.rule import AdoptionRule
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.scores import Trial, largest_score


class CampsRule(AdoptionRule):
    def __init__(self, batch: Batch, experience: Experience, evaluator: Evaluator) -> None:
        super().__init__(batch, experience, evaluator)
        self._cell_memory = CellMemory(batch, experience)
        self._routing = Routing(batch, experience, evaluator, self._cell_memory.rewards)
        self._scouts = Scouts(batch, self._cell_memory, self.detours)
        self._camps = self._routing.camps
        self._trust = Trust(len(batch))
        self._updated = np.zeros(len(batch), dtype=bool)
        self._own: RewardReports | None = None
        # The keys of `memory` are the names of arrays in stored checkpoints, and cannot change.
        self.memory = self._trust.arrays()
        self.memory |= self._cell_memory.arrays() | self._routing.arrays() | self._scouts.arrays()

    def begin(self) -> None:
        self._scouts.assign_detours()

    def undecided(self) -> Bools:
        return self._camps < 0

    def before_trial(self, trial: Trial) -> None:
        self._updated = trial.updated
        self._routing.improve(trial.policy, trial.updated, self._scouts.away)
        self._scouts.send(trial, self._camps)

    def offer(
        self, tick: int, cells: Ints, policy: Floats, scores: Floats | None, authors: Ints
    ) -> Offers | None:
        if not (offers := super().offer(tick, cells, policy, scores, authors)):
            return None
        self._own = self._cell_memory.news(tick, cells, self._camps, self._scouts.away)
        self._trust.update(self._own, self._camps)
        self._routing.set_camps(self._own.camp)
        self._routing.restart(policy, self._updated)
        return dataclasses.replace(offers, news=self._own)

    def latest_news(self, tick: int, cells: Ints) -> RewardReports:
        return self._cell_memory.latest_news(tick, cells, self._camps, self._scouts.away)

    def choose(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        news, own = offers.news, self._own
        assert news and own
        mine = offers.own(self.batch.robots)
        draws = self.batch.draw(Purpose.ADOPT, tick)
        chosen = np.full(len(cells), -1)
        camps, which = self._camps.copy(), np.zeros_like(cells)
        earning = offers.scores / largest_score(self.batch.settings)
        ready = (news.camp < 0) | (news.camp == offers.cells)
        surveys, outcomes = [], []
        groups = self._listener_groups(cells, offers)
        for number, (rows, heard, in_range, reachable) in enumerate(groups):
            known = survey(news, heard, in_range, reachable, self._cell_memory.scale)
            plan = transfers(known, heard, news.camp, heard[ready[heard]], earning)
            surveys.append(known)
            outcomes.append(plan.members)
            which[rows] = number
            self._scouts.raise_rate(rows, len(heard), known)
            surprised = rows[known.surprising[own.cell[rows]] & own.still[rows]]
            self._scouts.reset_rate(surprised, forget_unpaid=True)
            sent, goals = self._movers(rows, mine[rows], plan, known, draws)
            camps[sent] = goals
            chosen[rows] = self._routing.teachers(
                rows, mine[rows], camps[rows], known.believed, offers
            )
        self._cell_memory.note_surveys(which, surveys, outcomes, camps)
        self._routing.set_camps(camps)
        self._scouts.recall(cells, camps != own.camp)
        return chosen

    def _movers(
        self, rows: Ints, offers: Ints, plan: Transfers, known: Survey, draws: Floats
    ) -> tuple[Ints, Ints]:
        """Return those of `rows` that follow the plan, and their goals.

        A goal is confirmed if two robots stood there. One that has a camp to lose must also have
        known of them before this round.
        """
        found = np.minimum(np.searchsorted(offers, plan.movers), len(rows) - 1)
        ours = offers[found] == plan.movers
        sent, goals = rows[found[ours]], plan.goals[ours]
        settled, familiar = self._camps[sent] >= 0, self._cell_memory.members[sent, goals] > 0
        going = self._trust.follows(
            sent,
            plan.expected_rewards[ours],
            confirmed=(known.direct_reports[goals] > 1) & (familiar | ~settled),
            sources=known.all_reports[goals],
            draws=draws[sent],
        )
        self._scouts.reset_rate(sent[~going])
        # One that does not go, and has no camp at all, joins the best confirmed one.
        confirmed = known.rewards * (known.direct_reports > 1)
        joining = ~going & ~settled & confirmed.any()
        return sent[going | joining], np.where(joining, confirmed.argmax(), goals)[going | joining]

    def accepts(self, offers: Offers, chosen: Ints) -> Bools:
        return leading_to_camps(self.batch.routes, offers, chosen)

    def after_adoption(self, policy: Floats, rows: Ints) -> None:
        self._routing.adopted(rows)
        self._routing.restart(policy, self._updated)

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
