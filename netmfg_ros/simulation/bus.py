"""An in-memory stand-in for DDS and the hosts' clocks, on which the nodes' own roles run."""

import heapq
import itertools
import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import wire
from netmfg_ros.protocol.messages import Dropped, FleetPacket
from netmfg_ros.protocol.packets import Packet
from netmfg_ros.protocol.roles.role import Role
from netmfg_ros.protocol.topics import TOPICS
from netmfg_ros.settings.schema import Settings

T = TypeVar("T")
R = TypeVar("R", bound=Role)
BASE_STATION = -1
"""The host of the world and of the operator. Robot n's computer is host n."""
Channel = tuple[type | str, int | None]
"""A kind of message or a topic's name, and the robot whose own topic it is."""
Network = Callable[[int, int], Iterable[float]]
"""Given the sending and the receiving host, the delay of each copy of a message that arrives."""
_INSTANT = 1e-9


@dataclass
class Clock:
    """A host's monotonic clock. A time daemon may change its `rate`, but never steps it."""

    time: float = 0.0
    rate: float = 1.0


@dataclass
class _Subscription:
    process: "Process"
    handle: Callable[[Any], object]
    #: What arrived while the process was frozen, as far as the topic's depth keeps it.
    backlog: deque[object]


class Process:
    """The `Port` of one role. While `frozen` it does nothing, and its messages queue up."""

    def __init__(self, bus: "Bus", name: str, host: int, session: int) -> None:
        self.bus, self.name, self.host, self.session = bus, name, host, session
        self.settings, self.clock = bus.settings, bus.clocks[host]
        self.now, self.simulated_time = 0.0, True
        self.alive, self.frozen = True, False
        self.role: Role | None = None
        self.dropped: Counter[str] = Counter()
        self.advertised: set[type] = set()
        self.services: dict[str, Callable[[], None]] = {}

    def robot_time(self) -> float:
        return self.clock.time

    def advertise(self, *kinds: type, robot: int | None = None) -> None:
        self.advertised.update(kinds if robot is None else ())

    def send(self, message: object, *, robot: int | None = None) -> None:
        self.bus.send(self, message, robot)

    def listen(
        self,
        kind: type[T],
        handle: Callable[[T], object],
        *,
        robot: int | None = None,
        depth: int = 0,
    ) -> None:
        self.bus.subscribe(self, (kind, robot), handle, depth or TOPICS[kind].depth)

    def latch(self, topic: str, text: str) -> None:
        """Such texts are for bags."""

    def links(self) -> dict[str, int]:
        """There is no discovery."""
        return {}

    def speakers(self, kind: type) -> int:
        return sum(kind in process.advertised for process in self.bus.processes.values())

    def listeners(self, kind: type) -> int:
        return self.bus.listeners((kind, None))

    def serve(self, request: str, act: Callable[[], None], *, robot: int | None = None) -> None:
        self.services[request] = act

    def inform(self, text: str) -> None:
        self.bus.log(self.name, text)

    def warn(self, text: str) -> None:
        self.bus.log(self.name, text)

    def tell(self, robot: int, kind: str, text: str) -> None:
        self.warn(f"robot_{robot}: {text}")
        self.bus.incidents.append(Incident(self.bus.time, robot, kind, text))


