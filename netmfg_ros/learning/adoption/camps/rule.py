"""One round of the `camps` rule, and what robots do between rounds."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.camps import crowding
from netmfg_ros.learning.adoption.camps.notebook import Notebook
from netmfg_ros.learning.adoption.camps.scouts import Scouts
from netmfg_ros.learning.adoption.camps.steering import Steering
from netmfg_ros.learning.adoption.camps.survey import Survey, survey
from netmfg_ros.learning.adoption.camps.transfers import Transfers, transfers
from netmfg_ros.learning.adoption.offers import Offers, RewardReports
from netmfg_ros.learning.adoption.rule import AdoptionRule
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.scores import Trial, largest_score

_DONORS = 4
"""Members of a camp whose policies a newcomer looks at, for one that leads there."""
_LETDOWN = 0.6
"""A robot that earns less than this part of what it was led to expect has been misled."""
_DISTRUST, _FORGIVENESS = 0.25, 0.02
"""What is left of its faith in hearsay then, and how much returns per round."""
_ONE_VOICE = 0.7
"""The part of its faith that a robot has in what only one other says."""


class CampsRule(AdoptionRule):
    def __init__(self, batch: Batch, experience: Experience, evaluator: Evaluator) -> None:
        super().__init__(batch, experience, evaluator)
        self._notebook = Notebook(batch, experience)
        self._steering = Steering(batch, experience, evaluator)
        self._scouts = Scouts(batch, self._notebook, self.detours)
        self._camps = self._steering.camps
        self._faith, self._promised = np.ones(len(batch)), np.zeros(len(batch))
        self._updated = np.zeros(len(batch), dtype=bool)
        self._own: RewardReports | None = None
        self.memory = {"faith": self._faith, "promised": self._promised}
        self.memory |= self._notebook.arrays() | self._steering.arrays() | self._scouts.arrays()

    def begin(self) -> None:
        self._scouts.carry_on()

    def undecided(self) -> Bools:
        return self._camps < 0

    def before_trial(self, trial: Trial) -> None:
        self._updated = trial.updated
        self._steering.review(self._scouts.away)
        self._steering.steer(trial.policy, trial.updated)
        self._scouts.send(trial)

    def offer(
        self, tick: int, cells: Ints, policy: Floats, scores: Floats | None, authors: Ints
    ) -> Offers | None:
        if not (offers := super().offer(tick, cells, policy, scores, authors)):
            return None
        self._own = self._notebook.news(tick, cells, self._camps, self._scouts.away)
        self._check_promises(self._own)
        self._steering.head_for(self._own.camp)
        return dataclasses.replace(offers, news=self._own)

    def latest_news(self, tick: int, cells: Ints) -> RewardReports:
        return self._notebook.latest_news(tick, cells, self._camps, self._scouts.away)

    def choose(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        news, own = offers.news, self._own
        assert news and own
        mine = offers.own(self.batch.robots)
        doubts = self.batch.draw(Purpose.ADOPT, tick)
        chosen, camps, which = mine.copy(), self._camps.copy(), np.zeros_like(cells)
        earning = offers.scores / largest_score(self.batch.settings)
        ready = (news.camp < 0) | (news.camp == offers.cells)
        surveys, outcomes = [], []
        for number, (rows, heard, in_range, reachable) in enumerate(self._audiences(cells, offers)):
            known = survey(news, heard, in_range, reachable)
            plan = transfers(known, heard, news.camp, heard[ready[heard]], earning)
            surveys.append(known)
            outcomes.append(plan.members)
            which[rows] = number
            self._scouts.keep_in_touch(rows, len(heard), known.slopes, plan.imbalance)
            self._scouts.stir(rows[_surprised(own, rows, known)], look_again=True)

            sent, goals = self._who_goes(rows, mine[rows], plan, known, doubts)
            camps[sent], donors = goals, _donors(self.batch, goals, known.believed, offers, news)
            chosen[sent[donors >= 0]] = donors[donors >= 0]

            roaming = rows[camps[rows] < 0]
            if len(roaming) and (model := _best_roamer(known.believed, earning, news)) is not None:
                chosen[roaming[earning[mine[roaming]] < earning[model]]] = model
        self._notebook.note_surveys(which, surveys, outcomes)
        self._steering.head_for(camps)
        self._scouts.recall(cells, camps != own.camp)
        return chosen

    def _who_goes(
        self, rows: Ints, offers: Ints, plan: Transfers, known: Survey, doubts: Floats
    ) -> tuple[Ints, Ints]:
        """Return those of `rows` that follow the plan, and their goals. Some doubt hearsay."""
        found = np.minimum(np.searchsorted(offers, plan.movers), len(rows) - 1)
        ours = offers[found] == plan.movers
        sent, goals = rows[found[ours]], plan.goals[ours]
        hearsay = known.witnesses[goals] < 2
        faith = self._faith[sent] * np.where(known.voices[goals] < 2, _ONE_VOICE, 1.0)
        going = ~hearsay | (doubts[sent] < faith)
        self._scouts.stir(sent[~going])
        self._promised[sent[going]] = (plan.promises[ours] * hearsay)[going]
        # A doubter with no camp at all joins the best of those that several vouch for.
        vouched = known.rewards * (known.witnesses > 1)
        joining = ~going & (self._camps[sent] < 0) & vouched.any()
        return sent[going | joining], np.where(joining, vouched.argmax(), goals)[going | joining]

    def after_adoption(self, policy: Floats) -> None:
        self._steering.steer(policy, self._updated)

    def _audiences(self, cells: Ints, offers: Offers) -> Iterator[tuple[Ints, Ints, Bools, Bools]]:
        """Yield the robots that hear the same, those offers, and the cells in range and in reach.

        Robots behind walls with no way round are passed over, since nobody can join them.
        """
        grid, radius = self.batch.grid, self.batch.settings.radius
        places = grid.rooms[cells] if radius >= 1 else cells
        for rows, received in offers.audiences(places):
            cell = cells[rows[0]]
            reachable = grid.rooms == grid.rooms[cell]
            in_range = grid.in_range(cell, np.arange(grid.cells), radius) & reachable
            yield rows, np.flatnonzero(in_range[offers.cells] & received), in_range, reachable

    def _check_promises(self, own: RewardReports) -> None:
        """Compare what robots that went on hearsay earn with what they were told."""
        arrived = (self._promised > 0) & (own.cell == self._camps)
        misled = arrived & (own.reward < _LETDOWN * self._promised)
        self._faith[:] = np.where(
            misled, _DISTRUST * self._faith, self._faith + _FORGIVENESS * (own.camp >= 0)
        )
        np.minimum(self._faith, 1.0, out=self._faith)
        self._promised[arrived] = 0.0


def _donors(batch: Batch, goals: Ints, believed: Ints, offers: Offers, news: RewardReports) -> Ints:
    """Return for each goal the offer of a member whose policy leads there, or -1."""
    if not len(goals):
        return goals
    donors = np.full(batch.grid.cells + 1, -1)
    donors[goals] = -2
    members = believed[donors[news.camp[believed]] == -2]
    members = members[np.argsort(news.camp[members], kind="stable")]
    camps = news.camp[members]
    members = members[np.arange(len(members)) - np.searchsorted(camps, camps) < _DONORS]
    sound = members[batch.routes.lead_to(offers.policies[members], news.camp[members])]
    camps, first = np.unique(news.camp[sound], return_index=True)
    donors[camps] = sound[first]
    return np.asarray(np.maximum(donors[goals], -1))


def _surprised(own: RewardReports, rows: Ints, known: Survey) -> Bools:
    """Say whose cell pays other than its change in head count explains."""
    before, counted = own.earlier_heads[rows], own.heads[rows]
    now = np.where(counted > 0, counted, known.heads[own.cell[rows]])
    off = crowding.unexplained(
        known.slopes, before, now, own.earlier_reward[rows], own.reward[rows]
    )
    return off & (before > 0) & own.still[rows]


def _best_roamer(believed: Ints, earning: Floats, news: RewardReports) -> int | None:
    """Return whom robots without a camp copy, in games that pay for moving.

    It is the paper's rule, but for passing over the best quarter of scores, which may be lies.
    """
    ranked = believed[np.argsort(-earning[believed], kind="stable")]
    model = int(ranked[len(ranked) // 4])
    return model if news.camp[model] < 0 else None
