"""Ticks and rewards from a world that the agent carries itself."""

from dataclasses import replace
from typing import Any

from netmfg_ros.common.errors import InputError
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.agent.membership import Membership
from netmfg_ros.protocol.agent.side import AgentSide
from netmfg_ros.protocol.agent.stepper import Stepper, usual_pace
from netmfg_ros.protocol.fleet_supervisor import FleetSupervisor
from netmfg_ros.protocol.grid_mover import GridMover
from netmfg_ros.protocol.packets import Packet
from netmfg_ros.protocol.ports import FleetPort, Port
from netmfg_ros.protocol.roles.role import Health, PhaseLog, Role
from netmfg_ros.protocol.topics import SETTINGS
from netmfg_ros.world.task_schedule import TaskSchedule

_LONGEST_IDLE = 0.05


class OwnWorld(Role):
    """A `TickSource`. `Agent` explains the options."""

    def __init__(
        self,
        port: Port,
        side: AgentSide,
        fleet: FleetPort | None,
        *,
        observers: tuple[str, ...],
        slowness: float,
    ) -> None:
        s, robots = port.settings, side.learner.robots
        self._port, self._first, self._log = port, int(robots[0]), PhaseLog(port)
        self._clock = port.robot_time if fleet else lambda: port.now
        # With no world to wait for it, a busy host must be slower and not deaf. But a driver
        # depends on its goals.
        self.yields_to_messages = not fleet
        self.supervisor = self._supervise(fleet, len(robots)) if fleet else None
        tasks = TaskSchedule(s)
        mover = self.supervisor.mover if self.supervisor else GridMover(s, tasks.grid)
        pace = slowness * usual_pace(s, fleet.file.fleet if fleet else None)
        self.stepper: Stepper = Stepper(port, side, tasks, mover, pace)
        self.membership = members = Membership(
            port,
            self.stepper,
            fleet=fleet.file.digest if fleet else "",
            observers=(*observers, *["scribe"] * ("monitor" in observers)),
            clock=self._clock,
        )
        port.latch(SETTINGS, s.as_yaml())
        side.radio.listen(self._hear, admit=members.admit)
        if not fleet or port.simulated_time:  # real robots wait for nobody
            backpressure = self.stepper.backpressure
            port.listen(m.Receipt, lambda receipt: backpressure.on_receipt(receipt, port.now))
        port.serve("pause", members.pause, robot=self._first)
        port.serve("resume", members.resume, robot=self._first)
        port.serve("step", members.step_once, robot=self._first)

    def _supervise(self, fleet: FleetPort, robots: int) -> FleetSupervisor:
        if robots > 1:
            raise InputError("with no base station, each robot of a fleet needs its own agent")
        fleet.file.wiring_of(self._first)
        self._port.advertise(m.Goals, robot=self._first)
        return FleetSupervisor(
            self._port,
            fleet,
            send=self._send_goals,
            under_way=lambda: self.stepper.live,
            only=self._first,
        )

    def _send_goals(self, goals: m.Goals) -> None:
        """Goals say whether this robot is on its start, which only the others can tell it."""
        port = self._port
        if self.stepper.live or self.membership.peers or port.settings.robots == 1:
            port.send(goals, robot=self._first)
        elif goals.emergency:
            port.send(replace(goals, moved=True), robot=self._first)

    def _hear(self, packet: Packet) -> None:
        self.stepper.hear(packet, self.membership.peers[packet.first][0].count, self._clock())

    @property
    def stamp(self) -> m.Stamp:
        return self.stepper.stamp

    @property
    def finished(self) -> bool:
        over = self._log.phase == "finished"
        return over and not self.stepper.backpressure.holds_end(self._port.now)

    def restore(self, snapshot: dict[str, Any]) -> None:
        self.stepper.restore(snapshot)

    def run(self) -> int:
        return self.stepper.run if self.stepper.live else 0

    def until_due(self) -> float:
        stepper = self.stepper
        stepping = stepper.live and stepper.cells is not None and not self.membership.finished
        timed = stepping and not self._port.simulated_time
        return min(stepper.due - self._clock(), _LONGEST_IDLE) if timed else _LONGEST_IDLE

    def poll(self) -> None:
        members = self.membership
        if self._log.phase == "finished":  # it stays only until the observers have caught up
            return
        if self.supervisor:
            self.supervisor.mover.moved |= members.found_under_way
            self.supervisor.poll()
        members.poll()
        self._log.note(members.phase, self.stamp.tick, members.missing)

    def health(self) -> Health:
        missing = ", ".join(self.membership.missing())
        stopped = self.supervisor and self.supervisor.mover.emergency.engaged
        trouble = "emergency stop" if stopped else missing and f"missing: {missing}"
        return trouble, {"tick": self.stepper.tick, "phase": self.membership.phase}
