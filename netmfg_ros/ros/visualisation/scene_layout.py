"""Where the grid and its robots are drawn, in metres, and an RViz layout that shows it all."""

import math

import numpy as np
import yaml

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import Grid
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.protocol.standard_topics import FIELD
from netmfg_ros.settings.schema import Settings
from netmfg_ros.settings.shipped_files import shipped_file

_MOST_ROBOTS = 300
_VIEW = (760, 640)
"""Pixels of the layout's window that the grid may fill."""


class SceneLayout:
    """Without a fleet, a cell is a metre wide and robots stand on a spiral within it."""

    def __init__(self, settings: Settings, grid: Grid, fleet: FleetFile | None) -> None:
        self.grid = grid
        self.frame = fleet.frame if fleet else "map"
        self.size = fleet.fleet.arena.cell_size if fleet else 1.0
        self.origin = np.array(fleet.fleet.arena.origin if fleet else (0.0, 0.0))
        self.centres = self.origin + (np.column_stack([grid.x, grid.y]) + 0.5) * self.size
        self._shown = min(settings.robots, _MOST_ROBOTS)
        self.radius = min(0.09, 0.3 / math.sqrt(self._shown))
        if fleet:
            self.radius = max(body.radius for body in fleet.fleet.bodies)

    def spots(self, cells: Ints) -> Floats:
        """Return [robot, (x, y)] for the first robots, which are all that is shown."""
        rank = np.arange(min(len(cells), self._shown))
        reach, angle = 0.4 * self.size * np.sqrt((rank + 0.5) / self._shown), rank * 2.39996
        return np.asarray(self.centres[cells[rank]] + (reach * [np.cos(angle), np.sin(angle)]).T)

    def rviz_layout(self, namespace: str, *, with_field: bool) -> str:
        layout = yaml.safe_load(shipped_file("swarm.rviz").read_text())
        manager, extent = layout["Visualization Manager"], (self.grid.width, self.grid.height)
        manager["Global Options"]["Fixed Frame"] = self.frame
        manager["Displays"] = [
            each
            for each in manager["Displays"]
            if with_field or each["Topic"]["Value"] != FIELD.name
        ]
        for display in manager["Displays"]:
            display["Topic"]["Value"] = f"{namespace.rstrip('/')}/{display['Topic']['Value']}"
        x, y = self.centres.mean(axis=0).round(3).tolist()
        scale = float(np.min(np.divide(_VIEW, extent))) / self.size
        manager["Views"]["Current"] |= {"X": x, "Y": y, "Scale": round(scale, 2)}
        return yaml.safe_dump(layout, sort_keys=False)
