"""The Robotarium's robots as the bases under our drivers."""

import time
from typing import Any

import numpy as np

from netmfg_ros.common.errors import RunError
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Command, Pose
from netmfg_ros.motion.simulated.sensors import POSE
from netmfg_ros.robotarium.limits import DRIVING_TIME, HALF_TRACK, STEP, WHEEL_SPEED
from netmfg_ros.settings.schema import Settings
from netmfg_ros.simulation.bus_fleet import BusFleet


class RobotariumFloor(BusFleet):
    """A step is one of theirs. `busy` has the seconds that the script spent before each."""

    def __init__(self, testbed: Any, settings: Settings, file: FleetFile) -> None:
        super().__init__(settings, file, encodes=False)
        self.busy: list[float] = []
        self._testbed, self._velocities = testbed, np.zeros((2, len(self.robots)))
        self._poses = self._read_poses()
        self._returned: float | None = None
        for driver in self.drivers:
            self.bus.freeze(self.bus.processes[f"robot_{driver}/driver"])

    def true_pose(self, robot: int) -> Pose:
        return self._poses[robot]

    def _read_poses(self) -> list[Pose]:
        return [Pose(*pose) for pose in self._testbed.get_poses().T.tolist()]

    def _obey(self, robot: int, command: Command) -> None:
        """Keep to the same curve if a wheel cannot go so fast."""
        fastest = (abs(command.forward) + HALF_TRACK * abs(command.turn)) * (1 + 1e-9)
        share = WHEEL_SPEED / max(fastest, WHEEL_SPEED)
        self._velocities[:, robot] = share * command.forward, share * command.turn

    def _advance(self) -> None:
        if self.time >= DRIVING_TIME:
            raise RunError(f"{DRIVING_TIME:g} s are over, and the Robotarium allows no more")
        bus, steps = self.bus, round(self.period / STEP)
        if (number := round(self.time / STEP)) < steps:  # so that they share out the steps
            for robot in self.robots[number::steps]:
                bus.thaw(bus.processes[f"robot_{robot}/driver"])
        for robot, wires in enumerate(self.file.wiring):
            if self.drivers[robot].until_step() < STEP:
                reading = wires.calibration.reading(self._poses[robot], self.stamp)
                bus.publish(robot, (POSE, robot), reading)
        bus.turn()
        self._send()
        bus.advance_to(self.time + STEP)

    def halt(self) -> None:
        self._velocities[:] = 0.0
        self._send()

    def _send(self) -> None:
        if self._returned is not None:
            self.busy.append(time.perf_counter() - self._returned)
        self._testbed.set_velocities(np.array(self.robots), self._velocities.copy())
        self._testbed.step()
        self._poses, self._returned = self._read_poses(), time.perf_counter()
