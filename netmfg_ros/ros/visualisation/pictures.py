"""Publishes the swarm for RViz and Foxglove: markers, occupancy grids and poses."""

import array
import math
from typing import Any

import numpy as np
from geometry_msgs.msg import Pose, PoseArray
from nav_msgs.msg import OccupancyGrid
from visualization_msgs.msg import MarkerArray

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.games.grid import ACTIONS, STEPS, Grid
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.protocol import messages as m
from netmfg_ros.protocol.standard_topics import DISTRIBUTION, FIELD, MARKERS, POSES, Thinning
from netmfg_ros.ros.runtime.node import SwarmNode
from netmfg_ros.ros.runtime.transport import profile_of
from netmfg_ros.ros.visualisation.markers import Markers
from netmfg_ros.ros.visualisation.scene_layout import SceneLayout
from netmfg_ros.world.sensors import MeasuredMap

PICTURES = {
    MARKERS: MarkerArray,
    DISTRIBUTION: OccupancyGrid,
    POSES: PoseArray,
    FIELD: OccupancyGrid,
}


class Pictures:
    """Set `state`, `policy` [cell, action], `measured` poses and `measured_map`. Call `poll`."""

    def __init__(self, node: SwarmNode, grid: Grid, fleet: FleetFile | None) -> None:
        self.layout = SceneLayout(node.settings, grid, fleet)
        self.state: m.State | None = None
        self.policy: Floats = np.full((grid.cells, ACTIONS), 1 / ACTIONS)
        self.measured: dict[int, tuple[float, float, float]] = {}
        self.measured_map: MeasuredMap | None = None
        self._node, self._grid, self._fleet = node, grid, fleet
        self._markers = Markers(node.settings, self.layout)
        self._period, self._drawn = 1 / Thinning.of(node.settings).pictures, -math.inf
        self._writers = {
            topic: node.create_publisher(kind, topic.name, profile_of(topic, topic.depth))
            for topic, kind in PICTURES.items()
        }

    def poll(self) -> None:
        if self._node.now - self._drawn >= self._period:
            self.draw()

    def draw(self) -> None:
        self._drawn = self._node.now
        robots, cells, actions = self._swarm()
        poses = self._poses(robots, cells, actions)
        stamp, markers = self._node.get_clock().now().to_msg(), self._writers[MARKERS]
        field = self.measured_map.means if self.measured_map else None
        if self._node.count_subscribers(markers.topic_name):
            markers.publish(self._markers.draw(stamp, cells, poses[:, :2], self.policy, field))
        shares = -(-100 * np.bincount(cells, minlength=self._grid.cells) // max(len(cells), 1))
        shown = {DISTRIBUTION: self._percentages(shares), POSES: _pose_array(poses)}
        if field is not None:
            shown[FIELD] = self._percentages(np.fmax(100 * field, -1).round().astype(np.int64))
        for topic, message in shown.items():
            message.header.stamp, message.header.frame_id = stamp, self.layout.frame
            self._writers[topic].publish(message)

    def _swarm(self) -> tuple[Ints, Ints, Ints]:
        """Return robots, cells and actions. Before the first step, a fleet is where it stands."""
        if self.state:
            return self.state.robots, self.state.cells, self.state.actions
        robots, fleet = np.array(sorted(self.measured), np.int64), self._fleet
        found = [fleet.fleet.arena.cell_at(*self.measured[r][:2]) for r in robots] if fleet else []
        return robots, np.array(found, np.int64), 0 * robots

    def _poses(self, robots: Ints, cells: Ints, actions: Ints) -> Floats:
        """Return x, y and heading of those shown. On the grid a robot faces its next move."""
        spots = self.layout.spots(cells)
        east, north = STEPS[actions[: len(spots)]].T
        poses = np.column_stack([spots, np.arctan2(north, east)])
        for row in range(len(poses) if self.measured else 0):
            poses[row] = self.measured.get(int(robots[row]), poses[row])
        return poses

    def _percentages(self, percent: Ints) -> Any:
        """A wall is -1, as is what is not known."""
        message, grid, layout = OccupancyGrid(), self._grid, self.layout
        message.data = array.array("b", np.where(grid.open, percent, -1).tolist())
        message.info.width, message.info.height = grid.width, grid.height
        message.info.resolution, corner = layout.size, message.info.origin.position
        corner.x, corner.y = layout.origin.tolist()
        return message


def _pose_array(poses: Floats) -> Any:
    message = PoseArray()
    for x, y, heading in poses.tolist():
        message.poses.append(pose := Pose())
        pose.position.x, pose.position.y = x, y
        pose.orientation.z, pose.orientation.w = math.sin(heading / 2), math.cos(heading / 2)
    return message
