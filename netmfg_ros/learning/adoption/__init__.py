"""Ways to choose whose policy to take."""

from netmfg_ros.learning.adoption.central import CentralRule
from netmfg_ros.learning.adoption.rule import AdoptionRule
from netmfg_ros.learning.adoption.softmax import SoftmaxRule
from netmfg_ros.learning.batch import Batch


def adoption_rule(batch: Batch) -> AdoptionRule:
    return CentralRule(batch) if batch.schedule.central else SoftmaxRule(batch)
