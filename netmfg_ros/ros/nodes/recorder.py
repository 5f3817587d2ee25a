"""The recorder node: writes the swarm's topics to a rosbag2, as they came over the wire."""

import contextlib
import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from std_msgs.msg import Float64, String

from netmfg_ros.common.extras import require
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol import standard_topics
from netmfg_ros.protocol.backpressure import observer_timeout
from netmfg_ros.protocol.sent_counter import is_counted
from netmfg_ros.protocol.topics import (
    COUNTED,
    DIAGNOSTICS,
    FLEET,
    RECORDED,
    SENT_BEFORE_A_RUN,
    SETTINGS,
    TOPICS,
    Topic,
    backlog,
    ground_truth,
)
from netmfg_ros.ros.runtime.observer_node import ObserverNode
from netmfg_ros.ros.runtime.queues import Receive
from netmfg_ros.ros.runtime.transport import from_ros, profile_of, ros_type, type_name
from netmfg_ros.ros.visualisation.pictures import PICTURES
from netmfg_ros.storage.losses import Losses, append_losses
from netmfg_ros.storage.run_folder import RunFolder

_FLUSH_PERIOD = 0.4
_DEPTH = 20_000
"""How many small messages of one topic may be queued."""
_LONGEST_SILENCE = 15.0
"""Seconds after the run's end in which a monitor that is still matched must publish a picture."""


class Recorder(ObserverNode):
    def __init__(self) -> None:
        require("recording", "mcap", "rosbags")
        from netmfg_ros.bags.writer import BagWriter

        super().__init__("recorder", "out")
        s = self.settings
        self.folder = RunFolder.join(self.own["out"], s)
        self._bag = BagWriter(self.folder.next_bag())
        self._flushed = time.monotonic()
        self._last_picture = 0.0
        self._record(String, Topic(SETTINGS, 1, latched=True), _DEPTH)
        self._record(DiagnosticArray, Topic(DIAGNOSTICS, 1000), _DEPTH)
        for kind in RECORDED if s.base_station else (*RECORDED, m.Step, m.Beliefs):
            self.readers[kind] = self._record_kind(kind, backlog(kind, s))
        self._record_kind(m.SentCounts, _DEPTH)
        self._record_kind(Losses, _DEPTH)
        for topic, picture in PICTURES.items():
            self._record(picture, topic, 100, self._on_picture)
        for topics in (
            standard_topics.metric_topics,
            standard_topics.reward_topics,
            standard_topics.score_topics,
        ):
            for topic in topics(s).values():
                self._record(Float64, topic, _DEPTH)
        if s.fleet:
            self._record(String, Topic(FLEET, 1, latched=True), _DEPTH)
            for motion in (m.Goals, m.Position, Incident):
                self._record_kind(motion, _DEPTH)
            for robot in range(s.robots):
                self._record(PoseStamped, Topic(ground_truth(robot), 10_000), _DEPTH)

    def _record(
        self, message_type: Any, topic: Topic, depth: int, then: Receive | None = None
    ) -> Any:
        channel = self._bag.add_topic(
            self.resolve_topic_name(topic.name), type_name(message_type), topic
        )

        def write(data: bytes) -> None:
            self._bag.write(channel, self.sent_at, data)
            if then:
                then(data)

        return self.subscribe(message_type, topic.name, write, profile_of(topic, depth))

    def _record_kind(self, kind: type, depth: int) -> Any:
        def count(data: bytes) -> None:
            with contextlib.suppress(m.Dropped):
                if kind not in SENT_BEFORE_A_RUN or is_counted(from_ros(kind, data, self.decoder)):
                    self.count_arrival(kind)

        self.expect(kind)
        return self._record(ros_type(kind), TOPICS[kind], depth, count if kind in COUNTED else None)

    def _on_picture(self, _: bytes) -> None:
        self._last_picture = self.listened

    def process(self) -> None:
        if time.monotonic() - self._flushed >= _FLUSH_PERIOD:
            self._flushed = time.monotonic()
            self._bag.flush()
        if not self.finished:
            self._last_picture = self.listened

    def is_complete(self) -> bool:
        if not self.finished:
            return False
        sources = (self.readers[kind].topic_name for kind in (m.State, m.Metrics))
        gone = not any(map(self.count_publishers, sources))
        timeout = max(observer_timeout(self.settings), _LONGEST_SILENCE)
        return (gone and self.all_arrived) or self.listened - self._last_picture > timeout

    def on_losses(self, losses: Losses) -> None:
        append_losses(self.folder.losses, losses)

    def health(self) -> tuple[str, dict[str, object]]:
        trouble, values = super().health()
        return trouble, values | {"bag": self._bag.path.name}

    def close(self) -> None:
        try:
            self._bag.close()
        finally:
            super().close()


NODE = Recorder
