"""Nodes that only listen to a swarm: the scribe, the monitor and the recorder."""

import functools
import math
import time
from collections.abc import Callable
from typing import Any, TypeVar

from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.backpressure import OBSERVER_CHAIN, Backpressure, Window
from netmfg_ros.protocol.loss_reporter import LossReporter
from netmfg_ros.protocol.sent_counter import is_counted
from netmfg_ros.protocol.topics import COUNTED, TOPICS
from netmfg_ros.ros.runtime.member_node import MemberNode
from netmfg_ros.ros.runtime.queues import Queues, Receive
from netmfg_ros.storage.losses import Losses

T = TypeVar("T")
_LONGEST_SLEEP = 0.05
_CLOCK_DISCOVERY = 2.0
"""Seconds for which messages stay queued at the start, until /clock can say when they were sent."""
_BUSY_PERIOD = 0.5
_AFTER_A_SIGNAL = 1.0
"""Seconds in which nodes that got the same signal may send their last messages."""


class ObserverNode(MemberNode):
    """Takes all that is queued in one pass, and counts what never came.

    In a simulation it sends a receipt after each pass, which the clock waits for. Once it
    `is_complete`, it waits in turn for the observers that listen to it.
    """

    def __init__(self, name: str, *own: str) -> None:
        super().__init__(name, *own)
        self.executor_kind = "classic"  # for `Queues`
        self.sent_at = 0
        """When the message that is being handled was sent, in nanoseconds of ROS time."""
        self._name, self._losses = name, LossReporter(name, self.session)
        self._downstream = Backpressure(self.settings, self.warn)
        self._simulation = self.simulated_time or not self.settings.fleet
        self._receipt_period = Window.of(self.settings).period
        self._passed = self._pass_began = -math.inf
        self._acknowledged: dict[str, float] = {}
        self._complete = False
        self.advertise(Losses)
        counter = self._losses.counter
        self.listen(m.SentCounts, lambda sent: counter.on_counts(sent, self.listened), depth=1000)
        if self._simulation:
            self.advertise(m.Receipt)
            self.listen(m.Receipt, self._on_receipt)

    @functools.cached_property
    def _queues(self) -> Queues:
        return Queues(self)

    def subscribe(self, message_type: Any, name: str, receive: Receive, profile: Any) -> Any:
        return self._queues.subscribe(message_type, name, receive, profile)

    def listen(
        self,
        kind: type[T],
        handle: Callable[[T], object],
        *,
        robot: int | None = None,
        depth: int = 0,
    ) -> None:
        def count_and_handle(message: T) -> None:
            if is_counted(message):
                self.count_arrival(kind)
            handle(message)

        self.expect(kind)
        super().listen(kind, count_and_handle, robot=robot, depth=depth)

    def expect(self, kind: type) -> None:
        """Take each message of this kind for lost, unless `count_arrival` is called for it."""
        if kind in COUNTED:
            self._losses.counter.watch(TOPICS[kind].name)

    def count_arrival(self, kind: type) -> None:
        self._losses.counter.add(TOPICS[kind].name)

    def _on_receipt(self, receipt: m.Receipt) -> None:
        if receipt.role in OBSERVER_CHAIN[OBSERVER_CHAIN.index(self._name) + 1 :]:
            self._downstream.on_receipt(receipt, self.listened)

    @property
    def all_arrived(self) -> bool:
        """Whether the run has finished, and its nodes have no more to send."""
        return self.finished and self._losses.counter.is_settled(self.listened)

    def process(self) -> None:
        """Do what is due after a pass."""

    def is_complete(self) -> bool:
        raise NotImplementedError

    def on_losses(self, losses: Losses) -> None:
        """Keep this node's latest losses."""

    def idle_time(self) -> float:
        """Sleep between passes. Taking messages in batches costs the swarm far less CPU.

        Only work shortens the sleep. Waiting for a core does not, or a busy host would get no rest.
        """
        period = min(self._receipt_period, _LONGEST_SLEEP)
        time.sleep(max(self._passed + period - time.thread_time(), 0))
        return 0.0

    def poll(self) -> None:
        self._passed, self._pass_began = time.thread_time(), time.monotonic()
        if self.listened > _CLOCK_DISCOVERY or not self._queues.lacks_clock():
            self._take_all()
        super().poll()
        self.process()
        self._acknowledge("ready", 0.8 * self._receipt_period)
        self._complete = self._complete or self.is_complete()
        self._report_losses(final=self._complete)
        self.done = self._complete and not self._downstream.holds_end(self.listened)

    def _take_all(self) -> None:
        for self.sent_at, receive, data in self._queues.take():  # noqa: B020
            unplaced = self.status is None
            receive(data)
            if unplaced and self.status:
                self._losses.join_at(self.status.tick)
            self.show_alive()

    def show_alive(self) -> None:
        """Call this during long work, so that a simulation goes on waiting."""
        if time.monotonic() - self._pass_began >= _BUSY_PERIOD:
            self._acknowledge("busy", _BUSY_PERIOD)

    def _acknowledge(self, state: str, period: float) -> None:
        """A `busy` receipt must not put off the `ready` one."""
        clock = time.monotonic()
        if self._simulation and clock - self._acknowledged.get(state, -math.inf) >= period:
            self._acknowledged[state] = clock
            self.send(m.Receipt(self._name, state))

    def _report_losses(self, *, final: bool) -> None:
        if losses := self._losses.report(self.listened, final=final):
            self.warn(" ".join(losses.notes()) or "The messages that were missing have arrived.")
            self.send(losses)
            self.on_losses(losses)

    def health(self) -> tuple[str, dict[str, object]]:
        lost = sum(self._losses.latest.lost.values())
        return f"has lost {lost} messages" if lost else "", {"lost": lost}

    def drain(self, spin_once: Callable[[], None]) -> None:
        until = time.monotonic() + _AFTER_A_SIGNAL
        self._take_all()
        while not (self.done or self._losses.counter.is_settled(self.listened)):
            if time.monotonic() > until:
                return
            spin_once()
            self._take_all()

    def close(self) -> None:
        self._acknowledge("leaving", 0)
        try:
            self._report_losses(final=True)
        finally:
            super().close()
