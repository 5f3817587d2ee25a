"""Another program's agent for a world. It knows only the released tables, and has no inbox."""

from dataclasses import replace

import numpy as np

from netmfg_ros.learning.adoption.offers import Offers
from netmfg_ros.learning.learner import Learner
from netmfg_ros.protocol import messages as m
from netmfg_ros.settings.schema import shared_values

SAYS = (m.Hello, m.Answer, m.Broadcast, m.RewardBroadcast, m.Adoption, m.Report)


class TableAgent:
    """It assumes that no message is lost."""

    def __init__(self, settings, robot, session, send):
        self.learner, self.seen = Learner(settings, np.array([robot])), None
        self._robot, self._session, self._send = robot, session, send
        self._heard, self._open = {}, False

    def greet(self):
        if not self.seen:
            values = shared_values(self.learner.settings)
            self._send(m.Hello("agent", self._session, {}, values, self._robot, 1))

    def on_observation(self, seen):
        if self.seen and seen.stamp <= self.seen.stamp:
            return
        self.seen, learner, tick = seen, self.learner, seen.stamp.tick
        if seen.rewarded:
            learner.reward(tick - 1, seen.rewards)
        learner.reach(tick)
        self._open = bool(seen.speakers)
        if not self._open:
            self._answer()
            return
        offers = learner.offer(tick, seen.cells)
        said = [m.Broadcast(seen.stamp, replace(offers, policies=offers.policies.copy()))]
        said += [m.RewardBroadcast(seen.stamp, offers.robots, offers.news)] * bool(offers.news)
        for table in said:
            self._send(table)
        for table in said:
            self.on_table(table)

    def on_table(self, table):
        robots = table.offers.robots if isinstance(table, m.Broadcast) else table.robots
        self._heard.setdefault((table.stamp, type(table)), {}).setdefault(robots[0], table)
        if not self._open:
            return
        stamp, camps = self.seen.stamp, self.learner.settings.rule == "camps"
        said, news = (self._heard.get((stamp, kind), {}) for kind in SAYS[2:4])
        parts = [
            replace(table.offers, news=news[first].news if camps else None)
            for first, table in said.items()
            if first in news or not camps
        ]
        if sum(len(part.robots) for part in parts) == self.seen.speakers:
            self._open, offers = False, Offers.join(parts)
            chosen = self.learner.choose(stamp.tick, self.seen.cells, offers)
            self._send(m.Adoption(stamp, self.learner.robots, self.learner.adopt(offers, chosen)))
            self._answer()

    def _answer(self):
        learner, stamp, cells = self.learner, self.seen.stamp, self.seen.cells
        if learner.schedule.ends_iteration(stamp.tick):
            self._send(m.Report(stamp, learner.robots, cells, learner.policy.copy()))
        self._send(m.Answer(stamp, self._session, self._robot, learner.act(stamp.tick, cells)))
