"""The recorder node: writes the swarm's topics to a rosbag2, as they came over the wire."""

import math
import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from std_msgs.msg import Float64, String

from netmfg_ros.common.extras import require
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import standard_topics
from netmfg_ros.protocol.topics import (
    DIAGNOSTICS,
    FLEET,
    RECORDED,
    SETTINGS,
    TOPICS,
    Topic,
    backlog,
    ground_truth,
)
from netmfg_ros.ros.runtime.observer_node import ObserverNode
from netmfg_ros.ros.runtime.transport import profile_of, ros_type, type_name
from netmfg_ros.ros.visualisation.pictures import PICTURES

_FLUSH_PERIOD = 0.4
_LONGEST_SILENCE = 15.0
"""Seconds after the run's end in which a monitor that is still matched must say something."""


class Recorder(ObserverNode):
    nap = 0.01  # which is how far a recorded time may be late

    def __init__(self) -> None:
        require("recording", "mcap", "rosbags")
        from netmfg_ros.bags.writer import BagWriter

        super().__init__("recorder")
        self._bag = BagWriter(self.folder.next_bag())
        self._flushed = time.monotonic()
        self._last_news = math.inf
        self._record(String, Topic(SETTINGS, 1, latched=True))
        self._record(DiagnosticArray, Topic(DIAGNOSTICS, 1000))
        for kind in RECORDED if self.settings.base_station else (*RECORDED, m.Step, m.Beliefs):
            depth = backlog(kind, self.settings)
            self.readers[kind] = self._record(ros_type(kind), TOPICS[kind], depth, news=True)
        for topic, picture in PICTURES.items():
            self._record(picture, topic, depth=100, news=True)
        for topics in (
            standard_topics.metric_topics,
            standard_topics.reward_topics,
            standard_topics.score_topics,
        ):
            for topic in topics(self.settings).values():
                self._record(Float64, topic, depth=1000, news=True)
        if self.settings.fleet:
            self._record(String, Topic(FLEET, 1, latched=True))
            for motion in (m.Goals, m.Position, Incident):
                self._record(ros_type(motion), TOPICS[motion], depth=10_000)
            for robot in range(self.settings.robots):
                self._record(PoseStamped, Topic(ground_truth(robot), 10_000))

    def _record(
        self, message_type: Any, topic: Topic, depth: int = 0, *, news: bool = False
    ) -> Any:
        channel = self._bag.add_topic(
            self.resolve_topic_name(topic.name), type_name(message_type), topic
        )

        def write(data: bytes) -> None:
            self._bag.write(channel, self.get_clock().now().nanoseconds, data)
            self.received += 1
            if news:
                self.news += 1
                self._last_news = self.now

        return self.create_subscription(
            message_type, topic.name, write, profile_of(topic, depth or topic.depth), raw=True
        )

    def poll(self) -> None:
        super().poll()
        if time.monotonic() - self._flushed >= _FLUSH_PERIOD:
            self._flushed = time.monotonic()
            self._bag.flush()
        if self.finished:
            links = self.links()
            speakers = links["state publishers"] + links["metrics publishers"]
            self.done = not speakers or self.now - self._last_news > _LONGEST_SILENCE

    def health(self) -> tuple[str, dict[str, object]]:
        return "", {"bag": self._bag.path.name}

    def close(self) -> None:
        self._bag.close()
        super().close()


NODE = Recorder
