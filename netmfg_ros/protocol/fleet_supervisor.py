"""What a world does for a fleet: it gives goals, keeps the emergency stop, and finds runaways."""

from collections.abc import Callable

from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.fleet_mover import FleetMover
from netmfg_ros.protocol.ports import FleetPort, Port
from netmfg_ros.protocol.runaway_monitor import RunawayMonitor
from netmfg_ros.protocol.topics import FLEET, positions_kept


class FleetSupervisor:
    """The world has one. With no base station each agent has, which moves `only` its own robot."""

    def __init__(
        self,
        port: Port,
        fleet: FleetPort,
        *,
        send: Callable[[m.Goals], None],
        under_way: Callable[[], object],
        only: int | None = None,
    ) -> None:
        self.mover = mover = FleetMover(
            port.settings, fleet.file, clock=port.robot_time, send=send, tell=port.tell, only=only
        )
        self._port, self._under_way = port, under_way
        self._monitors = [
            RunawayMonitor(
                port, fleet, robot, lambda: port.now, mover.emergency.engage, mover.on_place
            )
            for robot in range(port.settings.robots)
        ]
        port.latch(FLEET, fleet.file.text)
        port.advertise(m.Goals, Incident)
        port.listen(m.Position, self._on_position, depth=positions_kept(port.settings))
        fleet.listen_for_emergency(mover.emergency.engage)
        port.serve("stop", mover.emergency.engage, robot=only)
        port.serve("release", mover.emergency.release, robot=only)

    def _on_position(self, position: m.Position) -> None:
        now = self._port.now
        self.mover.on_position(position, now)
        if self._under_way():  # before that, people are putting robots down
            self._monitors[int(position.beacon.robot)].driver.hear_driver(now)

    def poll(self) -> None:
        self.mover.beat()
        for monitor in self._monitors:
            monitor.poll()
