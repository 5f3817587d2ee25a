"""What the learner asks of an adoption rule. Only `choose` must be written."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from netmfg_ros.common.arrays import Bools, Floats, Ints
from netmfg_ros.learning.adoption.offers import Offers, RewardReports
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.detours import Detours
from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.experience import Experience
from netmfg_ros.learning.scores import SCORES, Trial


class AdoptionRule(ABC):
    """`memory` holds arrays [robot, ...] that outlast an iteration, and so go into checkpoints."""

    def __init__(self, batch: Batch, experience: Experience, evaluator: Evaluator) -> None:
        self.batch = batch
        self.memory: dict[str, Any] = {}
        self.detours = Detours(len(batch), batch.routes)

    def begin(self) -> None:
        """Start an iteration."""
        self.detours.clear()

    def undecided(self) -> Bools:
        """Say which robots improve their policy on the evaluator's action values."""
        return np.ones(len(self.batch), dtype=bool)

    def before_trial(self, trial: Trial) -> None:  # noqa: B027
        """Act between the update and the evaluation steps."""

    def score(self, trial: Trial) -> Floats:
        return SCORES[self.batch.settings.score](trial)

    def offer(
        self, tick: int, cells: Ints, policy: Floats, scores: Floats | None, authors: Ints
    ) -> Offers | None:
        """Return what the batch broadcasts. `scores` is None until its policies are scored."""
        if scores is None:
            return None
        return Offers(self.batch.robots, cells, scores, authors, policy)

    def latest_news(self, tick: int, cells: Ints) -> RewardReports | None:
        """Return what to add to an offer that is repeated between rounds."""
        return None

    @abstractmethod
    def choose(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        """Return the index of the offer that each robot of the batch, in `cells`, adopts.

        It may be [robot, preference], with -1 for none. Policies travel only once they are chosen,
        so they cannot be looked at here.
        """

    def accepts(self, offers: Offers, chosen: Ints) -> Bools:
        """Say which offers may be adopted, given their policies. Only the `chosen` matter."""
        return np.ones(len(offers.robots), dtype=bool)

    def after_adoption(self, policy: Floats, rows: Ints) -> None:  # noqa: B027
        """Act on the policies that the robots now have. Those in `rows` have taken another's."""
