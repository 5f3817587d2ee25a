"""Every process of a fleet on the bus, and the operator's commands."""

import numpy as np

from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.protocol.roles.agent import Agent
from netmfg_ros.protocol.roles.driver import Driver
from netmfg_ros.protocol.roles.world import World
from netmfg_ros.protocol.topics import EMERGENCY_STOP
from netmfg_ros.simulation.bus import BASE_STATION
from netmfg_ros.simulation.floor import Floor


class Deployment:
    """`slowness` is each agent's, where there is no base station."""

    def __init__(self, settings, radio, slowness, encodes):
        self.settings, self.radio, self._slowness = settings, radio, slowness
        self.floor = floor = Floor(settings, load_fleet(settings), encodes=encodes)
        self.bus, self.bases, self.fleet = floor.bus, floor.bases, floor.file.fleet
        self.robots = list(floor.robots)
        self.hosts = self.robots + [BASE_STATION] * settings.base_station
        #: The latest role of each agent and of the world, by its process's name.
        self.roles = {}
        self.log = []
        self.bus.network, self.bus.log = radio, self.note
        for robot in self.robots:
            self.start(f"robot_{robot}/agent")
        if settings.base_station:
            self.start("world")

    def note(self, who, text):
        self.log.append(f"{self.bus.time:6.1f} {who}: {text}")

    def start(self, name):
        """Launch a process, as `robot.launch.py` or `world.launch.py` would."""
        if name == "world":
            self.roles[name] = self.bus.start(name, BASE_STATION, self._world)
            return
        robot, kind = name.removeprefix("robot_").split("/")
        if kind == "agent":
            self.roles[name] = self.bus.start(name, int(robot), self._agent)
        else:
            getattr(self.floor, f"start_{kind}")(int(robot))

    def _world(self, port):
        return World(port, self.floor.fleet_port(port), restarted="world" in self.roles)

    def _agent(self, port):
        return Agent(
            port,
            np.array([port.host]),
            fleet=lambda: self.floor.fleet_port(port),
            slowness=self._slowness[port.host],
        )

    def reachable(self):
        """Return the processes that hear the operator now."""
        return [
            process
            for process in self.bus.processes.values()
            if not process.frozen and self.radio.is_clear(BASE_STATION, process.host)
        ]

    def request(self, service, only=None):
        """Call a service wherever it is offered, or on one host. Return who answered."""
        offered = (p for p in self.reachable() if service in p.services and only in (None, p.host))
        answered = list(offered)
        for process in answered:
            process.services[service]()
        self.note("operator", f"{service}: told {[process.name for process in answered]}")
        return answered

    def publish_stop(self):
        """Publish on the emergency stop's topic. Return the listeners that surely get it."""
        self.note("operator", "emergency_stop topic")
        self.bus.publish(BASE_STATION, (EMERGENCY_STOP, None), None)
        return [p for p in self.reachable() if isinstance(p.role, Driver) or "stop" in p.services]
