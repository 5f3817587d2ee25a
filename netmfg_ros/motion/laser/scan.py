"""A laser's scan, as its driver published it."""

from typing import NamedTuple

from netmfg_ros.common.arrays import Floats


class Scan(NamedTuple):
    """The fields of a `sensor_msgs/LaserScan`, uninterpreted.

    `stamp` is the time of the first beam, in seconds on the laser's clock, or 0 if it has none.
    """

    stamp: float
    angle_min: float
    angle_increment: float
    time_increment: float
    range_min: float
    range_max: float
    ranges: Floats
