"""Ways to turn a buffer into action values. The `learner` setting chooses one."""

from netmfg_ros.learning.evaluators.evaluator import Evaluator
from netmfg_ros.learning.evaluators.model import ModelEvaluator
from netmfg_ros.learning.evaluators.td import OnlineEvaluator, ReplayEvaluator

EVALUATORS: dict[str, type[Evaluator]] = {
    "online": OnlineEvaluator,
    "replay": ReplayEvaluator,
    "model": ModelEvaluator,
}
