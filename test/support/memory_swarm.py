"""The protocol's machines joined by queues, with a made-up clock and no DDS."""

import random
from collections import Counter

import numpy as np

from netmfg_ros.analysis.metrics import measure
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.agent_side import AgentSide
from netmfg_ros.protocol.assembler import Assembler
from netmfg_ros.protocol.world_side import WorldSide
from netmfg_ros.ros.starting.plan import groups
from netmfg_ros.simulation.liars import with_liars
from netmfg_ros.world.task_schedule import TaskSchedule


class MemorySwarm:
    """Every message goes through the wire format, and may be shuffled, repeated or lost."""

    def __init__(self, settings, *, seed=0, loss=0.0, repeat=0.0):
        self.settings, self.loss, self.repeat = settings, loss, repeat
        self.random = random.Random(seed)
        self.decoder = wire.Decoder(settings)
        self.now = 0.0
        self.sent, self.warnings, self.dropped = [], [], Counter()
        self.agents, self.frozen = [], set()
        self._queue = []
        self._sessions = iter(range(1, 10**6))
        self.start_world()
        for group in groups(settings):
            self.start_agent(group)

    def start_world(self, **options):
        self.world = WorldSide(
            self.settings,
            session=next(self._sessions),
            send=self._send,
            warn=self.warnings.append,
            now=self.now,
            **options,
        )

    def start_agent(self, robots, settings=None):
        agent = AgentSide(
            settings or self.settings,
            np.array(robots),
            session=next(self._sessions),
            send=self._send,
            make_learner=with_liars,
        )
        self.agents.append(agent)
        return agent

    def _send(self, message):
        if isinstance(message, wire.TEXTS):
            message = wire.decode_text(type(message), wire.encode_text(message))
        else:
            message = self.decoder.table(type(message), wire.encode_table(message).data)
        self.sent.append(message)
        match message:
            case m.Hello() | m.Answer():
                receivers = [None]
            case m.Observation():
                receivers = [a for a in self.agents if a.learner.robots[0] == message.first]
            case m.Broadcast() | m.RewardBroadcast() | m.Status():
                receivers = self.agents
            case _:
                receivers = []
        for receiver in receivers:
            if self.random.random() >= self.loss:
                self._queue += [(receiver, message)] * (1 + (self.random.random() < self.repeat))

    def turn(self):
        """Deliver one message at random or, if there is none, let time pass."""
        awake = [agent for agent in self.agents if agent not in self.frozen]
        if self._queue:
            receiver, message = self._queue.pop(self.random.randrange(len(self._queue)))
            try:
                if isinstance(message, m.Hello):
                    self.world.on_hello(message, self.now)
                elif isinstance(message, m.Answer):
                    self.world.on_answer(message, self.now)
                elif receiver in awake and isinstance(message, m.Observation):
                    receiver.on_observation(message, self.now)
                elif receiver in awake and isinstance(message, m.Status):
                    receiver.on_status(message)
                elif receiver in awake:
                    receiver.on_radio(message)
            except m.Dropped as dropped:
                self.dropped[dropped.reason] += 1
            self.now += 1e-4
        else:
            self.now += 0.1
        if not self._queue and (self.now - self._greeted) >= 0.25:
            self._greeted = self.now
            for agent in awake:
                if not agent.is_served(self.now):
                    self._send(agent.hello({}))
        for agent in awake:
            agent.poll(self.now)
        self.world.poll(self.now)

    _greeted = -1.0

    def run_until(self, condition):
        for _ in range(500_000):
            if condition():
                return
            self.turn()
        raise AssertionError(f"stuck at {self.world.stamp}: {self.warnings}")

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
        return [message for message in self.sent if isinstance(message, kind)]
