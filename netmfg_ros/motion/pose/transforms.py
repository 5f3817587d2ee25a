"""One frame's pose in another, from TF's messages, without tf2_ros, which has no wheel."""

import math

from netmfg_ros.motion.pose.reading import Quaternion, Reading, rotated

_OLDEST = 3.0
"""Seconds by which a link may lag behind the newest, before its publisher is taken to be dead."""


class TransformChain:
    """Follows `body` up to `root`, with the latest of each link."""

    def __init__(self, root: str, body: str) -> None:
        self._root, self._body = root.lstrip("/"), body.lstrip("/")
        self._links: dict[str, tuple[Reading, bool]] = {}

    def hear(self, child: str, link: Reading, *, static: bool) -> Reading | None:
        """Return the body's pose if this link is the moving one nearest to it."""
        self._links[child.lstrip("/")] = link._replace(frame=link.frame.lstrip("/")), static
        pose, moving = Reading((0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 1.0), frame=self._body), []
        for _ in self._links:  # no more steps than links, even if they form a loop
            if pose.frame == self._root or pose.frame not in self._links:
                break
            parent, fixed = self._links[pose.frame]
            moving += [] if fixed else [(pose.frame, parent.stamp)]
            pose = _composed(parent, pose)
        if pose.frame != self._root or not moving or moving[0][0] != child.lstrip("/"):
            return None
        if min(stamp for _, stamp in moving) < link.stamp - _OLDEST:
            return None
        return pose._replace(stamp=link.stamp)


def _composed(outer: Reading, inner: Reading) -> Reading:
    turn = outer.rotation if any(outer.rotation) else (math.nan,) * 4
    x, y, z = map(sum, zip(outer.position, rotated(turn, inner.position), strict=True))
    return Reading((x, y, z), _product(turn, inner.rotation), frame=outer.frame)


def _product(p: Quaternion, q: Quaternion) -> Quaternion:
    return (
        p[3] * q[0] + p[0] * q[3] + p[1] * q[2] - p[2] * q[1],
        p[3] * q[1] + p[1] * q[3] + p[2] * q[0] - p[0] * q[2],
        p[3] * q[2] + p[2] * q[3] + p[0] * q[1] - p[1] * q[0],
        p[3] * q[3] - p[0] * q[0] - p[1] * q[1] - p[2] * q[2],
    )
