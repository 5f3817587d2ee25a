"""A robot that lies over DDS, in another way than those of the `liars` setting."""

import dataclasses

import numpy as np
from support.probe import Probe
from support.processes import Running, node_command
from support.runs import rows
from support.table_agent import SAYS, TableAgent

from netmfg_ros import load_settings
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.topics import TOPICS
from netmfg_ros.protocol.wire import Decoder
from netmfg_ros.ros.runtime.transport import from_ros, profile_of, ros_type, to_ros

SETTINGS = {"robots": 41, "game": "target", "iterations": 14, "deadline": 60, "start_timeout": 0}
TRAP = 27


class Trapper:
    """Robot 0. It says that it stands in a cell which pays nothing, and that this pays in full.

    It speaks only in the released tables. Its policy does lead there,
    and it reports a crowding curve under which company hurts.
    """

    def __init__(self, probe, settings):
        self.lies, self.finished, self._probe = 0, False, probe
        self._writers = {
            kind: probe.node.create_publisher(ros_type(kind), *self._topic(kind)) for kind in SAYS
        }
        self._side = TableAgent(settings, 0, 7, self._send)
        self._decoder = Decoder(settings)
        for kind in (m.Broadcast, m.RewardBroadcast):
            self._listen(kind, self._side.on_table)
        self._listen(m.Observation, self._side.on_observation, "robot_0/")

    def _topic(self, kind, prefix=""):
        return prefix + TOPICS[kind].name, profile_of(TOPICS[kind], TOPICS[kind].depth)

    def _listen(self, kind, handle, prefix=""):
        def receive(data):
            handle(from_ros(kind, data, self._decoder))

        name, profile = self._topic(kind, prefix)
        self._probe.node.create_subscription(ros_type(kind), name, receive, profile, raw=True)

    def _send(self, message):
        trap, full = np.array([TRAP]), np.ones(1)
        if isinstance(message, m.Broadcast):
            route = self._side.learner.batch.routes.policies(trap)
            offers = dataclasses.replace(
                message.offers, cells=trap, policies=route, scores=6.5 * full
            )
            message = dataclasses.replace(message, offers=offers)
        if isinstance(message, m.RewardBroadcast):
            told = {"camp": trap, "cell": trap, "reward": full, "still": full > 0}
            slopes = np.full_like(message.news.slopes, -4)
            message = m.RewardBroadcast(
                message.stamp,
                message.robots,
                dataclasses.replace(message.news, slopes=slopes, **told),
            )
            self.lies += 1
        self._writers[type(message)].publish(to_ros(message))

    def greet(self):
        if self._probe.node.count_publishers("news") > 2:
            self._side.greet()


def test_a_swarm_is_not_lured_into_a_trap(tmp_path, own, domain):
    def start(executable, name, **parameters):
        command = node_command(executable, **SETTINGS, **parameters)
        return own(Running(command, tmp_path / f"{name}.log", ROS_DOMAIN_ID=str(domain)))

    probe = own(Probe(domain))
    liar = Trapper(probe, load_settings(**SETTINGS))
    for first in (1, 21):
        start("agent", first, namespace=f"robot_{first}", count=20)
    monitor = start("monitor", "monitor", out=tmp_path / "run")
    start("world", "world", wait_for="monitor")
    probe.until(lambda: liar.greet() or monitor.handle.poll() is not None, "the run's end")
    assert liar.lies == SETTINGS["iterations"]
    assert np.median([row["mean_reward"] for row in rows(tmp_path / "run")[-3:]]) >= 0.9
