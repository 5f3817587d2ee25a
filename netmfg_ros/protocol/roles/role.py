"""What every role has, and what those have that take part in a run without keeping it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable

from netmfg_ros.common.errors import RunError
from netmfg_ros.protocol.messages import Dropped, Hello, Status
from netmfg_ros.protocol.ports import Port
from netmfg_ros.settings.schema import shared_values

_HELLO_PERIOD = 0.25
_REMINDER_PERIOD = 10.0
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
        if not self.port.settings.base_station:  # every agent tells of the run, as far as it knows
            stale = self.finished or (self.status and self.status.run and not status.run)
            self.status = self.status if stale else status
            return
        # A restarted world waits with no run, and then takes up ours.
        if status.run and self.run() and status.run != self.run():
            raise Dropped("other_run")
        self.status = status

    def hello(self) -> Hello | None:
        """Return the hello to send now, if any."""
        port = self.port
        return Hello(self.name, port.session, port.links(), shared_values(port.settings))

    def greet(self) -> None:
        """Say hello if that is due, and give up if nobody has answered in time."""
        now, settings = self.port.now, self.port.settings
        if now - self._greeted < _HELLO_PERIOD:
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
