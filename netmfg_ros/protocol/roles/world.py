"""The world: it keeps the tick, moves or locates the robots, and pays them."""

from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.fleet_mover import lockstep_pace
from netmfg_ros.protocol.fleet_supervisor import FleetSupervisor
from netmfg_ros.protocol.packets import Packet
from netmfg_ros.protocol.ports import FleetPort, Port
from netmfg_ros.protocol.roles.role import Health, PhaseLog, Role
from netmfg_ros.protocol.topics import SETTINGS
from netmfg_ros.protocol.world_side import WorldSide

_LISTEN_FIRST = 0.5
"""Seconds in which a new world looks for an older one, and for agents with a run under way."""


class World(Role):
    """`WorldSide` explains the options."""

    def __init__(
        self,
        port: Port,
        fleet: FleetPort | None,
        *,
        observers: tuple[str, ...] = (),
        measured_iterations: int | None = None,
        restarted: bool = False,
    ) -> None:
        self._port, self._log = port, PhaseLog(port)
        self.supervisor = None
        if fleet:
            pace = lockstep_pace(port.settings, fleet.file.fleet)
            self.supervisor = FleetSupervisor(
                port, fleet, under_way=lambda: self.side.stamp.run, pace=pace
            )
            self.supervisor.mover.moved = restarted
        self.side: WorldSide = WorldSide(
            port.settings,
            session=port.session,
            send=self._send,
            warn=port.warn,
            now=port.now,
            observers=observers,
            mover=self.supervisor.mover if self.supervisor else None,
            measured_iterations=measured_iterations,
            restarted=restarted,
        )
        side = self.side
        port.advertise(
            m.Status, m.State, m.IterationSummary, m.TaskSummary, *[m.Readings] * side.tasks.reads
        )
        port.latch(SETTINGS, port.settings.as_yaml())
        port.listen(m.Hello, self._on_hello)
        port.listen(m.Answer, lambda answer: side.on_answer(answer, port.now))
        port.listen(m.Status, side.on_status)
        if not fleet or port.simulated_time:  # real robots wait for nobody
            port.listen(m.Receipt, lambda receipt: side.backpressure.on_receipt(receipt, port.now))
        port.serve("pause", side.pause)
        port.serve("resume", side.resume)
        port.serve("step", side.step_once)

    @property
    def finished(self) -> bool:
        return self.side.finished

    def _on_hello(self, hello: m.Hello) -> None:
        self.side.on_hello(hello, self._port.now)
        if hello.first in self.side.roster.members:
            self._port.advertise(m.Observation, *[Packet] * hello.inbox, robot=hello.first)

    def _send(self, message: object) -> None:
        robot = message.first if isinstance(message, m.Observation | Packet) else None
        self._port.send(message, robot=robot)

    def poll(self) -> None:
        side, now = self.side, self._port.now
        if now < _LISTEN_FIRST:
            return
        side.poll(now)
        if self.supervisor:
            self.supervisor.poll()
        self._log.note(
            side.phase, side.stamp.tick, lambda: side.missing(now) or side.roster.unmatched()
        )

    def health(self) -> Health:
        side, mover = self.side, self.supervisor.mover if self.supervisor else None
        missing = ", ".join(side.missing(self._port.now))
        values: dict[str, object] = {"phase": side.phase, "tick": side.stamp.tick}
        if mover:
            values["move_timeouts"] = mover.timeouts
        stopped = mover and mover.emergency.engaged
        trouble = "emergency stop" if stopped else missing and f"missing: {missing}"
        return trouble, values | {"robots": len(side.robots)}
