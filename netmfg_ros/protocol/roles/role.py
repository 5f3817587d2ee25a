"""What every role has, and what those have that take part in a run without keeping it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable

from netmfg_ros.common.errors import RunError
from netmfg_ros.protocol.messages import Dropped, Hello, Status
from netmfg_ros.protocol.ports import Port
from netmfg_ros.settings.schema import shared_values

HELLO_PERIOD = 0.25
_SLOW_HELLO_PERIOD = 10.0
_REMINDER_PERIOD = 10.0
_REMEMBERED = 10.0
"""Seconds for which an agent's status counts. It repeats that more than twice as often."""
Health = tuple[str, dict[str, object]]


class Role(ABC):
    """Its process ends once it is `finished`."""

    @property
    def finished(self) -> bool:
        return False

    @abstractmethod
    def poll(self) -> None:
        """Do whatever is due. Call it after messages, and at least once per control period."""

    def health(self) -> Health:
        """Return what is wrong, if anything, and figures for the diagnostics."""
        return "", {}


class Participant(Role):
    """Says hello, and follows the status of one run until that has finished."""

    def __init__(self, port: Port, name: str) -> None:
        self.port, self.name = port, name
        self.status: Status | None = None
        self._greeted = -math.inf
        self._agents: dict[int, tuple[Status, float]] = {}
        port.advertise(Hello)
        port.listen(Status, self.on_status, depth=1 if port.settings.base_station else 100)

    @property
    def finished(self) -> bool:
        return self.status is not None and self.status.phase == "finished"

    def run(self) -> int:
        """Return the run that this process is part of, or 0."""
        return self.status.run if self.status else 0

    def on_status(self, status: Status) -> None:
        if reason := status.refused.get(str(self.port.session)):
            raise RunError(f"refused by the world: {reason}")
        if not self.port.settings.base_station:
            self._on_agent_status(status)
            return
        # A restarted world waits with no run, and then takes up ours.
        if status.run and self.run() and status.run != self.run():
            raise Dropped("other_run")
        self.status = status

    def _on_agent_status(self, status: Status) -> None:
        """With no base station, every agent tells of the run as far as it knows.

        A run takes another number when halves that began apart meet. It is over on the word of an
        agent that hears at least half as many robots as any other does.
        """
        now, before = self.port.now, self._agents.get(status.session)
        renamed = before is not None and before[0].run == self.run()
        self._agents = {k: v for k, v in self._agents.items() if now - v[1] < _REMEMBERED}
        self._agents[status.session] = status, now
        if status.run and self.run() not in (0, status.run) and not renamed:
            raise Dropped("other_run")
        most = max(each.robots for each, _ in self._agents.values() if each.run == status.run)
        outnumbered = status.phase == "finished" and 2 * status.robots < most
        if not (self.finished or outnumbered or (self.run() and not status.run)):
            self.status = status

    def hello(self) -> Hello | None:
        """Return the hello to send now, if any."""
        port = self.port
        values = shared_values(port.settings)
        return Hello(self.name, port.session, port.links(), values, asks=not self.status)

    def hello_period(self) -> float:
        return _SLOW_HELLO_PERIOD if self.run() else HELLO_PERIOD

    def greet(self) -> None:
        """Say hello if that is due, and give up if nobody has answered in time."""
        now, settings = self.port.now, self.port.settings
        if now - self._greeted < self.hello_period():
            return
        self._greeted = now
        if hello := self.hello():
            self.port.send(hello)
        if not self.status and 0 < settings.start_timeout < now:
            awaited = "the world" if settings.base_station else "any agent"
            raise RunError(
                f"waited {settings.start_timeout:g} s for {awaited}. "
                "Is it running, with the same ROS_DOMAIN_ID and namespace?"
            )

    def poll(self) -> None:
        self.greet()


class PhaseLog:
    """Logs each change of a run's phase, and now and then whom the run still waits for."""

    def __init__(self, port: Port) -> None:
        self.phase = ""
        self._port, self._reminded = port, 0.0

    def note(self, phase: str, tick: int, awaited: Callable[[], Iterable[str]]) -> None:
        if phase == "waiting" and self._port.now - self._reminded >= _REMINDER_PERIOD:
            self._reminded = self._port.now
            if names := list(awaited()):
                self._port.warn(f"still waiting: {', '.join(names[:12])}")
        if phase != self.phase:
            self.phase = phase
            self._port.inform(f"{phase} at tick {tick}")
