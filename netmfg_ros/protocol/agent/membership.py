"""How agents with no base station start, pause and end a run. None of this reaches learning."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from netmfg_ros.common.errors import RunError
from netmfg_ros.protocol.agent.stepper import Stepper
from netmfg_ros.protocol.discovery import Links, needed_links, unmatched
from netmfg_ros.protocol.messages import Dropped, Hello, Status, robot_name
from netmfg_ros.protocol.other_speakers import OtherSpeakers
from netmfg_ros.protocol.packets import Packet, Update
from netmfg_ros.protocol.ports import Port
from netmfg_ros.settings.schema import MAX_ROBOTS, Settings, differences, shared_values

_PERIOD = 0.5
"""Seconds between the hellos of an agent that waits or is asked, and the first agent's statuses."""
_STATUS_PERIOD = 4.0
_HELLO_PERIOD_PER_AGENT = 2.0
"""So that a swarm of any size says an unasked hello every 2 s, by which parted halves meet."""
_START_PERIOD = 0.1
_LISTEN_FIRST = 1.0
"""Seconds in which a new agent looks for a run that is under way."""


def agreed_values(settings: Settings, fleet: str) -> dict[str, Any]:
    """Return what robots must agree on, which includes the game now that each plays it itself."""
    tasks = [replace(task, game=PurePath(task.game).name) for task in settings.all_tasks]
    task = hashlib.sha256(repr((tasks, settings.slip)).encode()).hexdigest()[:12]
    return shared_values(settings) | {"the task's fingerprint": task, "fleet": fleet}


