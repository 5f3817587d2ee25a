"""How agents with no base station start, pause and end a run. None of this reaches learning."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from netmfg_ros.common.errors import RunError
from netmfg_ros.protocol.discovery import Links, needed_links, unmatched
from netmfg_ros.protocol.messages import Dropped, Hello, NeighbourUpdate, Status, robot_name
from netmfg_ros.protocol.peers.peer_side import PeerSide
from netmfg_ros.settings.schema import MAX_ROBOTS, Settings, differences, shared_values

_PERIOD = 0.5
_LISTEN_FIRST = 1.0
"""Seconds in which a new agent looks for a run that is under way."""


def agreed_values(settings: Settings, fleet: str) -> dict[str, Any]:
    """Return what robots must agree on, which includes the game now that each plays it itself."""
    tasks = [replace(task, game=PurePath(task.game).name) for task in settings.all_tasks]
    task = hashlib.sha256(repr((tasks, settings.slip)).encode()).hexdigest()[:12]
    return shared_values(settings) | {"the task's fingerprint": task, "fleet": fleet}


class Membership:
    """Starts `side` once all robots and `observers` are heard, or as soon as a run is.

    `now` is in seconds, and `clock` gives the time that `side` goes by.
    """

    def __init__(
        self,
        side: PeerSide,
        *,
        session: int,
        fleet: str,
        observers: tuple[str, ...],
        links: Callable[[], Links],
        clock: Callable[[], float],
        send: Callable[[object], None],
        warn: Callable[[str], None],
    ) -> None:
        self.finished = False
        self.peers: dict[int, tuple[Hello, float]] = {}
        self._side, self._settings = side, side.learner.settings
        self._session, self._clock, self._send, self._warn = session, clock, send, warn
        self._values = agreed_values(self._settings, fleet)
        self._first, self._count = int(side.learner.robots[0]), len(side.learner.robots)
        self._awaited, self._links = observers, links
        self._observers: dict[str, Links] = {}
        self._paused, self._commanded = self._settings.start_paused, False
        self._mismatched: set[int] = set()
        self._spoke, self._said = -math.inf, ""

    @property
    def phase(self) -> str:
        if self.finished or not self._side.live:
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
        left = self._side.steps_left
        self._order(paused=True, steps=1 if math.isinf(left) else left + 1)

    def _order(self, *, paused: bool, steps: float) -> None:
        self._paused, self._side.steps_left, self._commanded = paused, steps, True

    def on_hello(self, hello: Hello, now: float) -> None:
        if hello.role != "agent" or hello.session == self._session:
            if hello.role in self._awaited:
                self._observers[hello.role] = hello.links
            return
        if not hello.first < hello.first + hello.count <= MAX_ROBOTS:
            raise Dropped("malformed")
        name, side = robot_name(hello.first, hello.count), self._side
        if changed := differences(self._values, hello.settings):
            if hello.live and not side.live:
                raise RunError(f"the running {name} has other settings: {changed:.500}")
            if hello.session not in self._mismatched and len(self._mismatched) < 100:
                self._mismatched.add(hello.session)
                self._warn(f"ignoring {name}, which has other settings: {changed:.500}")
            raise Dropped("refused")
        if hello.first < self._first + self._count and self._first < hello.first + hello.count:
            if (hello.epoch, hello.session) > (int(now), self._session):  # the older one stays
                raise RunError(f"{name} is already in the swarm. Give this one another robot id.")
            raise Dropped("refused")
        self.peers[hello.first] = hello, now
        if hello.live and side.live and hello.run:  # as when halves that began apart meet
            side.run = min(side.run, hello.run)

    def on_update(self, update: NeighbourUpdate) -> None:
        if update.session == self._session:
            return  # our own, which DDS hands back
        known = self.peers.get(int(update.offers.robots[0]))
        if not known or (known[0].session, known[0].count) != (update.session, len(update.origins)):
            raise Dropped("unknown_sender")
        self._side.on_update(update, self._clock())

    def on_status(self, status: Status) -> None:
        """End on the word of an agent that hears at least half of the robots."""
        side = self._side
        if side.live and (status.phase, status.run) == ("finished", side.run):
            self.finished |= 2 * status.robots >= side.progress.robots

    def _heard(self, now: float) -> list[Hello]:
        return [
            hello for hello, when in self.peers.values() if now - when <= self._settings.deadline
        ]

    def missing(self, now: float) -> list[str]:
        """Name the robots that are not heard, or do not know where they are."""
        spans = [(self._first, self._count)] * (self._side.cells is not None)
        spans += [(hello.first, hello.count) for hello in self._heard(now) if hello.cells]
        here = {robot for first, count in spans for robot in range(first, first + count)}
        absent = [robot for robot in range(self._settings.first_robots) if robot not in here]
        return [robot_name(robot) for robot in absent[:40]] + self._unready_observers()

    def _unready_observers(self) -> list[str]:
        if silent := [role for role in self._awaited if role not in self._observers]:
            return silent
        needed = needed_links(self._settings, 1 + len(self.peers), self._awaited)
        nodes = {**self._observers, "this agent": self._links()} if self._awaited else {}
        return list(unmatched(needed, nodes))

    def poll(self, now: float) -> None:
        side = self._side
        side.locate(now)
        if not side.live and now >= _LISTEN_FIRST:
            self._try_to_start(now)
        side.poll(self._clock(), now)
        self.finished |= side.live and side.progress.tick >= side.learner.schedule.ticks
        if now - self._spoke >= _PERIOD or self.phase != self._said:
            self._spoke, self._said = now, self.phase
            self._speak(now)

    def _try_to_start(self, now: float) -> None:
        s, side, heard = self._settings, self._side, self._heard(now)
        running = [hello for hello in heard if hello.live]
        tick = max((hello.tick for hello in running), default=0)
        joins = s.join_iteration * side.learner.schedule.length
        if s.first_robots <= self._first < s.robots and max(tick, side.tick) < joins:
            return
        if not running and (missing := self.missing(now)):
            if not ((self._commanded and not self._paused) or 0 < s.start_timeout < now):
                return
            self._warn(f"starting without {', '.join(missing)}")
        if not self._commanded:
            paused = any(hello.paused for hello in running) if running else self._paused
            self._order(paused=paused, steps=0 if paused else math.inf)
        runs = [hello.run for hello in running] or [side.run, *(hello.run for hello in heard)]
        sessions = (self._session, *(hello.session for hello in heard))
        side.start(min(filter(None, runs), default=min(sessions)), tick, self._clock())
        for hello in heard:  # they count from now on, even if they are never heard again
            if hello.live or hello.first < s.first_robots:
                side.progress.hear(hello.first, hello.count, side.tick, self._clock())
        self._awaited = ()

    def _speak(self, now: float) -> None:
        """In a hello, `epoch` is the agent's age in seconds, and `tick` is the swarm's."""
        side, tick = self._side, self._side.stamp.tick
        cells = [] if side.cells is None else side.cells[:1].tolist()
        self._send(
            Hello(
                "agent", self._session, {}, self._values, self._first, self._count, side.run,
                int(now), tick, side.live, cells, self._paused,
            )
        )  # fmt: skip
        robots = self._count + sum(hello.count for hello in self._heard(now))
        run = side.run * side.live
        self._send(Status(self._session, run, self.phase, tick, robots, self.missing(now)))
