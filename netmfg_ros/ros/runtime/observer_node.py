"""Nodes that only listen, and write into the run folder."""

import time
from collections.abc import Callable

from netmfg_ros.ros.runtime.member_node import MemberNode
from netmfg_ros.storage.run_folder import RunFolder


class ObserverNode(MemberNode):
    """A member that only listens, and writes into the run folder."""

    nap = 0.03

    def __init__(self, name: str) -> None:
        super().__init__(name, "out")
        self.folder = RunFolder.join(self.own["out"], self.settings)
        self.news = 0
        """Messages about learning so far. Others, such as poses, may never stop coming."""

    def idle_time(self) -> float:
        """Nap whenever the queue is empty. Taking ticks in batches costs the swarm far less CPU."""
        if self.simulated_time:  # a nap would be long in the robots' time
            return super().idle_time()
        if not self.busy:
            time.sleep(self.nap)
        return 0.001

    def drain(self, spin_once: Callable[[], None]) -> None:
        quiet = 0
        for _ in range(100_000 if self.done else 500):  # after a signal others may still talk
            before = self.news
            spin_once()
            quiet = quiet + 1 if self.news == before else 0
            if quiet >= 20:
                return
