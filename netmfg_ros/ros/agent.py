"""The agent node: hosts one robot, or a group of simulated ones."""

import contextlib
import math
from pathlib import Path
from typing import Any

import numpy as np

from netmfg_ros.errors import RunError
from netmfg_ros.files import writing
from netmfg_ros.learning.stored import load_checkpoint, save_checkpoint
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.participant import Participant
from netmfg_ros.ros.follower import Follower

_CHECKPOINT_PERIOD = 1.0


class Agent(Follower):
    def __init__(self) -> None:
        super().__init__("agent", "robot", "count", "checkpoints", "resume")
        first = self.robot_number()
        robots = np.arange(first, first + self.own["count"])
        self._core = core = Participant(self.settings, robots, session=self.session, send=self.send)
        self._checkpoint: Path | None = None
        self._saved: dict[str, Any] | None = None
        self._saved_at = -math.inf
        self._trouble = ""
        if self.own["checkpoints"]:
            self._checkpoint = Path(self.own["checkpoints"], f"robot_{first}.npz")
            if self.own["resume"] and self._checkpoint.exists():
                core.restore(load_checkpoint(self._checkpoint, self.settings))
                self.warn(f"resuming from {self._checkpoint}, iteration {core.learner.iteration}")
        self.advertise(m.Answer, m.Broadcast, m.Adoption, m.Report)
        self.listen(m.Broadcast, core.on_broadcast)
        own_topic = "observation"
        if not self.get_namespace().endswith(f"/robot_{first}"):
            own_topic = self.shared(f"robot_{first}/observation")
        self.listen(
            m.Observation,
            lambda seen: core.on_observation(seen, self.now),
            name=own_topic,
        )

    def run(self) -> int:
        return self._core.stamp.run if self._core.live else 0

    def hello(self) -> m.Hello | None:
        return None if self._core.is_served(self.now) else self._core.hello(self.links())

    def poll(self) -> None:
        incomplete = self._core.incomplete_rounds
        self._core.poll(self.now)
        if self._core.incomplete_rounds > incomplete == 0:
            self.warn("a round ended without every broadcast; diagnostics count any further ones")
        super().poll()
        if self.now - self._saved_at >= _CHECKPOINT_PERIOD:
            self._save()
        self.done = self.finished

    def _save(self) -> None:
        snapshot = self._core.snapshot
        if not (self._checkpoint and snapshot) or snapshot is self._saved:
            return
        self._saved, self._saved_at = snapshot, self.now
        try:
            with writing(self._checkpoint):
                self._checkpoint.parent.mkdir(parents=True, exist_ok=True)
            save_checkpoint(self._checkpoint, self.settings, snapshot)
            self._trouble = ""
        except RunError as error:  # a full disk is no reason to stop learning
            if not self._trouble:
                self.warn(str(error))
            self._trouble = str(error)

    def health(self) -> tuple[str, dict[str, object]]:
        core = self._core
        return self._trouble or ("" if self.status else "waiting for the world"), {
            "tick": core.stamp.tick,
            "iteration": core.learner.iteration,
            "incomplete_rounds": core.incomplete_rounds,
        }

    def close(self) -> None:
        if not self.finished:
            self._save()
        elif self._checkpoint:  # so that the next run starts afresh
            with contextlib.suppress(OSError):
                self._checkpoint.unlink(missing_ok=True)
                self._checkpoint.parent.rmdir()  # succeeds for the last agent only
        super().close()


NODE = Agent
