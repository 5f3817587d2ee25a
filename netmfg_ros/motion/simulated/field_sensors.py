"""What the sensors of simulated bases publish, if the settings give a field."""

import math
from collections.abc import Iterator

import numpy as np

from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.settings.schema import Settings
from netmfg_ros.world.sensors import SimulatedSensors


class FieldSensors:
    """Keep `tick` at the step that is paid next, since a field may change between tasks."""

    def __init__(self, settings: Settings, file: FleetFile) -> None:
        self.tick = 0
        self._settings, self._file, self._length = settings, file, Schedule.of(settings).length
        self._sensors = SimulatedSensors(settings, np.arange(len(file.wiring)))
        self._samples = 0

    @classmethod
    def of(cls, settings: Settings, file: FleetFile) -> "FieldSensors | None":
        return cls(settings, file) if any(task.field for task in settings.all_tasks) else None

    def follow(self, paid_tick: int) -> None:
        self.tick = paid_tick + 1

    def values(self, poses: list[Pose], time: float) -> Iterator[tuple[int, float]]:
        """Yield each robot whose sensor speaks, and its value in that sensor's own units."""
        s, file, self._samples = self._settings, self._file, self._samples + 1
        field = s.all_tasks[s.task_number(self.tick // self._length)].field
        cells = np.array([file.fleet.arena.cell_at(pose.x, pose.y) for pose in poses])
        for robot, reading in enumerate(self._sensors.read(field, self._samples, cells).tolist()):
            for fault in file.bases.staged("sensor_stuck", time, robot):
                reading = fault.amount
            if file.bases.staged("sensor_nan", time, robot):
                reading = math.nan
            if not file.bases.staged("sensor_silent", time, robot):
                yield robot, file.wiring[robot].sensor.value(reading)
