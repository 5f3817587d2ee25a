"""Small fleet files."""

import yaml

from netmfg_ros.motion.pose.reading import Calibration
from netmfg_ros.ros.base.pose_messages import write_reading


def write_fleet(folder, *, robots=2, settings=None, **sections):
    """Write a fleet of quick robots, one in each of the first cells of a 2x2 arena."""
    starts = [[0.4, 0.4, 0], [1.2, 1.2, 0], [1.2, 0.4, 0]][:robots]
    fleet = {
        "arena": {"width": 2, "height": 2, "cell_size": 0.8},
        "settings": {"iterations": 6, **(settings or {})},
        "robots": [{"namespace": f"tb3_{n}", "start": start} for n, start in enumerate(starts)],
    }
    path = folder / "flotte é.yaml"
    path.write_text(yaml.safe_dump(fleet | sections))
    return path


def write_pose(message, pose, stamp=0.0, frame="map"):
    return write_reading(message, Calibration(frame).reading(pose, stamp))
