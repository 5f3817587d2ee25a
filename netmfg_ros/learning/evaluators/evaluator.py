"""What the learner asks of an evaluator."""

from abc import ABC, abstractmethod

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.batch import Batch
from netmfg_ros.learning.experience import Buffer


class Evaluator(ABC):
    """`memory` holds arrays [robot, ...] that outlast an iteration, and so go into checkpoints."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.memory: dict[str, Floats] = {}

    @abstractmethod
    def action_values(self, rows: Ints, policy: Floats, buffer: Buffer, iteration: int) -> Floats:
        """Return Q [robot, cell, action] for the robots in `rows`, whose arrays these are."""

    def blocks(self, rows: Ints) -> list[Ints]:
        """Split robots into the parts to evaluate, which may run in threads."""
        return [rows] if len(rows) else []

    def explore(self, policy: Floats) -> Floats:
        """Return an improved policy with whatever randomness this evaluator needs it to keep."""
        return policy