class Bus:
    """Messages arrive at once, unless a `network` is set. That acts only between hosts.

    A message goes through the wire's encoder and decoder, unless `encodes` is false.
    """

    def __init__(self, settings: Settings, *, encodes: bool = True) -> None:
        self.settings = settings
        self.time = 0.0
        self.network: Network | None = None
        self.log: Callable[[str, str], None] = lambda process, text: None
        self.incidents: list[Incident] = []
        self.clocks: defaultdict[int, Clock] = defaultdict(lambda: Clock(self.time))
        #: Those that run now, by name.
        self.processes: dict[str, Process] = {}
        self._decoder = wire.Decoder(settings) if encodes else None
        self._subscriptions: dict[Channel, list[_Subscription]] = {}
        self._latched: defaultdict[Channel, dict[Process, object]] = defaultdict(dict)
        self._arrived: deque[tuple[_Subscription, object]] = deque()
        self._in_flight: list[tuple[float, int, _Subscription, object]] = []
        self._serial = itertools.count(1)

    def connect(self, name: str, host: int) -> Process:
        """Return a new process with no role, as for an observer or an operator."""
        assert name not in self.processes
        self.processes[name] = Process(self, name, host, 2 * next(self._serial))
        return self.processes[name]

    def start(self, name: str, host: int, make: Callable[[Process], R]) -> R:
        process = self.connect(name, host)
        process.role = role = make(process)
        return role

    def kill(self, name: str) -> None:
        """End a process, if it runs. What it has sent still arrives."""
        if process := self.processes.pop(name, None):
            process.alive = False
            for channel, readers in self._subscriptions.items():
                self._subscriptions[channel] = [s for s in readers if s.process is not process]
            for history in self._latched.values():
                history.pop(process, None)

    def freeze(self, process: Process) -> None:
        process.frozen = True

    def thaw(self, process: Process) -> None:
        process.frozen = False
        for reader in itertools.chain(*self._subscriptions.values()):
            while reader.process is process and reader.backlog:
                self._arrived.append((reader, reader.backlog.popleft()))

    def subscribe(
        self, process: Process, channel: Channel, handle: Callable[[Any], object], depth: int = 1
    ) -> None:
        reader = _Subscription(process, handle, deque(maxlen=depth))
        self._subscriptions[channel] = [*self._subscriptions.get(channel, ()), reader]
        for writer, message in self._latched[channel].items():
            self._route(writer.host, [reader], message)

    def listeners(self, channel: Channel) -> int:
        return len(self._subscriptions.get(channel, ()))

    def send(self, writer: Process, message: object, robot: int | None) -> None:
        kind = type(message)
        latched, channel = TOPICS[kind].latched, (kind, robot)
        if not (latched or self.listeners(channel)):
            return
        if self._decoder and isinstance(message, Packet):
            message = self._decoder.packet(wire.encode_packet(message))
        elif self._decoder and isinstance(message, FleetPacket):
            message = self._decoder.fleet_packet(wire.encode_fleet_packet(message))
        elif self._decoder and kind not in wire.TEXTS:
            message = self._decoder.table(kind, wire.encode_table(message).data)
        if latched:
            self._latched[channel][writer] = message
        self.publish(writer.host, channel, message)

    def publish(self, host: int, channel: Channel, message: object) -> None:
        self._route(host, self._subscriptions.get(channel, ()), message)

    def _route(self, host: int, readers: Iterable[_Subscription], message: object) -> None:
        for reader in readers:
            if not self.network or reader.process.host == host:
                self._arrived.append((reader, message))
                continue
            for delay in self.network(host, reader.process.host):
                if delay <= 0:
                    self._arrived.append((reader, message))
                else:
                    entry = self.time + delay, next(self._serial), reader, message
                    heapq.heappush(self._in_flight, entry)

    @property
    def next_arrival(self) -> float:
        return self._in_flight[0][0] if self._in_flight else math.inf

    def advance_to(self, time: float) -> None:
        seconds, self.time = time - self.time, time
        for clock in self.clocks.values():
            clock.time += clock.rate * seconds
        for process in self.processes.values():
            if not process.frozen:
                process.now += process.clock.rate * seconds
        while self._in_flight and self._in_flight[0][0] <= self.time + _INSTANT:
            self._arrived.append(heapq.heappop(self._in_flight)[2:])

    def deliver(self) -> dict[Process, None]:
        """Hand over all that has arrived. Return the processes that got something, in order."""
        woken: dict[Process, None] = {}
        while self._arrived:
            reader, message = self._arrived.popleft()
            if (process := reader.process).frozen:
                reader.backlog.append(message)
            elif process.alive:
                woken[process] = None
                try:
                    reader.handle(message)
                except Dropped as dropped:
                    process.dropped[dropped.reason] += 1
        return woken

    def turn(self) -> None:
        """Poll every role, and then those that get messages, until all is quiet."""
        self.deliver()
        due: Iterable[Process] = list(self.processes.values())
        while due:
            for process in due:
                if process.role and process.alive and not process.frozen:
                    process.role.poll()
                    if process.role.finished:
                        self.kill(process.name)
            due = self.deliver()
