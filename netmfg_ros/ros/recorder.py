"""The recorder node: writes the swarm's topics to a rosbag2, as they came over the wire."""

import math
import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from std_msgs.msg import String

from netmfg_ros.extras import require
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.topics import DIAGNOSTICS, RECORDED, SETTINGS, TOPICS, backlog
from netmfg_ros.ros.follower import Observer
from netmfg_ros.ros.transport import qos, ros_type, type_name

_FLUSH_PERIOD = 0.4
_LONGEST_SILENCE = 15.0
"""Seconds after the run's end in which a monitor that is still matched must say something."""


class Recorder(Observer):
    def __init__(self) -> None:
        require("recording", "mcap", "rosbags")
        from netmfg_ros.bags.writer import BagWriter

        super().__init__("recorder")
        self._bag = BagWriter(self.folder.next_bag())
        self._flushed = time.monotonic()
        self._last_news = math.inf
        self._record(String, SETTINGS, 1, latched=True)
        self._record(DiagnosticArray, DIAGNOSTICS, 1000, news=False)
        for kind in RECORDED:
            topic = TOPICS[kind]
            self.readers[kind] = self._record(
                ros_type(kind), topic.name, backlog(kind, self.settings), latched=topic.latched
            )

    def _record(
        self, message_type: Any, name: str, depth: int, *, latched: bool = False, news: bool = True
    ) -> Any:
        channel = self._bag.add_topic(
            self.resolve_topic_name(name), type_name(message_type), latched=latched, role=name
        )

        def write(data: bytes) -> None:
            self._bag.write(channel, self.get_clock().now().nanoseconds, data)
            if news:
                self.received += 1
                self._last_news = self.now

        return self.create_subscription(
            message_type, name, write, qos(depth, latched=latched), raw=True
        )

    def poll(self) -> None:
        super().poll()
        if time.monotonic() - self._flushed >= _FLUSH_PERIOD:
            self._flushed = time.monotonic()
            self._bag.flush()
        if self.finished:
            speakers = sum(self.readers[k].get_publisher_count() for k in (m.State, m.Metrics))
            self.done = not speakers or self.now - self._last_news > _LONGEST_SILENCE

    def health(self) -> tuple[str, dict[str, object]]:
        return "", {"messages": self.received, "bag": self._bag.path}

    def close(self) -> None:
        self._bag.close()
        super().close()


NODE = Recorder
