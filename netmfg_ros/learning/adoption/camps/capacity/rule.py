"""A round of `camps` under a capacity. There is one at nearly every step."""

from collections.abc import Iterator

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.camps.capacity.floor_memory import FloorMemory
from netmfg_ros.learning.adoption.camps.capacity.hearing import Hearing
from netmfg_ros.learning.adoption.camps.capacity.sidesteps import Sidesteps
from netmfg_ros.learning.adoption.camps.capacity.trades import partners
from netmfg_ros.learning.adoption.camps.capacity.vacancies import Vacancies
from netmfg_ros.learning.adoption.camps.cell_memory import drawn
from netmfg_ros.learning.adoption.camps.routing import Routing, leading_to_camps
from netmfg_ros.learning.adoption.camps.survey import OLDEST
from netmfg_ros.learning.adoption.offers import Offers, RewardReports
from netmfg_ros.learning.adoption.rule import AdoptionRule
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.routes import Routes
from netmfg_ros.learning.scores import Trial, largest_score


class CapacityRule(AdoptionRule):
    """Robots make the reports of `CampsRule`, but the way to a camp may be full.

    So they choose camps one robot at a time, trade them, and keep to shortest ways.
    """

    def __init__(self, batch: Batch, experience: Experience, evaluator: Evaluator) -> None:
        super().__init__(batch, experience, evaluator)
        self._floor = FloorMemory(batch, experience)
        self._routing = Routing(batch, experience, evaluator, self._floor.rewards)
        self._sidesteps = Sidesteps(batch, experience)
        self._camps, self._away = self._routing.camps, np.zeros(len(batch), bool)
        self._updated = np.ones(len(batch), bool)
        self._steering = self._cells = self._moves = np.arange(0)
        self.memory = self._floor.arrays() | self._routing.arrays() | self._sidesteps.arrays()
        self.memory["updated"] = self._updated

    def undecided(self) -> Bools:
        return self._camps < 0

    def before_trial(self, trial: Trial) -> None:
        self._updated[:] = trial.updated

    def offer(
        self, tick: int, cells: Ints, policy: Floats, scores: Floats | None, authors: Ints
    ) -> Offers:
        """Until its policy has been scored, a robot's σ is what its last pay would add up to."""
        news = self._floor.news(tick, cells, self._camps, self._away)
        if scores is None:
            scores = news.reward * largest_score(self.batch.settings)
        return Offers(self.batch.robots, cells, scores, authors, policy, news)

    def latest_news(self, tick: int, cells: Ints) -> RewardReports:
        return self._floor.latest_news(tick, cells, self._camps, self._away)

    def choose(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        batch, hearing = self.batch, Hearing(self.batch, cells, offers)
        self._floor.note(hearing)
        self._floor.note_obstacles(*self._sidesteps.review(tick, hearing))
        vacancies = Vacancies(self._floor, hearing, batch.grid.capacity)
        given_up, draws = self._sidesteps.giving_up(tick), batch.draw(Purpose.ADOPT, tick)
        chosen, camps, moves = np.zeros((3, len(cells)), np.int64)
        for rows, routes in self._by_obstacles():
            chosen[rows] = traded = partners(hearing, rows, batch.grid, routes)
            own = vacancies.choose(rows, routes, given_up=given_up, draws=draws)
            own = self._with_scouts(tick, rows, cells[rows], own, routes)
            camps[rows] = np.where(traded < 0, own, hearing.news.camp[traded])
            rows = rows[camps[rows] >= 0]
            moves[rows] = self._sidesteps.moves(tick, hearing, rows, camps[rows], routes)
        self._routing.set_camps(camps)
        self._steering, self._cells, self._moves = np.flatnonzero(camps >= 0), cells, moves
        return chosen

    def _by_obstacles(self) -> Iterator[tuple[Ints, Routes]]:
        """Yield the robots that know of the same obstacles, and the routes round those."""
        obstacles, groups = self._floor.obstacles, dict[bytes, list[int]]()
        for row, known in enumerate(np.packbits(obstacles, axis=1)):
            groups.setdefault(known.tobytes(), []).append(row)
        for rows in groups.values():
            blocked = tuple(np.flatnonzero(obstacles[rows[0]]).tolist())
            yield np.array(rows), self.batch.routes.round(blocked)

    def _with_scouts(self, tick: int, rows: Ints, cells: Ints, camps: Ints, routes: Routes) -> Ints:
        """Now and then, a robot that earns nothing looks at a cell of which it has no news."""
        batch, floor = self.batch, self._floor
        idle = (camps == cells) & (floor.rewards[rows, cells] == 0) & (floor.heads[rows, cells] > 0)
        idle &= (
            batch.draw(Purpose.SCOUT, tick)[rows] < batch.settings.scouting / batch.schedule.length
        )
        old = (floor.ages[rows[idle]] == OLDEST) & (
            routes.distances(cells[idle]) < batch.grid.cells
        )
        goals = drawn(old.astype(np.float64), batch.draw(Purpose.WAYPOINT, tick)[rows[idle]])
        camps[idle] = np.where(goals < 0, camps[idle], goals)
        return camps

    def accepts(self, offers: Offers, chosen: Ints) -> Bools:
        return leading_to_camps(self.batch.routes, offers, chosen)

    def after_adoption(self, policy: Floats, rows: Ints) -> None:
        """A robot follows its policy, but for a step round another robot."""
        self._routing.adopted(rows)
        self._routing.restart(policy, self._updated)
        rows = self._steering
        rows = rows[policy[rows, self._cells[rows], self._moves[rows]] < 1]
        self.detours.assign(rows, self.batch.grid.next_cell[self._cells[rows], self._moves[rows]])
