"""What a world does for a fleet: it gives goals, keeps the emergency stop, and looks out."""

from collections.abc import Callable

from netmfg_ros.motion.fleet.fleet_file import load_fleet
from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.fleet_mover import FleetMover
from netmfg_ros.protocol.topics import FLEET
from netmfg_ros.ros.base.emergency_topic import listen_for_emergency
from netmfg_ros.ros.base.runaway_monitor import RunawayMonitor
from netmfg_ros.ros.runtime.node import SwarmNode


class FleetLink:
    """The world node has one, or else each agent. `services` is where stop and release go."""

    def __init__(
        self,
        node: SwarmNode,
        *,
        send: Callable[[object], None],
        under_way: Callable[[], object],
        services: str,
        only: int | None = None,
    ) -> None:
        self.file = fleet = load_fleet(node.settings)
        self.mover = mover = FleetMover(
            node.settings, fleet, clock=node.robot_time, send=send, tell=node.tell, only=only
        )
        node.latch(FLEET, fleet.text)
        node.advertise(m.Goals, Incident)
        self._lookouts = [
            RunawayMonitor(node, fleet, robot, lambda: node.now, mover.emergency.engage)
            for robot in range(node.settings.robots)
        ]

        def on_position(position: m.Position) -> None:
            mover.on_position(position, node.now)
            if under_way():  # before that, people are putting robots down
                self._lookouts[int(position.beacon.robot)].watchdog.hear_driver(node.now)

        node.listen(m.Position, on_position)
        listen_for_emergency(node, mover.emergency.engage)
        node.serve(f"{services}/stop", mover.emergency.engage)
        node.serve(f"{services}/release", mover.emergency.release)

    def poll(self) -> None:
        self.mover.beat()
        for lookout in self._lookouts:
            lookout.poll()
