"""Ways to choose whose policy to take. `Settings.rule` names the one in use."""

from netmfg_ros.learning.adoption.camps.rule import CampsRule
from netmfg_ros.learning.adoption.central import CentralRule
from netmfg_ros.learning.adoption.rule import AdoptionRule
from netmfg_ros.learning.adoption.softmax import SoftmaxRule

ADOPTION_RULES: dict[str, type[AdoptionRule]] = {
    "softmax": SoftmaxRule,
    "camps": CampsRule,
    "central": CentralRule,
}
