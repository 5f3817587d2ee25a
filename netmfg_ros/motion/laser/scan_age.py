"""How old scans are when they arrive. The laser's clock need not agree with any other."""

from collections import deque

from netmfg_ros.motion.laser.scan import Scan
from netmfg_ros.motion.pose.lateness import StampDelay

_LONGEST_SWEEP = 0.5
_BREAK = 0.7
"""Seconds between two stamps, in which the laser's clock may have been set back unnoticed."""
_SAME_CLOCK = 0.6
"""Seconds by which a scan's stamp may trail the poses', for the two to be taken as of one clock."""


def sweep_seconds(scan: Scan) -> float:
    """Return the time from the first beam to the last, or 0 if the scan gives no sensible one."""
    seconds = scan.time_increment * len(scan.ranges)
    return seconds if 0 < seconds <= _LONGEST_SWEEP else 0.0


class ScanAge:
    def __init__(self) -> None:
        self._start_afresh()
        self._recent: deque[tuple[float, int]] = deque(maxlen=100)

    def _start_afresh(self) -> None:
        self._by_robot, self._by_poses = StampDelay(slews=True), StampDelay(slews=True)
        self._delay = 0.0

    def hear(self, scan: Scan, content: int, now: float, pose_time: float) -> float | None:
        """Return the seconds since the scan's last beam, or None if the scan is not a new one.

        `content` is a hash of the ranges. `pose_time` is the present on the poses' clock, or 0.
        """
        stamp, recent = scan.stamp, self._recent
        if not stamp:
            return 0.0
        if recent and (stamp == recent[-1][0] or (stamp, content) in recent):
            return None
        if recent and stamp - recent[-1][0] > _BREAK > self._delay:
            self._start_afresh()
        recent.append((stamp, content))
        self._by_robot.hear(stamp, now)
        self._by_poses.hear(stamp, pose_time or now)
        # Either clock may have been stepped. A scan that is really late is late by both.
        self._delay = delay = min(self._by_robot.seconds, self._by_poses.seconds)
        if pose_time and (trailing := pose_time - stamp) <= delay + _SAME_CLOCK:
            return max(delay, trailing - sweep_seconds(scan))
        return delay
