"""The paper's baseline with one learner."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.adoption.rule import AdoptionRule


class CentralRule(AdoptionRule):
    """Only robot 0 speaks, and all take its policy, whatever the radius."""

    def offer(
        self, tick: int, cells: Ints, policy: Floats, scores: Floats | None, authors: Ints
    ) -> Offers | None:
        leader = self.batch.robots[:1]
        return Offers(leader, cells[:1], np.zeros(1), leader, policy[:1]) if leader == 0 else None

    def choose(self, tick: int, cells: Ints, offers: Offers) -> Ints:
        return np.zeros_like(cells)
