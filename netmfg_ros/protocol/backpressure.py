"""Keeps a simulation's clock from running away from its observers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol.messages import Broadcast, Dropped, Receipt
from netmfg_ros.protocol.topics import backlog
from netmfg_ros.settings.schema import Settings

OBSERVER_CHAIN = ("scribe", "monitor", "recorder")
"""Each listens to those before it."""
_LEAST_TIMEOUT = 3.0


def observer_timeout(settings: Settings) -> float:
    """Return the seconds after which a silent observer is taken for dead."""
    return max(3 * settings.deadline, _LEAST_TIMEOUT)


class Window(NamedTuple):
    """The clock may take `steps` after a receipt, and observers send one every `period` seconds.

    What is sent in so many steps fits into the topics' histories. On wheels it also fits into a
    socket's buffer, since nothing is sent again on a best-effort topic.
    """

    steps: int
    period: float

    @classmethod
    def of(cls, settings: Settings) -> "Window":
        length = Schedule.of(settings).length
        if settings.fleet:
            return cls(min(max(60 // settings.robots, 2), 10), 0.025)
        if settings.base_station:
            return cls(min(100, 10 * length, backlog(Broadcast, settings) // 8), 0.05)
        steps = min(20, length)  # every agent reads every receipt, so they are few
        return cls(steps, min(max(steps / 4 / (settings.tick_rate or 20), 0.025), 1.0))


@dataclass
class _Observer:
    heard: float
    step: int
    receipts_since_end: int = 0


class Backpressure:
    """Whoever keeps a simulated clock asks `holds` before each step, and then calls `step`.

    It waits only for observers that have sent a receipt, and not for one that has left or has
    been silent for three deadlines. On real robots it is given no receipts, and so never holds.
    """

    def __init__(self, settings: Settings, warn: Callable[[str], None]) -> None:
        self._window = Window.of(settings).steps
        self._timeout = observer_timeout(settings)
        self._warn = warn
        self._observers: dict[str, _Observer] = {}
        self._steps = 0
        self._ending = False

    def on_receipt(self, receipt: Receipt, now: float) -> None:
        if receipt.role not in OBSERVER_CHAIN or receipt.state not in ("ready", "busy", "leaving"):
            raise Dropped("malformed")
        observer = self._observers.setdefault(receipt.role, _Observer(now, self._steps))
        observer.heard = now
        if receipt.state == "ready":
            observer.step = self._steps
            observer.receipts_since_end += self._ending
        elif receipt.state == "leaving":
            del self._observers[receipt.role]

    def step(self) -> None:
        self._steps += 1

    def holds(self, now: float) -> bool:
        """Say whether the next step must wait."""
        return self._waits_for(lambda observer: self._steps - observer.step >= self._window, now)

    def holds_end(self, now: float) -> bool:
        """Say whether an observer may lack something that was sent before the first such call.

        That takes two receipts from each, since the first may have been on its way.
        """
        self._ending = True
        return self._waits_for(lambda observer: observer.receipts_since_end < 2, now)

    def _waits_for(self, is_behind: Callable[[_Observer], bool], now: float) -> bool:
        waits = False
        for role in [role for role, observer in self._observers.items() if is_behind(observer)]:
            if now - self._observers[role].heard <= self._timeout:
                waits = True
            else:
                del self._observers[role]
                self._warn(f"going on without the {role}, silent for {self._timeout:g} s")
        return waits
