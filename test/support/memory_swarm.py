"""A world and its agents on the bus, with a network that may shuffle, repeat and lose messages."""

import random

import numpy as np

from netmfg_ros import RunError
from netmfg_ros.analysis.metrics import measure
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.assembler import Assembler
from netmfg_ros.protocol.roles.agent import Agent
from netmfg_ros.protocol.roles.world import World
from netmfg_ros.ros.starting.plan import groups
from netmfg_ros.simulation.bus import BASE_STATION, Bus
from netmfg_ros.simulation.liars import with_liars
from netmfg_ros.world.task_schedule import TaskSchedule


class MemorySwarm:
    """Every message goes through the wire format. `sent` keeps each, with the robot it was for.

    With no base station there is no world, and agents start only through `start_agent`.
    """

    def __init__(self, settings, *, seed=0, loss=0.0, repeat=0.0):
        self.settings, self.loss, self.repeat = settings, loss, repeat
        self.random = random.Random(seed)
        self.bus = bus = Bus(settings)
        self.sent, self.warnings, self.ports = [], [], {}
        bus.network, send = self._delays, bus.send

        def note(writer, message, robot):
            self.sent.append((message, robot))
            send(writer, message, robot)

        bus.send = note
        if settings.base_station:
            self.start_world()
            for group in groups(settings):
                self.start_agent(group)

    @property
    def now(self):
        return self.bus.time

    @property
    def agents(self):
        return list(self.ports)

    def _delays(self, sender, receiver):
        random = self.random.random
        copies = (random() >= self.loss) * (1 + (random() < self.repeat))
        return [1e-3 * random() for _ in range(copies)]

    def connect(self, name, host, settings=None):
        port = self.bus.connect(name, host)
        port.settings, port.warn = settings or self.settings, self.warnings.append
        return port

    def start_world(self, **options):
        self.bus.kill("world")
        port = self.connect("world", BASE_STATION)
        port.role = World(port, None, **options)
        self.world = port.role.side

    def start_agent(self, robots, settings=None, **options):
        port = self.connect(f"agent {len(self.sent)} {len(self.ports)}", robots[0], settings)
        port.role = Agent(port, np.array(robots), make_learner=with_liars, **options)
        self.ports[port.role] = port
        return port.role

    def kill(self, *agents):
        for agent in agents:
            self.bus.kill(self.ports.pop(agent).name)

    def freeze(self, *agents):
        for agent in agents:
            self.bus.freeze(self.ports[agent])

    def thaw(self):
        for port in self.ports.values():
            self.bus.thaw(port)

    def turn(self):
        """Deliver the next message or, if there is none, let time pass. Refused agents end."""
        self.bus.advance_to(min(self.bus.next_arrival, self.now + 0.05))
        try:
            self.bus.turn()
        except RunError as error:
            refused = [a for a, p in self.ports.items() if str(p.session) in self._refusals()]
            if not (refused and "refused by the world" in str(error)):
                raise
            self.kill(*refused)

    def _refusals(self):
        return self.world.roster.refused if self.settings.base_station else {}

    def run_until(self, condition):
        for _ in range(100_000):
            if condition():
                return
            self.turn()
        raise AssertionError(f"stuck after {self.now:.0f} s: {self.warnings}")

    def run_to(self, tick):
        self.run_until(lambda: self.world.stamp.tick >= tick)

    def run_for(self, seconds):
        until = self.now + seconds
        self.run_until(lambda: self.now >= until)

    def finish(self):
        """Run to the end, and return the rows that a monitor would write."""
        self.run_until(lambda: self.world.finished)
        assembler, tasks = Assembler(timeout=1), TaskSchedule(self.settings)
        assembler.run = self.world.stamp.run
        for message in self.of(m.Report):
            assembler.on_report(message, 0)
        for message in self.of(m.IterationSummary):
            assembler.on_summary(message, 0)
        for message in self.of(m.TaskSummary):
            assembler.on_task(message, 0)
        return [measure(o, tasks, self.settings) for *_, o in assembler.ready(2) if o]

    def of(self, kind):
        return [message for message, _ in self.sent if isinstance(message, kind)]

    def packets(self, kind):
        """Return each packet with such a body, and the agent that it was sent to."""
        return [(p, to) for p, to in self.sent if isinstance(getattr(p, "body", None), kind)]
