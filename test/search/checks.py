"""What must hold at every control step of a trial. Each check raises `Violation`."""

from netmfg_ros.motion.geometry import STILL
from netmfg_ros.protocol.roles.driver import Driver
from netmfg_ros.simulation.bus_fleet import COMMAND

_SPREAD = 0.6
"""Seconds of clear radio in which a stop must pass from one process to the next."""


class Violation(Exception):
    def __init__(self, kind, text):
        super().__init__(f"{kind}: {text}")
        self.kind = kind


class NoContact:
    def __init__(self, lab):
        self._lab, self._seen = lab, 0

    def __call__(self):
        lab = self._lab
        new, self._seen = lab.bus.incidents[self._seen :], len(lab.bus.incidents)
        for incident in new:
            if incident.kind == "contact":
                raise Violation("contact", f"robot_{incident.robot} {incident.text}")
        box = lab.fleet.arena.bounds
        for robot, body in enumerate(lab.fleet.bodies):
            x, y, _ = lab.bases.true_pose(robot)
            if min(x - box.left, box.right - x, y - box.bottom, box.top - y) < body.radius:
                raise Violation("outside", f"robot_{robot} is over the edge at {x:.2f}, {y:.2f}")


class StopHolds:
    """Works out from the radio alone who must know of the operator's stop by now.

    No such driver may command anything but zero, or leave the stop, until the next release.
    """

    def __init__(self, lab):
        self._lab, self._due, self._exposed = lab, {}, {}
        self._commands = dict.fromkeys(lab.robots, STILL)
        for robot in lab.robots:
            base = lab.bus.processes[f"robot_{robot}/base"]
            lab.bus.subscribe(base, (COMMAND, robot), lambda c, n=robot: self._note(n, c))

    def _note(self, robot, command):
        self._commands[robot] = command

    def stopped(self, processes):
        for process in processes:
            self._due.setdefault(process, self._lab.bus.time + 0.25)

    def released(self):
        self._due, self._exposed = {}, {}

    def _tells(self, sender, receiver):
        """Drivers tell everyone once they have a pose. A world tells its own drivers."""
        if sender.frozen or not sender.alive:
            return False
        if not self._lab.radio.is_clear(sender.host, receiver.host):
            return False
        if isinstance(sender.role, Driver):
            return sender.role.side.status.cell is not None
        own = sender.name == "world" or sender.host == receiver.host
        return own and isinstance(receiver.role, Driver) and sender.now > 1.5

    def __call__(self):
        now = self._lab.bus.time
        if not (informed := [process for process, due in self._due.items() if due <= now]):
            return
        for process in self._lab.bus.processes.values():
            is_driver = isinstance(process.role, Driver)
            if process in informed:
                if is_driver and not process.frozen:
                    self._check(process.role)
            elif is_driver or "stop" in process.services:
                if process.frozen or not any(self._tells(each, process) for each in informed):
                    self._exposed.pop(process, None)
                elif now - self._exposed.setdefault(process, now) >= _SPREAD:
                    self._due[process] = now

    def _check(self, driver):
        if self._commands[driver.robot] != STILL or not driver.side.emergency.engaged:
            raise Violation("stop", f"robot_{driver.robot} can hear of the stop, and is not held")


class NoEarlyEnd:
    """Nothing ends until the world, or over half of the robots, have taken the run's last step.

    With no base station, a robot that has had no place for a minute is no longer one of them.
    """

    def __init__(self, lab):
        self._lab, self._furthest, self._placed = lab, {}, {}
        self._ticks = lab.roles["robot_0/agent"].side.learner.schedule.ticks

    @property
    def is_over(self):
        if self._lab.settings.base_station:
            return self._lab.roles["world"].side.stamp.tick >= self._ticks
        now = self._lab.bus.time
        ticks = [self._furthest[name] for name, when in self._placed.items() if now - when < 60]
        everyone = self._furthest.values()
        return any(
            2 * sum(t >= self._ticks for t in each) > len(each) for each in (everyone, ticks)
        )

    def __call__(self):
        lab = self._lab
        for name, role in lab.roles.items():
            if not lab.settings.base_station:
                stepper = role.world.stepper
                self._furthest[name] = max(self._furthest.get(name, 0), stepper.tick)
                if stepper.cells is not None or name not in self._placed:
                    self._placed[name] = lab.bus.time
        roles = (*lab.roles.values(), *lab.floor.drivers.values())
        if any(role.finished for role in roles) and not self.is_over:
            raise Violation("early end", f"of {self._ticks} steps, robots took {self._furthest}")
