"""How far a swarm has come, when each robot keeps its own tick."""


class Progress:
    """`tick` is the most that over half of the robots heard within `patience` have ever reached."""

    def __init__(self, *, patience: float) -> None:
        self.tick = 0
        self._patience = patience
        self._agents: dict[int, tuple[int, int, float]] = {}

    def hear(self, first: int, count: int, tick: int, now: float) -> None:
        self._agents[first] = tick, count, now

    def present(self, now: float) -> list[int]:
        """Return the first robot of each agent that is still heard."""
        self._agents = {k: v for k, v in self._agents.items() if now - v[2] <= self._patience}
        return sorted(self._agents)

    def update(self, now: float) -> int:
        agents = sorted((self._agents[first] for first in self.present(now)), reverse=True)
        behind = sum(count for _, count, _ in agents) / 2
        for tick, count, _ in agents:
            if (behind := behind - count) < 0:
                self.tick = max(self.tick, tick)
                break
        return self.tick
