"""Who is in the swarm, as the world knows it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.protocol.discovery import needed_links, unmatched
from netmfg_ros.protocol.messages import Dropped, Hello, robot_name
from netmfg_ros.settings.schema import MAX_ROBOTS, Settings, differences, shared_values

OBSERVERS = ("monitor", "recorder")
_OVERLAP = 1.0
"""The least seconds for which two must both claim a robot before the newer one is refused."""
_REMEMBERED = 100


@dataclass
class Member:
    """One agent process. While `present`, the world waits for it at every tick."""

    hello: Hello
    heard: float
    cells: Ints | None = None
    rewards: Floats | None = None
    actions: Ints | None = None
    present: bool = False
    asking: bool = True
    strikes: int = 0
    admitted: int = 0
    barred_until: float = 0.0

    @property
    def robots(self) -> Ints:
        return np.arange(self.hello.first, self.hello.first + self.hello.count)

    @property
    def name(self) -> str:
        return robot_name(self.hello.first, self.hello.count)


class Roster:
    """Admits agents, refuses duplicates and mismatched settings, and knows who is missing."""

    def __init__(self, settings: Settings, observers: tuple[str, ...]) -> None:
        self._settings = settings
        self._awaited = observers
        self._observers: dict[str, Hello] = {}
        self._claims: dict[int, float] = {}
        self.members: dict[int, Member] = {}
        self.refused: dict[str, str] = {}

    def greet(self, hello: Hello, now: float) -> None:
        if str(hello.session) in self.refused:
            raise Dropped("refused")
        if hello.role == "driver":
            return  # a driver checks its own fleet file, against the goals
        if hello.role not in ("agent", *OBSERVERS):
            raise Dropped("malformed")
        if changed := differences(shared_values(self._settings), hello.settings):
            name = robot_name(hello.first, hello.count) if hello.role == "agent" else hello.role
            self._refuse(hello, f"the settings of {name} differ from the world's: {changed:.500}")
        if hello.role == "agent":
            self._greet_agent(hello, now)
        else:
            self._observers[hello.role] = hello

    def _greet_agent(self, hello: Hello, now: float) -> None:
        end, cells = (
            hello.first + hello.count,
            self._settings.grid_width * self._settings.grid_height,
        )
        if not hello.first < end <= MAX_ROBOTS or len(hello.cells) not in (0, hello.count):
            raise Dropped("malformed")
        if max(hello.cells, default=0) >= cells:
            raise Dropped("malformed")
        if self._settings.initial_policy and hello.settings.get("pretrained") is False:
            name = robot_name(hello.first, hello.count)
            self._refuse(hello, f"the world was given an initial_policy, and {name} was not")
        rivals = [
            member
            for first, member in self.members.items()
            if first < end and hello.first < first + member.hello.count
        ]
        known = self.members.get(hello.first)
        if known and (known.hello.session, known.hello.count) == (hello.session, hello.count):
            known.hello, known.heard, known.asking = hello, now, True
            return
        # A restart and a duplicate look alike at first. Only a duplicate's rival speaks again,
        # after all that a slow network may still hold of it.
        since = self._claims.setdefault(hello.session, now)
        _trim(self._claims)
        if any(rival.heard > since + max(_OVERLAP, self._settings.deadline) for rival in rivals):
            name = robot_name(hello.first, hello.count)
            self._refuse(hello, f"{name} is already in the swarm. Give this one another robot id.")
        if any(r.present or now - r.heard <= self._settings.deadline for r in rivals):
            return
        del self._claims[hello.session]
        for rival in rivals:
            del self.members[rival.hello.first]
        kept = known.cells if known and known.hello.count == hello.count else None
        self.members = dict(sorted({**self.members, hello.first: Member(hello, now, kept)}.items()))

    def refuse_leftover(self, hello: Hello) -> None:
        """Send away an agent that still belongs to an earlier run."""
        name = robot_name(hello.first, hello.count)
        self._note_refusal(hello, f"{name} is of an earlier run. Start it afresh.")
        known = self.members.get(hello.first)
        if known and known.hello.session == hello.session and not known.present:
            del self.members[hello.first]

    def _note_refusal(self, hello: Hello, reason: str) -> None:
        self.refused[str(hello.session)] = reason
        _trim(self.refused)

    def _refuse(self, hello: Hello, reason: str) -> None:
        self._note_refusal(hello, reason)
        raise Dropped("refused")

    def inboxes(self) -> list[int]:
        return [first for first, member in self.members.items() if member.hello.inbox]

    def missing(self) -> list[str]:
        """Name the robots and observers that have not said hello."""
        names: list[str] = []
        start = 0
        spans = [(first, first + member.hello.count) for first, member in self.members.items()]
        for first, end in [*spans, (MAX_ROBOTS, MAX_ROBOTS)]:
            gap = range(start, min(first, self._settings.robots))
            names += map(robot_name, gap) if len(gap) <= 8 else [robot_name(start, len(gap))]
            start = end
        return names + [role for role in self._awaited if role not in self._observers]

    def unmatched(self) -> Iterator[str]:
        """Describe each node that the world hears, but that has not found all the others."""
        nodes = {member.name: member.hello.links for member in self.members.values()}
        nodes |= {role: h.links for role, h in self._observers.items() if role in self._awaited}
        agents = [member.hello.inbox for member in self.members.values()]
        return unmatched(needed_links(self._settings, agents, self._awaited), nodes)


def _trim(remembered: "dict[int, float] | dict[str, str]") -> None:
    if len(remembered) > _REMEMBERED:
        del remembered[next(iter(remembered))]  # type: ignore[arg-type]
