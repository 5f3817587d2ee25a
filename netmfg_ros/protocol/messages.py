"""The messages, as plain objects. `wire` turns them into numbers and text, and back."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.learning.adoption.offers import Offers, RewardReports
from netmfg_ros.motion.control.beacon import Beacon
from netmfg_ros.motion.stops import Stop
from netmfg_ros.world.swarm_estimate import RelayedCells
from netmfg_ros.world.tally import Activity, Summary


class Stamp(NamedTuple):
    """Which run, which life of its world (from 1), and which tick."""

    run: int
    epoch: int
    tick: int


@dataclass(frozen=True)
class Observation:
    """World to one agent: its robots' cells, and their rewards if they took the last step.

    `speakers` is how many robots will broadcast at this tick. A reward is NaN if the game needs a
    reading, and the robot's sensor gave none.
    """

    stamp: Stamp
    session: int
    first: int
    speakers: int
    rewarded: bool
    cells: Ints
    rewards: Floats


@dataclass(frozen=True)
class Answer:
    """Agent to world: the actions of its robots, which are numbered from `first`."""

    stamp: Stamp
    session: int
    first: int
    actions: Ints


@dataclass(frozen=True)
class Broadcast:
    """An update in a round, as bags and other programs get it: with whole policies."""

    stamp: Stamp
    offers: Offers


@dataclass(frozen=True)
class RewardBroadcast:
    """Beside a broadcast: what the `camps` rule adds to it."""

    stamp: Stamp
    robots: Ints
    news: RewardReports


@dataclass(frozen=True)
class NeighbourUpdate:
    """An update with no base station, as other programs get it: with whole policies."""

    stamp: Stamp
    session: int
    tick: int
    serial: int
    origins: Ints
    offers: Offers
    relayed: RelayedCells


@dataclass(frozen=True)
class Step:
    """Agent to scribe: its robots' last step, with the rewards that they paid themselves."""

    stamp: Stamp
    tick: int
    robots: Ints
    cells: Ints
    actions: Ints
    rewards: Floats


@dataclass(frozen=True)
class Beliefs:
    """Agent to scribe, once an iteration: its robots' `estimates` [robot, cell] and policies."""

    stamp: Stamp
    robots: Ints
    estimates: Floats
    policies: Floats


@dataclass(frozen=True)
class Adoption:
    """Agent to observers: whose policy each robot took."""

    stamp: Stamp
    robots: Ints
    sources: Ints


@dataclass(frozen=True)
class Report:
    """Agent to observers: its robots at the end of an iteration."""

    stamp: Stamp
    robots: Ints
    cells: Ints
    policies: Floats


@dataclass(frozen=True)
class State:
    """World to observers: one step of the whole swarm. `cells` are before the move."""

    stamp: Stamp
    robots: Ints
    cells: Ints
    actions: Ints
    rewards: Floats


@dataclass(frozen=True)
class Readings:
    """Whoever pays robots to observers: what their sensors read in one step, with NaN for none."""

    stamp: Stamp
    robots: Ints
    cells: Ints
    readings: Floats


@dataclass(frozen=True)
class IterationSummary:
    """World to observers, as an iteration ends."""

    stamp: Stamp
    summary: Summary


@dataclass(frozen=True)
class TaskSummary:
    """World to observers, beside the summary."""

    stamp: Stamp
    activity: Activity


@dataclass(frozen=True)
class Metrics:
    """Monitor to observers: a row of metrics.csv, up to the columns about the task."""

    stamp: Stamp
    row: dict[str, float]


@dataclass(frozen=True)
class TaskMetrics:
    """Monitor to observers: the rest of that row."""

    stamp: Stamp
    row: dict[str, float]


@dataclass(frozen=True)
class Goals:
    """World to drivers, every beacon period: each robot's goal cell, or -1 for none.

    `last_seen` is [robot, (driver's session, *its last beacon)], with session 0 if never seen.
    `moved` says that robots may have left their starts. `fleet` is the fleet file's number.
    """

    stamp: Stamp
    emergency: int
    cells: Ints
    last_seen: Floats
    moved: bool
    fleet: int


@dataclass(frozen=True)
class Position:
    """Driver to all, every control period. `stamp` is that of the goal that `arrived` is about."""

    stamp: Stamp
    session: int
    emergency: int
    cell: int
    arrived: bool
    stop: Stop | None
    beacon: Beacon
    #: Whether the pose has agreed with the robot's motion.
    verified: bool = True
    #: Bit n is set while this robot hears robot n.
    hears: int = 0
    #: The sender's reading of the `FleetClock`, or 0.
    clock: int = 0
    #: Counts the sender's positions, from 1 and round again. The table has none, and gives 0.
    serial: int = 0


@dataclass(frozen=True)
class SensorReport:
    """Driver to whoever pays its robot: the latest good reading and its cell, or NaN for none."""

    stamp: Stamp
    robot: int
    cell: int
    reading: float


@dataclass(frozen=True)
class FleetPacket:
    """Either `positions` or `goals`, in as few bytes as they need."""

    positions: tuple[Position, ...] = ()
    goals: Goals | None = None

    @property
    def messages(self) -> tuple[Position | Goals, ...]:
        return (self.goals,) if self.goals else self.positions

    @property
    def stamp(self) -> Stamp:
        return self.messages[0].stamp


@dataclass(frozen=True)
class Hello:
    """A node to whoever keeps the run: often while it is not part of it, and else seldom.

    `session` names the process. `links` counts the DDS matches that it has so far. An agent
    that knows of a run gives `run`, `epoch`, `tick` and `cells`, from which a new world can
    take that run up; `live` says that it knows them first hand and not from a checkpoint,
    and `paused` that it has not heard the run's world say that it is running.
    """

    role: str
    session: int
    links: dict[str, int]
    settings: dict[str, Any]
    first: int = 0
    count: int = 0
    run: int = 0
    epoch: int = 0
    tick: int = 0
    live: bool = False
    cells: list[int] = field(default_factory=list)
    paused: bool = False
    #: Whether this agent listens to an inbox, and not to the released tables.
    inbox: bool = False
    #: With no base station: whether agents should answer, and how many robots this one hears.
    asks: bool = True
    hears: int = 0


@dataclass(frozen=True)
class Status:
    """World to all, on every change and twice a second.

    `phase` is waiting, running, paused or finished. `refused` maps sessions to reasons.
    """

    session: int
    run: int
    phase: str
    tick: int
    robots: int
    missing: list[str] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    #: From a world: the agents that have an inbox, and whether any speak only in tables.
    inboxes: list[int] = field(default_factory=list)
    tables: bool = True


@dataclass(frozen=True)
class Receipt:
    """An observer to whoever keeps a simulated clock.

    `state` is `ready` when it has dealt with what had arrived, and else `busy` or `leaving`.
    """

    role: str
    state: str = "ready"


@dataclass(frozen=True)
class SentCounts:
    """A node to observers: how many messages this process has sent so far, by topic.

    `run` is that of its latest message, or 0. After `final` counts it sends no more.
    """

    session: int
    run: int
    counts: dict[str, int]
    final: bool = False


class Dropped(Exception):
    """A message was not acted on. `reason` is the counter that it goes under in diagnostics."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def robot_name(first: int, count: int = 1) -> str:
    return f"robot_{first}" if count == 1 else f"robot_{first} to robot_{first + count - 1}"
