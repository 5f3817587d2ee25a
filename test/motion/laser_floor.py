"""Controllers with lasers on simulated bases, with a perfect radio."""

import yaml

from netmfg_ros import load_settings
from netmfg_ros.motion.control.controller import Controller
from netmfg_ros.motion.fleet.fleet_file import parse_fleet
from netmfg_ros.motion.simulated.bases import Bases
from netmfg_ros.motion.stops import ROUTINE

BOX = {"kind": "box", "place": [1.4, 0.45]}
"""It stands between the ends of the usual corridor of three cells."""


def fleet_file(starts=((0.45, 0.45, 0),), *, faults=(), simulation=(), size=(3, 1), **keys):
    text = yaml.safe_dump(
        {
            "arena": {"width": size[0], "height": size[1], "cell_size": 0.9},
            "defaults": {"scan_topic": "scan", **keys},
            "simulation": {"faults": [{"robot": 0} | each for each in faults], **dict(simulation)},
            "robots": [{"start": list(start)} for start in starts],
        }
    )
    settings = load_settings(robots=len(starts), grid_width=size[0], grid_height=size[1])
    return parse_fleet(text, "lab.yaml", settings)


class Floor:
    """`tamper` may change each scan on its way, and gets the time too."""

    def __init__(self, *starts, seed=0, tamper=lambda scan, now: scan, **keys):
        self.file = file = fleet_file(*starts, **keys)
        fleet = file.fleet
        self.bases = Bases(fleet.bodies, fleet.starts, file.bases, seed=seed, arena=fleet.arena)
        self.controllers = [
            Controller(fleet, robot, laser=wires.laser) for robot, wires in enumerate(file.wiring)
        ]
        self.tamper, self.outputs, self.tick = tamper, [], 0
        #: Every stop after the first second, in order, once.
        self.stops = {}

    @property
    def contacts(self):
        return self.bases.contacts

    def pose(self, robot=0):
        return self.bases.true_pose(robot)

    def step(self):
        bases, now, heard, self.outputs = self.bases, self.bases.time, self.outputs, []
        for robot, controller in enumerate(self.controllers):
            wires = self.file.wiring[robot]
            if reading := bases.reading(robot, wires.calibration, 1000 + now):
                controller.hear_pose(wires.calibration.sighting(reading), now)
            if (scan := bases.scan(robot, wires, 1000 + now)) and (scan := self.tamper(scan, now)):
                controller.hear_scan(scan, now)
            controller.hear_world(now)
            for other, output in zip(self.controllers, heard, strict=False):
                controller.hear_beacon(output.beacon, now, verified=other.verified)
            self.outputs.append(output := controller.step(now))
            bases.command(robot, output.command)
            if now > 1 and output.status.stop not in (None, *ROUTINE):
                self.stops.setdefault(output.status.stop, now)
        bases.advance(0.1)

    def wait(self, until):
        while self.bases.time < until:
            self.step()

    def drive(self, *cells, until):
        """Say whether all arrive before the time `until`."""
        self.tick += 1
        for controller, cell in zip(self.controllers, cells, strict=True):
            controller.set_goal(self.tick, cell)
        while self.bases.time < until:
            self.step()
            if all(output.status.arrived for output in self.outputs):
                return True
        return False
