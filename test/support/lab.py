"""A fleet on the bus, whose goals, radio and faults a test decides."""

from dataclasses import replace

import numpy as np

from netmfg_ros import load_settings
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.simulated.scenario import BaseSettings
from netmfg_ros.motion.simulated.sensors import POSE
from netmfg_ros.protocol.fleet_supervisor import FleetSupervisor
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.protocol.roles.role import Role
from netmfg_ros.simulation.clearance import Clearance
from netmfg_ros.simulation.dispatcher import Dispatcher
from netmfg_ros.simulation.floor import Floor

DEFAULTS = load_settings(start_timeout=0)


class OwnGoals(Role):
    """Stands in for a robot's agent where there is no base station."""

    def __init__(self, port, floor, robot):
        self.supervisor = FleetSupervisor(
            port,
            floor.fleet_port(port),
            send=lambda goals: port.send(goals, robot=robot),
            under_way=lambda: True,
            only=robot,
        )

    def poll(self):
        self.supervisor.poll()


class Lab(Clearance):
    """Messages between hosts take `latency` seconds. `wiring` holds each robot's fleet file keys.

    Add a robot to `cut_off`, and it neither hears nor is heard. `deaf` holds pairs of a host and
    one that it cannot hear. `paths` is every true position, as [control step, robot, (x, y)].
    """

    def __init__(
        self,
        fleet,
        base_settings=None,
        *,
        seed=0,
        move_timeout=30.0,
        latency=0.1,
        wiring=None,
        base_station=True,
    ):
        arena, self.fleet = fleet.arena, fleet
        size = {"grid_width": arena.width, "grid_height": arena.height, "robots": len(fleet)}
        settings = replace(DEFAULTS, seed=seed, base_station=base_station, **size)
        wires = [Wiring.of(n, keys, "map") for n, keys in enumerate(wiring or [{}] * len(fleet))]
        bases = base_settings or BaseSettings()
        file = FleetFile(fleet, tuple(wires), "map", move_timeout, bases, True, "")
        self.floor = floor = Floor(settings, file, encodes=False)
        super().__init__(floor)
        self.bases, self.incidents, self.step = floor.bases, floor.bus.incidents, floor.step
        self.cut_off, self.deaf, self.latency = set(), set(), latency
        floor.bus.network = self._delays
        self._points, self._moves = [start[:2] for start in fleet.starts], 0
        floor.watchers.append(self._trace)
        self._dispatcher = Dispatcher.on(floor) if base_station else None
        self._agents = [
            floor.bus.start(f"robot_{n}/agent", n, lambda port, n=n: OwnGoals(port, floor, n))
            for n in floor.robots
            if not base_station
        ]

    def _delays(self, sender, receiver):
        cut = sender in self.cut_off or receiver in self.cut_off or (receiver, sender) in self.deaf
        return () if cut else (self.latency,)

    def _trace(self):
        self._points += [self.bases.true_pose(robot)[:2] for robot in self.floor.robots]

    @property
    def paths(self):
        return np.reshape(self._points, (-1, len(self.fleet), 2))

    @property
    def time(self):
        return self.floor.time

    @property
    def timeouts(self):
        return self._dispatcher.mover.timeouts

    @property
    def controllers(self):
        return [driver.side.controller for driver in self.floor.drivers.values()]

    @property
    def statuses(self):
        return [driver.side.status for driver in self.floor.drivers.values()]

    @property
    def cells(self):
        starts = [self.fleet.arena.cell_at(x, y) for x, y, _ in self.fleet.starts]
        cells = zip(self.statuses, starts, strict=True)
        return np.array([start if status.cell is None else status.cell for status, start in cells])

    def set_goals(self, goals):
        self._moves += 1
        if self._dispatcher:
            self._dispatcher.dispatch(np.array(goals))
        for robot, agent in enumerate(self._agents):
            stamp = Stamp(0, 1, self._moves)
            agent.supervisor.mover.dispatch(stamp, np.array([robot]), np.array([goals[robot]]))

    def drive(self, goals):
        """Run one move, until all have arrived or the move timeout. Return the measured cells."""
        if self._dispatcher:
            self._dispatcher.drive(np.array(goals))
            return self.cells
        self.set_goals(goals)
        until = self.time + self.floor.file.move_timeout
        self.step()
        while self.time < until and not all(status.arrived for status in self.statuses):
            self.step()
        return self.cells

    def wait(self, seconds):
        for _ in range(round(seconds / self.floor.period)):
            self.step()

    def crash(self, robot):
        self.floor.bus.kill(f"robot_{robot}/driver")

    def blind(self, robot):
        self.floor.silent.add((POSE, robot))

    def hold(self, robot):
        """Stop one robot alone, which goes on saying where it is."""
        controller = self.controllers[robot]
        controller.set_emergency_stop(True)
        controller.set_emergency_stop = lambda engaged: None
