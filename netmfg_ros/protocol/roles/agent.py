"""The agent: one robot's learner and radio, or those of a group of simulated robots."""

from collections.abc import Callable
from typing import Any, Protocol

from netmfg_ros.common.arrays import Ints
from netmfg_ros.learning.learner import Learner, LearnerFactory
from netmfg_ros.protocol.agent.own_world import OwnWorld
from netmfg_ros.protocol.agent.side import AgentSide
from netmfg_ros.protocol.agent.world_client import WorldClient
from netmfg_ros.protocol.messages import Stamp
from netmfg_ros.protocol.ports import FleetPort, Port
from netmfg_ros.protocol.roles.role import Health, Role


class TickSource(Protocol):
    """Takes an `AgentSide` through its steps, and pays it."""

    #: Whether all that is queued should be taken in before `poll`.
    yields_to_messages: bool

    @property
    def stamp(self) -> Stamp:
        """How far the swarm has come."""

    @property
    def finished(self) -> bool: ...

    def run(self) -> int:
        """Return the run that the agent has joined, or 0."""

    def restore(self, snapshot: dict[str, Any]) -> None: ...

    def until_due(self) -> float:
        """Return the seconds within which to `poll`, if no message comes."""

    def poll(self) -> None: ...

    def health(self) -> Health: ...


class Agent(Role):
    """The rest matters only with no base station: `fleet` opens the topics of its robot's wheels,
    it starts once `observers` are heard too, and its steps take `slowness` times as long as usual.
    """

    def __init__(
        self,
        port: Port,
        robots: Ints,
        *,
        make_learner: LearnerFactory = Learner,
        show_scores: Callable[[dict[int, float]], None] | None = None,
        fleet: Callable[[], FleetPort] | None = None,
        observers: tuple[str, ...] = (),
        slowness: float = 1.0,
    ) -> None:
        self.side = side = AgentSide(
            port, robots, make_learner=make_learner, show_scores=show_scores
        )
        self.world: TickSource
        if port.settings.base_station:
            self.world = WorldClient(port, side)
        else:
            wheels = fleet() if fleet else None
            self.world = OwnWorld(port, side, wheels, observers=observers, slowness=slowness)

    @property
    def finished(self) -> bool:
        return self.world.finished

    def poll(self) -> None:
        self.world.poll()
        self.side.radio.tables.speakers.poll()

    def health(self) -> Health:
        side, (trouble, values) = self.side, self.world.health()
        values |= {"incomplete_rounds": side.incomplete_rounds, "neighbours": len(side.radio.near)}
        return trouble, values | {"iteration": side.learner.iteration}
