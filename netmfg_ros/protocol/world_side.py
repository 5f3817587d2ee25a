"""The world's side of the protocol: it keeps the tick and the roster, and never sees a policy."""

import math
from collections.abc import Callable

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.common.errors import RunError, Superseded
from netmfg_ros.learning.experience import Steps
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol.backpressure import Backpressure
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.messages import (
    Answer,
    Dropped,
    Hello,
    IterationSummary,
    Observation,
    Readings,
    Stamp,
    State,
    Status,
    TaskSummary,
)
from netmfg_ros.protocol.packets import Neighbours, Packet
from netmfg_ros.protocol.radio.proximity import neighbours
from netmfg_ros.protocol.roster import Member, Roster
from netmfg_ros.protocol.takeover import largest_run, resuming_stamp, robots_in
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.grid_world import World
from netmfg_ros.world.tally import Tally
from netmfg_ros.world.task_schedule import TaskSchedule

_ASK_AGAIN = 0.25
_STATUS_PERIOD, _STATUS_PERIOD_WHILE_DRIVING = 0.5, 2.0


class WorldSide:
    """Asks every present agent for its actions, and steps when all answer or at the deadline.

    The world stores nothing. A new one takes up the run that its agents tell it of, from the
    start of the iteration that they were in, and paused if it was. Unless it is `restarted` by
    its launcher or told to resume, half of the swarm must be in that run: fewer are leftovers.
    """

    def __init__(
        self,
        settings: Settings,
        *,
        session: int,
        send: Callable[[object], None],
        warn: Callable[[str], None],
        now: float,
        observers: tuple[str, ...] = (),
        measured_iterations: int | None = None,
        restarted: bool = False,
        mover: GridMover | None = None,
    ) -> None:
        self.settings = settings
        self.schedule = Schedule.of(settings)
        self.stamp = Stamp(0, 0, 0)
        self.paused = settings.start_paused
        self._commanded = False
        self.tick_rate = settings.tick_rate
        self.finished = False
        self._session, self._send, self._warn = session, send, warn
        self._measured_iterations = measured_iterations
        self._restarted = restarted
        self.tasks = TaskSchedule(settings)
        self._mover = mover or GridMover(settings, self.tasks.grid)
        self.roster = Roster(settings, observers)
        self.backpressure = Backpressure(settings, warn)
        self._tally = Tally(self.schedule, self.tasks.grid, settings.discount)
        self._single_steps = 0
        self._alone_since = now
        self._found_live_run = math.inf
        self._asked = self._asked_again = self._stepped = self._announced = -math.inf
        self._last_status: object = None
        self._paid: Floats | None = None
        self._seat([])

    @property
    def phase(self) -> str:
        if self.finished or not self.stamp.run:
            return "finished" if self.finished else "waiting"
        return "paused" if self.paused else "running"

    def missing(self, now: float) -> list[str]:
        """Name who has not come, or has been lost."""
        members = self.roster.members.values()
        lost = [member.name for member in members if member.strikes and not member.present]
        return self.roster.missing() + lost + self._mover.missing(now)

    def pause(self) -> None:
        self.paused = self._commanded = True

    def step_once(self) -> None:
        """Pause, and allow one more step."""
        self.pause()
        self._single_steps += 1

    def resume(self) -> None:
        self.paused, self._commanded, self._single_steps = False, True, 0

    def on_hello(self, hello: Hello, now: float) -> None:
        if hello.live and self.stamp.run and hello.run != self.stamp.run:
            self.roster.refuse_leftover(hello)
            raise Dropped("other_run")
        self.roster.greet(hello, now)

    def on_status(self, other: Status) -> None:
        """Give way to another world that is further on, or that wins the draw."""
        if other.session == self._session or other.phase == "finished":
            return
        if not self.stamp.run and (other.phase != "waiting" or other.session < self._session):
            raise Superseded(
                "another world already runs in this namespace and ROS_DOMAIN_ID. "
                "Stop it, or give this swarm another of either."
            )

    def on_answer(self, answer: Answer, now: float) -> None:
        member = self.roster.members.get(answer.first)
        if answer.stamp.run != self.stamp.run:
            raise Dropped("other_run")
        if not member or member.hello.session != answer.session:
            raise Dropped("unknown_sender")
        if len(answer.actions) != member.hello.count:
            raise Dropped("malformed")
        member.heard, member.asking = now, True
        if answer.stamp != self.stamp or not member.present:
            raise Dropped("late")
        if member.actions is not None:
            raise Dropped("repeated")
        member.actions = answer.actions

    def poll(self, now: float) -> None:
        """Do what is due. Call it after each message, and at least every `idle_time`."""
        if not self.stamp.run:
            self._try_to_start(now)
        elif not self.finished:
            self._advance(now)
        self._announce(now)

    def idle_time(self, now: float) -> float:
        wait = self._stepped + 1 / self.tick_rate - now if self.tick_rate else math.inf
        return wait if wait > 0 else math.inf

    def _try_to_start(self, now: float) -> None:
        known = largest_run(member.hello for member in self.roster.members.values())
        asked = self._restarted or self._measured_iterations is not None
        leftovers = not asked and 2 * robots_in(known) < self.settings.first_robots
        live = not leftovers and any(hello.live for hello in known)
        if live:
            self._found_live_run = min(self._found_live_run, now)
        # A run under way does not wait long for those who may have died with the last world.
        if now - self._found_live_run < self.settings.deadline:
            missing = self.roster.missing() + self._mover.missing(now)
            if missing or any(self.roster.unmatched()):
                if not live:
                    self._check_start_timeout(now, missing)
                return
        if known and leftovers:
            for hello in known:
                self.roster.refuse_leftover(hello)
            return
        if known:
            self._take_up([hello for hello in known if hello.live] or known)
        elif self._measured_iterations:
            raise RunError(
                "no robot has a checkpoint of the run to resume. Launch the robots with "
                "resume:=true too, or start again in another folder."
            )
        else:
            self.stamp = Stamp(self._session, 1, 0)
        self._announce(now)
        self._ask(now)

    def _take_up(self, hellos: list[Hello]) -> None:
        self.stamp = resuming_stamp(hellos, self.schedule, self._measured_iterations)
        if not self._commanded and (self._restarted or any(hello.live for hello in hellos)):
            self.paused = any(h.paused for h in hellos) or (self.paused and not self._restarted)
        text = f"taking up the robots' run at iteration {self.stamp.tick // self.schedule.length}"
        self._warn(f"{text}, paused" if self.paused else text)

    def _check_start_timeout(self, now: float, missing: list[str]) -> None:
        limit = self.settings.start_timeout
        if not limit or now - self._alone_since <= limit:
            return
        if missing:
            refusals = "".join(f" Refused: {r}" for r in set(self.roster.refused.values()))
            raise RunError(
                f"waited {limit:g} s for {', '.join(missing)}. "
                f"Are they running, with the same ROS_DOMAIN_ID and namespace?{refusals}"
            )
        raise RunError(
            f"after {limit:g} s every node is here, but not all have found each other: "
            f"{'; '.join(list(self.roster.unmatched())[:5])}. Start fewer processes by raising "
            "robots_per_process, raise start_timeout, or check the DDS discovery settings."
        )

    def _seat(self, members: list[Member]) -> None:
        self._present = members
        self.robots: Ints = np.concatenate([np.arange(0), *(m.robots for m in members)])
        sense = self._mover.sensors(self.robots) if self.tasks.reads else None
        self._world = World(self.tasks.at, self.settings.seed, self.robots, sense)

    def _admit(self, now: float) -> None:
        s, tick = self.settings, self.stamp.tick
        early = tick < s.join_iteration * self.schedule.length
        changed = False
        for member in self.roster.members.values():
            if member.present or not member.asking or (now < member.barred_until and self._present):
                continue
            if early and s.first_robots <= member.hello.first < s.robots:
                continue
            if (cells := self._mover.place(member, self.stamp.run, now)) is None:
                continue
            if member.strikes or (tick and tick != s.join_iteration * self.schedule.length):
                self._warn(f"{member.name} joined at tick {tick}")
            member.cells, member.present, member.admitted, changed = cells, True, tick, True
        if changed:
            self._seat([member for member in self.roster.members.values() if member.present])

    def _ask(self, now: float) -> None:
        self._admit(now)
        self._asked = now
        for member in self._present:
            member.actions = None
        self._send_observations(now)

    def _send_observations(self, now: float) -> None:
        self._asked_again = now
        speakers = 0
        if self._present and self.schedule.is_exchange(self.stamp.tick):
            leads = self.robots[0] == 0 and self._present[0].rewards is not None
            speakers = int(leads) if self.schedule.central else len(self.robots)
        if speakers:
            self._send_neighbours()
        for member in self._present:
            if member.actions is None and member.cells is not None:
                hello, paid = member.hello, member.rewards
                rewards = np.zeros(hello.count) if paid is None else paid
                self._send(
                    Observation(
                        self.stamp, hello.session, hello.first, speakers, paid is not None,
                        member.cells, rewards,
                    )
                )  # fmt: skip

    def _send_neighbours(self) -> None:
        """Tell agents whom to speak to, and to wait for."""
        cells = {m.hello.first: m.cells for m in self._present if m.cells is not None}
        near = neighbours(self.settings, cells)
        for member in self._present:
            if member.actions is None and member.hello.inbox:
                first = member.hello.first
                self._send(Packet(self.stamp, self._session, first, Neighbours(near[first])))

    def _advance(self, now: float) -> None:
        if self._paid is not None:
            self._finish_step(self._paid, now)
            return
        if silent := [member for member in self._present if member.actions is None]:
            if now - self._asked <= self.settings.deadline:
                if now - self._asked_again > _ASK_AGAIN:
                    self._send_observations(now)
                return
            self._drop(silent, f"no answer for {self.settings.deadline:g} s", now)
        if self.stamp.tick == self.schedule.ticks:
            self.finished = not self.backpressure.holds_end(now)
        elif not self._present:
            self._ask(now)
            if not self._present:
                # Robots that are heard, but held, wait for the operator however long that takes.
                heard = (member.heard for member in self.roster.members.values())
                self._alone_since = max([self._alone_since, *heard])
                self._check_start_timeout(now, self.missing(now) or ["any robot to come back"])
        elif self._is_step_due(now) and not self.backpressure.holds(now):
            self._single_steps = max(self._single_steps - 1, 0)
            self.backpressure.step()
            self._step(now)

    def _is_step_due(self, now: float) -> bool:
        return (not self.paused or self._single_steps > 0) and self.idle_time(now) == math.inf

    def _drop(self, members: list[Member], cause: str, now: float) -> None:
        for member in members:
            steady = self.stamp.tick - member.admitted > 2 * self.schedule.length
            member.strikes = 1 if steady else min(member.strikes + 1, 7)
            # One that is always slow stays out ever longer, or it would set the swarm's pace.
            member.barred_until = now + (2 ** (member.strikes - 1) - 1) * self.settings.deadline
            member.present, member.asking, member.rewards = False, False, None
            self._warn(f"lost {member.name} at tick {self.stamp.tick}: {cause}")
        self._alone_since = now
        self._seat([member for member in self._present if member.present])

    def _step(self, now: float) -> None:
        tick = self.stamp.tick
        cells = np.concatenate([m.cells for m in self._present if m.cells is not None])
        actions = np.concatenate([m.actions for m in self._present if m.actions is not None])
        if self.settings.capacity:
            self._world.absent = self._mover.absent(self.robots, now)
            self._world.held = self._mover.held(self.robots, now)
        self._paid, goals = self._world.step(tick, cells, actions)
        period = 1 / self.tick_rate if self.tick_rate else 0.0
        self._stepped = max(self._stepped + period, now - period / 2)
        self._tally.add(Steps(tick, cells[None], actions[None], self._paid[None]))
        state = State(self.stamp, self.robots, cells, actions, np.fmax(self._paid, 0.0))
        if self._world.readings is not None:
            self._send(Readings(self.stamp, self.robots, cells, self._world.readings))
        self._mover.dispatch(self.stamp, self.robots, goals)
        self._finish_step(self._paid, now)
        self._send(state)  # last, since the agents can get on with the next step meanwhile

    def _finish_step(self, paid: Floats, now: float) -> None:
        if (reached := self._mover.reached(now)) is None:
            return
        self._paid, start = None, 0
        for member in self._present:
            rows = slice(start, start := start + member.hello.count)
            member.cells, member.rewards = reached[rows], paid[rows]
        if reached.min() < 0:
            unseen = [m for m in self._present if m.cells is not None and m.cells.min() < 0]
            self._drop(unseen, "its driver gives no position in the arena", now)
        self.stamp = Stamp(self.stamp.run, self.stamp.epoch, self.stamp.tick + 1)
        if self.schedule.ends_iteration(self.stamp.tick):
            iteration = self.stamp.tick // self.schedule.length - 1
            robots = len(self.robots) or len(paid)
            wanted = self.tasks.in_iteration(iteration).wanted
            summary, activity = self._tally.close(iteration, robots, wanted)
            self._send(TaskSummary(self.stamp, activity))
            self._send(IterationSummary(self.stamp, summary))
        self._ask(now)

    def _announce(self, now: float) -> None:
        roster = self.roster
        brief = (self.phase, len(self.robots), self.paused and self.stamp.tick, len(roster.members))
        driving = self.settings.fleet and self.phase == "running"
        period = _STATUS_PERIOD_WHILE_DRIVING if driving else _STATUS_PERIOD
        if brief != self._last_status or now - self._announced >= period:
            self._last_status, self._announced, inboxes = brief, now, roster.inboxes()
            self._send(
                Status(
                    self._session, self.stamp.run, self.phase, self.stamp.tick, len(self.robots),
                    self.missing(now), dict(roster.refused),
                    inboxes=inboxes, tables=len(inboxes) < len(roster.members),
                )
            )  # fmt: skip
