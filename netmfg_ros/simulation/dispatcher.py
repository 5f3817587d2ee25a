"""A base station that takes its goals from a caller, in place of a world and its agents."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.field import Field
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol.fleet_supervisor import FleetSupervisor
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.protocol.roles.role import Role
from netmfg_ros.simulation.bus import BASE_STATION, Process
from netmfg_ros.simulation.bus_fleet import BusFleet
from netmfg_ros.simulation.wheels import Wheels
from netmfg_ros.world.grid_world import World
from netmfg_ros.world.task_schedule import TaskSchedule


class Dispatcher(Role):
    """Holds the world's `FleetSupervisor`, and so waits for robots exactly as a world does."""

    def __init__(self, port: Process, floor: BusFleet) -> None:
        self._port, self._floor, self._moves = port, floor, 0
        self._supervisor = FleetSupervisor(
            port, floor.fleet_port(port), under_way=lambda: self._moves
        )
        self.mover = self._supervisor.mover

    @classmethod
    def on(cls, floor: BusFleet) -> "Dispatcher":
        """Return the floor's base station, which is started if it has none."""
        if (process := floor.bus.processes.get("world")) and isinstance(process.role, cls):
            return process.role
        return floor.bus.start("world", BASE_STATION, lambda port: cls(port, floor))

    def poll(self) -> None:
        self._supervisor.poll()

    def dispatch(self, goals: Ints) -> None:
        """Start a move of the first robots. After the run's last tick, another epoch begins."""
        laps, tick = divmod(self._moves, Schedule.of(self._port.settings).ticks)
        self._moves += 1
        self.mover.dispatch(Stamp(0, 1 + laps, tick), np.arange(len(goals)), goals)

    def await_fleet(self) -> None:
        """Before the first move, run the floor until every robot is located, or the deadline."""
        port, deadline = self._port, self._port.settings.deadline
        while not self._moves and port.now < deadline and self.mover.missing(port.now):
            self._floor.step()

    def drive(self, goals: Ints) -> Ints:
        """Run the floor until a move has ended. Return the cells, with -1 where unknown."""
        self.await_fleet()
        self.dispatch(goals)
        while True:
            self._floor.step()
            if (cells := self.mover.reached(self._port.now)) is not None:
                return cells


class DrivenWorld(World):
    """The game says where each move should end, and the wheels where it does.

    A robot that is lost stays in the game, in the last cell that its driver measured.
    """

    tabulates = False

    def __init__(self, tasks: TaskSchedule, seed: int, robots: Ints, wheels: Wheels) -> None:
        super().__init__(tasks.at, seed, robots, self._read if tasks.reads else None)
        self._wheels = wheels

    def _read(self, field: Field, tick: int, cells: Ints) -> Floats:
        base = Dispatcher.on(floor := self._wheels.floor)
        base.await_fleet()
        if floor.sensors:
            floor.sensors.follow(tick)
        return base.mover.sensors(np.arange(len(cells)))(field, tick, cells)

    def step(self, tick: int, cells: Ints, actions: Ints) -> tuple[Floats, Ints]:
        base, robots = Dispatcher.on(self._wheels.floor), np.arange(len(cells))
        if self._wheels.file.fleet.arena.capacity:
            base.await_fleet()
            now = self._wheels.floor.time
            self.absent, self.held = base.mover.absent(robots, now), base.mover.held(robots, now)
        rewards, goals = super().step(tick, cells, actions)
        base.drive(np.r_[goals, self._wheels.cells[len(goals) :]])
        return rewards, self._wheels.cells[: len(goals)]
