"""An agent with no base station, which is its own world."""

import math
from collections.abc import Callable
from dataclasses import replace

from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.errors import InputError
from netmfg_ros.learning.learner import Learner, LearnerFactory
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.fleet_supervisor import FleetSupervisor
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.peers.membership import Membership
from netmfg_ros.protocol.peers.peer_side import PeerSide, usual_pace
from netmfg_ros.protocol.ports import FleetPort, Port
from netmfg_ros.protocol.roles.role import Health, Participant, PhaseLog
from netmfg_ros.protocol.topics import SETTINGS
from netmfg_ros.world.task_schedule import TaskSchedule

_RELAY_PERIOD = 0.4


class PeerAgent(Participant):
    """It starts once `observers` are heard too. `show_scores` gets each robot's σ at every round.

    Its steps take `slowness` times as long as usual, at least.
    """

    def __init__(
        self,
        port: Port,
        fleet: FleetPort | None,
        robots: Ints,
        *,
        observers: tuple[str, ...] = (),
        slowness: float = 1.0,
        make_learner: LearnerFactory = Learner,
        show_scores: Callable[[dict[int, float]], None] | None = None,
    ) -> None:
        super().__init__(port, "agent")
        s, self._first = port.settings, int(robots[0])
        self._log, self._show_scores = PhaseLog(port), show_scores
        self._relayed = -math.inf
        self._clock = port.robot_time if fleet else lambda: port.now
        self.supervisor = self._supervise(fleet, robots) if fleet else None
        tasks = TaskSchedule(s)
        self.side: PeerSide = PeerSide(
            s,
            robots,
            tasks,
            session=port.session,
            send=self._send,
            mover=self.supervisor.mover if self.supervisor else GridMover(s, tasks.grid),
            pace=slowness * usual_pace(s, fleet.file.fleet if fleet else None),
            warn=port.warn,
            make_learner=make_learner,
        )
        self.membership = members = Membership(
            self.side,
            session=port.session,
            fleet=fleet.file.digest if fleet else "",
            observers=(*observers, *["scribe"] * ("monitor" in observers)),
            links=port.links,
            clock=self._clock,
            send=port.send,
            warn=port.warn,
        )
        port.latch(SETTINGS, s.as_yaml())
        port.advertise(m.Status, m.NeighbourUpdate, m.Step, m.Beliefs, m.Adoption)
        port.listen(m.Hello, lambda hello: members.on_hello(hello, port.now))
        port.listen(m.NeighbourUpdate, members.on_update)
        if not fleet or port.simulated_time:  # real robots wait for nobody
            backpressure = self.side.backpressure
            port.listen(m.Receipt, lambda receipt: backpressure.on_receipt(receipt, port.now))
        port.serve("pause", members.pause, robot=self._first)
        port.serve("resume", members.resume, robot=self._first)
        port.serve("step", members.step_once, robot=self._first)

    def _supervise(self, fleet: FleetPort, robots: Ints) -> FleetSupervisor:
        if len(robots) > 1:
            raise InputError("with no base station, each robot of a fleet needs its own agent")
        fleet.file.wiring_of(self._first)
        self.port.advertise(m.Goals, robot=self._first)
        return FleetSupervisor(
            self.port,
            fleet,
            send=self._send_goals,
            under_way=lambda: self.side.live,
            only=self._first,
        )

    def _send_goals(self, goals: m.Goals) -> None:
        """Goals say whether this robot is on its start, which only the others can tell it."""
        if self.side.live or self.membership.peers or self.port.settings.robots == 1:
            self.port.send(goals, robot=self._first)
        elif goals.emergency:
            self.port.send(replace(goals, moved=True), robot=self._first)

    def _send(self, message: object) -> None:
        self.port.send(message)
        if self._show_scores and isinstance(message, m.Adoption):
            self._show_scores(self.side.scores)

    @property
    def finished(self) -> bool:
        return self._log.phase == "finished" and not self.side.backpressure.holds_end(self.port.now)

    def run(self) -> int:
        return self.side.stamp.run if self.side.live else 0

    def on_status(self, status: m.Status) -> None:
        super().on_status(status)
        self.membership.on_status(status)

    def hello(self) -> None:
        """The membership says its own."""

    def until_step(self) -> float:
        side = self.side
        stepping = side.live and side.cells is not None and not self.membership.finished
        return side.due - self._clock() if stepping else math.inf

    def poll(self) -> None:
        port, members = self.port, self.membership
        if self._log.phase == "finished":  # it stays only until the observers have caught up
            return
        if self.supervisor:
            self.supervisor.mover.moved |= members.found_under_way
            self.supervisor.poll()
        members.poll(port.now)
        if self.supervisor and port.now - self._relayed >= _RELAY_PERIOD:
            self._relayed, mover = port.now, self.supervisor.mover
            if mover.misses_a_driver(port.now):  # some may not know where it was last seen
                port.send(mover.goals())
        self._log.note(members.phase, self.side.stamp.tick, lambda: members.missing(port.now))
        self.greet()

    def health(self) -> Health:
        missing = ", ".join(self.membership.missing(self.port.now))
        stopped = self.supervisor and self.supervisor.mover.emergency.engaged
        trouble = "emergency stop" if stopped else missing and f"missing: {missing}"
        return trouble, {"tick": self.side.tick, "phase": self.membership.phase}
