"""One frame's pose in another, from TF's messages, without tf2_ros, which has no wheel."""

import math

from netmfg_ros.motion.pose.reading import Quaternion, Reading, rotated

_OLDEST = 3.0
"""Seconds by which a link may lag behind the newest, before its publisher is taken to be dead."""


class TransformChain:
    """Follows `body` up to `root`, with the latest of each link."""

    def __init__(self, root: str, body: str) -> None:
        self._root, self._body = root.lstrip("/"), body.lstrip("/")
        #: Each frame's pose in its parent.
        self._links: dict[str, Reading] = {}
        self._static: dict[str, bool] = {}

    def hear(self, child: str, link: Reading, *, static: bool) -> Reading | None:
        """Return the body's pose if this link is the moving one nearest to it."""
        child = child.lstrip("/")
        self._links[child] = link._replace(frame=link.frame.lstrip("/"))
        self._static[child] = static
        *frames, top = self._ancestry(self._body, self._root)
        moving = self._moving(frames)
        if top != self._root or moving[:1] != [child] or self._old(moving):
            return None
        pose = Reading((0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 1.0))
        for frame in frames:
            pose = _composed(self._links[frame], pose)
        return pose._replace(stamp=link.stamp)

    def problem(self) -> str:
        """Say why the links heard so far give no pose, if they do not."""
        root, body = self._root, self._body
        *frames, top = ancestry = self._ancestry(body, root)
        if not frames:
            return f"no link leads from '{root}' to '{body}'"
        if top in frames:
            return f"its links form a loop: {' -> '.join(reversed(ancestry))}"
        if top != root:
            if shared := next((each for each in self._ancestry(root) if each in ancestry), None):
                return (
                    f"'{body}' hangs from '{shared}', and not from the arena's frame '{root}', "
                    f"which is below that. Give the arena in '{shared}'"
                )
            return f"'{body}' leads up to '{top}', which has no link to the arena's frame '{root}'"
        if not (moving := self._moving(frames)):
            return f"every link from '{root}' to '{body}' is static"
        if old := self._old(moving):
            return (
                f"the link {self._links[old].frame} -> {old} is over {_OLDEST:g} s older than the "
                "robot's. Has its publisher stopped, or does its host's clock differ?"
            )
        return ""

    def _ancestry(self, frame: str, last: str | None = None) -> list[str]:
        """List a frame and its parents, up to `last`, the top, or the first repeat."""
        frames = [frame]
        while frame != last and frame in self._links and frame not in frames[:-1]:
            frames.append(frame := self._links[frame].frame)
        return frames

    def _moving(self, frames: list[str]) -> list[str]:
        return [frame for frame in frames if not self._static[frame]]

    def _old(self, moving: list[str]) -> str | None:
        limit = self._links[moving[0]].stamp - _OLDEST
        return next((frame for frame in moving if self._links[frame].stamp < limit), None)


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