class Membership:
    """Starts `stepper` once all robots and `observers` are heard, or as soon as a run is.

    `clock` gives the time that `stepper` goes by.
    """

    def __init__(
        self,
        port: Port,
        stepper: Stepper,
        *,
        fleet: str,
        observers: tuple[str, ...],
        clock: Callable[[], float],
    ) -> None:
        self.finished = False
        self.peers: dict[int, tuple[Hello, float]] = {}
        self._port, self._stepper, self._settings = port, stepper, port.settings
        self._clock = clock
        self._values = agreed_values(self._settings, fleet)
        self._first, self._count = int(stepper.learner.robots[0]), len(stepper.learner.robots)
        self._awaited = observers
        self._observers: dict[str, Links] = {}
        self._paused, self._commanded = self._settings.start_paused, False
        self._mismatched: set[int] = set()
        self._asked = self._heard_stranger = False
        self._greeted = self._announced = self._tried = -math.inf
        self._said: object = None
        port.advertise(Hello, Status)
        port.listen(Hello, self._on_hello)
        self._other_speakers = OtherSpeakers.than_agents(
            port, (Status,), lambda: port.listen(Status, self._on_status, depth=100)
        )

    @property
    def phase(self) -> str:
        if self.finished or not self._stepper.live:
            return "finished" if self.finished else "waiting"
        return "paused" if self._paused else "running"

    @property
    def found_under_way(self) -> bool:
        """Whether some robot has been heard to have taken a step."""
        return any(hello.live and hello.tick for hello, _ in self.peers.values())

    def pause(self) -> None:
        self._order(paused=True, steps=0)

    def resume(self) -> None:
        """Go on, or start without those that are missing."""
        self._order(paused=False, steps=math.inf)

    def step_once(self) -> None:
        left = self._stepper.steps_left
        self._order(paused=True, steps=1 if math.isinf(left) else left + 1)

    def _order(self, *, paused: bool, steps: float) -> None:
        self._paused, self._stepper.steps_left, self._commanded = paused, steps, True

    def _on_hello(self, hello: Hello) -> None:
        session, now = self._port.session, self._port.now
        if hello.session == session:
            return  # our own, which DDS hands back
        self._asked |= hello.asks
        if hello.role != "agent":
            if hello.role in self._awaited:
                self._observers[hello.role] = hello.links
            return
        self._check(hello)
        known, stepper = self.peers.get(hello.first), self._stepper
        self.peers[hello.first] = hello, now
        if not known or known[0].session != hello.session:
            stepper.meet(hello, self._clock())
        if hello.live and stepper.live and hello.run:  # as when halves that began apart meet
            stepper.run = min(stepper.run, hello.run)
        if hello.live and hello.tick >= stepper.learner.schedule.ticks:
            self._hear_of_end(hello.run, hello.hears)

    def _check(self, hello: Hello) -> None:
        if not hello.first < hello.first + hello.count <= MAX_ROBOTS:
            raise Dropped("malformed")
        name, port = robot_name(hello.first, hello.count), self._port
        if changed := differences(self._values, hello.settings):
            if hello.live and not self._stepper.live:
                raise RunError(f"the running {name} has other settings: {changed:.500}")
            if hello.session not in self._mismatched and len(self._mismatched) < 100:
                self._mismatched.add(hello.session)
                port.warn(f"ignoring {name}, which has other settings: {changed:.500}")
            raise Dropped("refused")
        if hello.first < self._first + self._count and self._first < hello.first + hello.count:
            if (hello.epoch, hello.session) > (int(port.now), port.session):  # the older one stays
                raise RunError(f"{name} is already in the swarm. Give this one another robot id.")
            self._asked = True
            raise Dropped("refused")

    def admit(self, packet: Packet) -> None:
        hello, _ = self.peers.get(packet.first, (None, 0))
        if not hello or hello.session != packet.session:
            self._heard_stranger = True
            raise Dropped("unknown_sender")
        if isinstance(packet.body, Update) and len(packet.body.origins) != hello.count:
            raise Dropped("malformed")

    def _on_status(self, status: Status) -> None:
        if status.phase == "finished":
            self._hear_of_end(status.run, status.robots)

    def _hear_of_end(self, run: int, robots: int) -> None:
        """End on the word of an agent that hears at least half of the robots."""
        if self._stepper.live and run == self._stepper.run:
            self.finished |= 2 * robots >= self._stepper.progress.robots

    def _heard(self) -> list[Hello]:
        """Return the hellos of those heard lately. Under way, that is by their packets."""
        now, stepping = self._port.now, self._stepper.progress.present(self._clock())
        return [
            hello
            for hello, when in self.peers.values()
            if now - when <= self._settings.deadline or hello.first in stepping
        ]

    def missing(self) -> list[str]:
        """Name the robots that are not heard, or do not know where they are, and observers."""
        spans = [(self._first, self._count)] * (self._stepper.cells is not None)
        stepping = self._stepper.progress.present(self._clock())
        spans += [(h.first, h.count) for h in self._heard() if h.cells or h.first in stepping]
        here = {robot for first, count in spans for robot in range(first, first + count)}
        absent = [robot for robot in range(self._settings.first_robots) if robot not in here]
        return [robot_name(robot) for robot in absent[:40]] + self._undiscovered(bool(absent))

    def _undiscovered(self, too_soon: bool) -> list[str]:
        silent = [role for role in self._awaited if role not in self._observers]
        if silent or too_soon or self._stepper.live:
            return silent
        agents = [hello.inbox for hello in self._heard()] + [True]
        needed = needed_links(self._settings, agents, self._awaited)
        return list(unmatched(needed, {**self._observers, "this agent": self._port.links()}))

    def poll(self) -> None:
        stepper, now = self._stepper, self._port.now
        stepper.locate()
        if not stepper.live and now >= max(_LISTEN_FIRST, self._tried + _START_PERIOD):
            self._tried = now
            self._try_to_start()
        stepper.poll(self._clock())
        self.finished |= stepper.live and stepper.progress.tick >= stepper.learner.schedule.ticks
        self._other_speakers.poll()
        self._speak_if_due(now)

    def _try_to_start(self) -> None:
        s, stepper, heard = self._settings, self._stepper, self._heard()
        running = [hello for hello in heard if hello.live]
        tick = max((hello.tick for hello in running), default=0)
        joins = s.join_iteration * stepper.learner.schedule.length
        if s.first_robots <= self._first < s.robots and max(tick, stepper.tick) < joins:
            return
        if not running and (missing := self.missing()):
            if not ((self._commanded and not self._paused) or 0 < s.start_timeout < self._port.now):
                return
            self._port.warn(f"starting without {', '.join(missing)}")
        if not self._commanded:
            paused = any(hello.paused for hello in running) if running else self._paused
            self._order(paused=paused, steps=0 if paused else math.inf)
        runs = [hello.run for hello in running] or [stepper.run, *(hello.run for hello in heard)]
        sessions = (self._port.session, *(hello.session for hello in heard))
        stepper.start(min(filter(None, runs), default=min(sessions)), tick, self._clock())
        self._count_from_now(heard)
        self._awaited = ()

    def _count_from_now(self, heard: list[Hello]) -> None:
        """They count even if they are never heard again. So do any that only the others hear."""
        stepper, first_robots = self._stepper, self._settings.first_robots
        spans = {h.first: h.count for h in heard if h.live or h.first < first_robots}
        if max((hello.hears for hello in heard), default=0) > self._count + sum(spans.values()):
            known = {n for first, count in spans.items() for n in range(first, first + count)}
            known.update(stepper.learner.robots.tolist())
            spans |= {robot: 1 for robot in range(first_robots) if robot not in known}
        for first, count in spans.items():
            stepper.progress.hear(first, count, stepper.tick, self._clock())

    def _speak_if_due(self, now: float) -> None:
        state = self.phase, self._stepper.run
        changed, self._said = state != self._said, state
        eager = self._asked or self._heard_stranger or not self._stepper.live
        period = _PERIOD if eager else _HELLO_PERIOD_PER_AGENT * (1 + len(self.peers))
        if greets := changed or now - self._greeted >= period:
            self.greet()
        if greets or now - self._announced >= _PERIOD:
            heard = self._heard()
            leads = all(hello.first > self._first for hello in heard)
            if greets or leads or now - self._announced >= _STATUS_PERIOD:
                self._announce(heard)

    def greet(self) -> None:
        """In a hello, `epoch` is the agent's age in seconds, and `tick` is the swarm's."""
        port, stepper = self._port, self._stepper
        cells = [] if stepper.cells is None else stepper.cells[:1].tolist()
        tick = stepper.learner.schedule.ticks if self.finished else stepper.stamp.tick
        asks = self._heard_stranger or not stepper.live
        self._greeted, self._asked, self._heard_stranger = port.now, False, False
        port.send(
            Hello(
                "agent", port.session, {}, self._values, self._first, self._count, stepper.run,
                int(port.now), tick, stepper.live, cells, self._paused,
                inbox=True, asks=asks, hears=self._robots(self._heard()),
            )
        )  # fmt: skip

    def _robots(self, heard: list[Hello]) -> int:
        return self._count + sum(hello.count for hello in heard)

    def _announce(self, heard: list[Hello]) -> None:
        port, stepper, self._announced = self._port, self._stepper, self._port.now
        run, tick = stepper.run * stepper.live, stepper.stamp.tick
        port.send(Status(port.session, run, self.phase, tick, self._robots(heard), self.missing()))
