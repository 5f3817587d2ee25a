"""What a world does for a fleet: it gives goals, keeps the emergency stop, and finds runaways."""

from collections.abc import Callable
from functools import partial

from netmfg_ros.motion.stops import Incident
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.fleet_mover import FleetMover
from netmfg_ros.protocol.fleet_radio import FleetRadio
from netmfg_ros.protocol.ports import FleetPort, Port
from netmfg_ros.protocol.runaway_monitor import RunawayMonitor
from netmfg_ros.protocol.topics import FLEET

_RELAY_PERIOD = 0.4


class FleetSupervisor:
    """The world has one. With no base station each agent has, which moves `only` its own robot.

    Such an agent gives its goals to `send`. It hears the fleet through its own driver, and passes
    on where it last saw those that are silent, since some may not know.
    """

    def __init__(
        self,
        port: Port,
        fleet: FleetPort,
        *,
        under_way: Callable[[], object],
        only: int | None = None,
        send: Callable[[m.Goals], None] | None = None,
        pace: float = 0.0,
    ) -> None:
        self._radio = FleetRadio(port, m.Goals, {m.Position: self._on_position}, through=only)
        self.mover = mover = FleetMover(
            port.settings,
            fleet.file,
            clock=port.robot_time,
            send=send or self._radio.send,
            tell=port.tell,
            only=only,
            pace=pace,
        )
        self._port, self._under_way, self._only = port, under_way, only
        self._period = fleet.file.fleet.settings.period
        self._heard = self._listened = self._relayed = 0.0
        stop, follow = mover.emergency.engage, mover.on_place
        self._monitors = [
            RunawayMonitor(port, fleet, robot, partial(self._time, robot), stop, follow)
            for robot in range(port.settings.robots)
        ]
        if any(wires.sensor_topic for wires in fleet.file.wiring):
            port.listen(
                m.SensorReport, lambda r: mover.reports.hear(r, port.robot_time()), robot=only
            )
        port.latch(FLEET, fleet.file.text)
        port.advertise(Incident)
        fleet.listen_for_emergency(mover.emergency.engage)
        port.serve("stop", mover.emergency.engage, robot=only)
        port.serve("release", mover.emergency.release, robot=only)

    def _time(self, robot: int) -> float:
        """While an agent's own driver is silent, it cannot tell that others are."""
        return self._port.now if self._only in (None, robot) else self._listened

    def _on_position(self, position: m.Position) -> None:
        now, robot = self._port.now, int(position.beacon.robot)
        self._listened += min(now - self._heard, 2 * self._period)
        self._heard = now
        self.mover.on_position(position, now)
        if self._under_way():  # before that, people are putting robots down
            self._monitors[robot].driver.hear_driver(self._time(robot))

    def poll(self) -> None:
        self.mover.beat()
        self._radio.poll()
        for monitor in self._monitors:
            monitor.poll()
        if self._only is not None and self._port.now - self._relayed >= _RELAY_PERIOD:
            self._relay(self._port.now)

    def _relay(self, now: float) -> None:
        self._relayed, silent = now, self.mover.silent_drivers(now)
        if now - self._heard > 2 * self._period:  # its own driver has stopped passing them on
            silent = [robot for robot in silent if robot == self._only]
        if silent:
            self._radio.send(self.mover.goals(silent))
