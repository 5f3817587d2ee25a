"""Ways to choose whose policy to take. `Settings.rule` names the one in use."""

from netmfg_ros.learning.adoption.camps.capacity.rule import CapacityRule
from netmfg_ros.learning.adoption.camps.rule import CampsRule
from netmfg_ros.learning.adoption.central import CentralRule
from netmfg_ros.learning.adoption.rule import AdoptionRule
from netmfg_ros.learning.adoption.softmax import SoftmaxRule
from netmfg_ros.settings.schema import Settings

ADOPTION_RULES: dict[str, type[AdoptionRule]] = {
    "softmax": SoftmaxRule,
    "camps": CampsRule,
    "central": CentralRule,
}


def rule_of(settings: Settings) -> type[AdoptionRule]:
    return CapacityRule if settings.rounds_at_every_step else ADOPTION_RULES[settings.rule]
