"""The topics of a swarm: their names, and how hard DDS should try for each."""

from typing import NamedTuple

from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.packets import InboxUser, Packet
from netmfg_ros.settings.schema import Settings
from netmfg_ros.storage.losses import Losses

SETTINGS = "settings"
FLEET = "fleet/file"
DIAGNOSTICS = "diagnostics"
NUDGE = "fleet/nudge"
EMERGENCY_STOP = "emergency_stop"


class Topic(NamedTuple):
    """All keep the last `depth` messages, so no reader can block a writer.

    A `latched` topic hands its history to a reader that matches late. One that is repeated
    every control period is not `reliable`, so that a lost message never holds up a newer one.
    """

    name: str
    depth: int
    latched: bool = False
    reliable: bool = True


TOPICS: dict[type, Topic] = {
    m.Hello: Topic("hello", 200),
    m.Status: Topic("world/status", 1, latched=True),
    m.Observation: Topic("observation", 1),
    m.Answer: Topic("actions", 200),
    Packet: Topic("inbox", 1000),
    InboxUser: Topic("inbox_users", 1, reliable=False),
    m.Broadcast: Topic("broadcasts", 1000),
    m.RewardBroadcast: Topic("news", 1000),
    m.NeighbourUpdate: Topic("radio", 64, reliable=False),
    m.Step: Topic("steps", 200),
    m.Beliefs: Topic("beliefs", 1, latched=True),
    m.Adoption: Topic("adoptions", 1000),
    m.Report: Topic("policies", 1000),
    m.State: Topic("world/state", 500, latched=True),
    m.Readings: Topic("readings", 500, latched=True),
    m.IterationSummary: Topic("world/summary", 30, latched=True),
    m.TaskSummary: Topic("world/task", 30, latched=True),
    m.Metrics: Topic("metrics", 30, latched=True),
    m.TaskMetrics: Topic("task_metrics", 30, latched=True),
    m.Goals: Topic("fleet/goals", 1, reliable=False),
    m.Position: Topic("fleet/positions", 100, reliable=False),
    m.FleetPacket: Topic("fleet/radio", 100, reliable=False),
    m.SensorReport: Topic("fleet/sensors", 100, reliable=False),
    Incident: Topic("fleet/incidents", 100, latched=True),
    m.Receipt: Topic("observers/receipts", 30, reliable=False),
    m.SentCounts: Topic("observers/sent", 1, latched=True),
    Losses: Topic("observers/lost", 1, latched=True),
}
RECORDED = (
    m.Status, m.State, m.IterationSummary, m.TaskSummary, m.Broadcast, m.RewardBroadcast,
    m.Adoption, m.Report, m.Metrics, m.TaskMetrics, m.Readings,
)  # fmt: skip
SENT_BEFORE_A_RUN = (m.Goals, m.Position, m.FleetPacket)
COUNTED = frozenset((*RECORDED, *SENT_BEFORE_A_RUN, m.Step, m.Beliefs, Incident)) - {m.Status}
"""The kinds of message whose senders say how many they have sent."""


def topic_of(kind: type, settings: Settings) -> Topic:
    """With no base station each step brings a newer update, so a lost one is not sent again.

    A fleet with a round at every step leaves that to reminders, since receipts double its traffic.
    """
    if kind is Packet and not settings.base_station:
        return TOPICS[kind]._replace(depth=64, reliable=False)
    if kind is Packet and settings.fleet and settings.rounds_at_every_step:
        return TOPICS[kind]._replace(reliable=False)
    return TOPICS[kind]


def ground_truth(robot: int) -> str:
    return f"robot_{robot}/ground_truth"


def own_topic(kind: type, robot: int) -> str:
    """Return one robot's own topic: its observations, its inbox, or one between its own nodes."""
    return f"robot_{robot}/{TOPICS[kind].name}"


def heartbeat(robot: int) -> str:
    return f"robot_{robot}/heartbeat"


def positions_kept(settings: Settings) -> int:
    """Return the depth for those who act on positions. One that lags must skip to recent ones."""
    return 3 * settings.robots


def backlog(kind: type, settings: Settings) -> int:
    """Return how many messages an observer may fall behind: what fits in about 256 MB."""
    per_robot = 400 if kind is m.RewardBroadcast else 32
    if kind in (m.Broadcast, m.Report, m.Beliefs):
        per_robot += 8 * ACTIONS * settings.grid_width * settings.grid_height
    return max(32, min(20_000, 2**28 // (per_robot * settings.robots)))
