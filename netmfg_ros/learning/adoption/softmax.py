"""The paper's rule: adopt by a softmax of σ, among the robots in radio range."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.adoption.rule import AdoptionRule
from netmfg_ros.learning.draws import Purpose
from netmfg_ros.learning.schedule import temperature
from netmfg_ros.learning.scores import Trial, largest_score


class SoftmaxRule(AdoptionRule):
    """With `scouting`, which goes beyond the paper, some robots take part from a random cell.

    They drive there while the others score their policy, and offer the σ that they earned at home.
    """

    def before_trial(self, trial: Trial) -> None:
        batch, s, k = self.batch, self.batch.settings, trial.iteration
        if s.scouting and s.learner == "model" and s.score == "return" and s.radius < 1:
            shortfall = 1 - trial.returns(before_update=True) / largest_score(s)
            rows = np.flatnonzero(batch.draw(Purpose.SCOUT, k) < s.scouting * shortfall)
            self.detours.assign(rows, batch.grid.open_cells(batch.draw(Purpose.WAYPOINT, k)[rows]))

    def score(self, trial: Trial) -> Floats:
        scores, scouts = super().score(trial), self.detours.rows
        if len(scouts):
            scores[scouts] = trial.returns(before_update=True)[scouts]
        return scores

    def choose(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        batch, s = self.batch, self.batch.settings
        tau = temperature(s, tick // batch.schedule.length)
        draws = batch.draw(Purpose.ADOPT, tick)
        return choose(offers, cells, draws, batch.grid, radius=s.radius, temperature=tau)


def choose(
    offers: Offers, cells: Ints, draws: Floats, grid: Grid, *, radius: float, temperature: float
) -> Ints:
    """Return, for listeners in `cells`, the index of the offer that each adopts.

    The chance of an offer in range is softmax(σ / τ). With τ = 0 the best wins, and ties go to
    the lowest author, so that a connected swarm agrees even when scores are equal. Listeners
    must be among the offers. Those in one cell share their neighbours, so there is no N x N array.
    """
    order = np.arange(len(offers.robots))
    if temperature == 0:
        order = np.lexsort((offers.authors, -offers.scores))
    everywhere = np.arange(grid.cells)
    chosen = np.empty(len(cells), dtype=np.int64)
    # When everyone hears everyone, any one cell can stand for all.
    places = np.zeros_like(cells) if radius >= 1 else cells
    for listeners, received in offers.listener_groups(places):
        near = grid.in_range(places[listeners[0]], everywhere, radius)[offers.cells] & received
        heard = order[near[order]]
        if temperature == 0:
            chosen[listeners] = heard[0]
            continue
        scores = offers.scores[heard]
        gaps = np.maximum(scores - scores.max(), -700 * temperature)
        weights = np.where(gaps > -700 * temperature, np.exp(gaps / temperature), 0.0).cumsum()
        chosen[listeners] = heard[weights.searchsorted(draws[listeners] * weights[-1], "right")]
    return chosen
