"""What is wrong with the poses of robots that stand still."""

import math
from collections.abc import Iterator

from netmfg_ros.motion.checkup.finding import Finding, rounded
from netmfg_ros.motion.fleet.fleet_file import FleetFile
from netmfg_ros.motion.fleet.wiring import Wiring
from netmfg_ros.motion.geometry import wrap_angle
from netmfg_ros.motion.pose.plausibility import fault_at_rest, is_near, likely_scale, whose_start
from netmfg_ros.motion.pose.reading import Reading, Sighting
from netmfg_ros.motion.stops import Stop

_OLD = 0.25


def source_of(wires: Wiring) -> dict[str, object]:
    """Return the fleet file's key that would give a robot this one's poses."""
    return {"body": wires.body} if wires.body else {"pose_topic": wires.pose_topic}


def review(
    file: FleetFile, robot: int, seen: dict[int, Sighting], *, on_starts: bool, proven: bool
) -> Iterator[Finding]:
    """`seen` has poses in the arena's frame. A pose is `proven` if a nudge has moved it rightly."""
    fleet, own, source = file.fleet, seen[robot], file.wiring[robot].calibration
    pose, start = own.pose, fleet.starts[robot]
    inside = fleet.arena.contains(pose.x, pose.y)
    if own.foreign_frame:
        yield Finding(
            f"its pose is in the frame '{own.foreign_frame}', and the arena is in '{file.frame}'. "
            "If they are the same, correct the arena's frame",
            "warning",
        )
    if not inside:
        yield Finding(f"it is outside the arena, at ({pose.x:.2f}, {pose.y:.2f})")
    for other, theirs in seen.items():
        apart = math.dist(pose[:2], theirs.pose[:2])
        if other != robot and apart < 0.8 * (
            fleet.bodies[robot].radius + fleet.bodies[other].radius
        ):
            yield Finding(
                f"its pose lies on top of that of robot_{other}. Has each its own source?"
            )
    if fault := fault_at_rest(own, start, inside=inside):
        fixes: dict[Stop, dict[str, object]] = {
            Stop.WRONG_AXES: {"up_axis": "y" if source.up_axis == "z" else "z"},
            Stop.WRONG_SCALE: {
                "pose_scale": _digits(source.scale * (likely_scale(pose, start) or 1))
            },
        }
        yield Finding(str(fault), fix=fixes.get(fault.stop, {}))
    elif on_starts and inside:
        yield from _against_start(file, robot, own, proven=proven)


def _against_start(
    file: FleetFile, robot: int, own: Sighting, *, proven: bool
) -> Iterator[Finding]:
    pose, start = own.pose, file.fleet.starts[robot]
    here: dict[str, object] = {"start": rounded(*pose)}
    advice = "" if proven else ". --nudge tells whether the pose is right"
    owner = whose_start(pose, file.fleet.starts, robot)
    if owner is not None and not proven and not is_near(pose, start):
        text = f"its pose is on the start of robot_{owner}, so it may be that robot's{advice}"
        yield Finding(text, "warning", source_of(file.wiring[owner]))
    elif not is_near(pose, start):
        away = math.dist(pose[:2], start[:2])
        yield Finding(f"it is {away:.2f} m from its start{advice}", "warning", here)
    elif abs(turned := wrap_angle(pose.heading - start.heading)) > 0.5 and not proven:
        text = f"it faces {math.degrees(turned):.0f}° away from its start's heading{advice}"
        yield Finding(text, "warning")


def body_fix(file: FleetFile, robot: int, listed: dict[str, Reading]) -> dict[str, object]:
    """Return the key that would give a robot the one unclaimed body that stands on its start."""
    wires, starts = file.wiring[robot], file.fleet.starts
    claimed = {each.body for each in file.wiring if each.pose_topic == wires.pose_topic}
    poses = {name: wires.calibration.sighting(reading).pose for name, reading in listed.items()}
    names = [
        name
        for name, pose in poses.items()
        if name not in claimed
        and is_near(pose, starts[robot])
        and whose_start(pose, starts, robot) is None
    ]
    return {"body": names[0]} if len(names) == 1 and wires.pose_type != "tf" else {}


def staleness(age: float) -> Iterator[Finding]:
    """`age` is how old a pose's stamp is on arrival, by this host's clock."""
    if age > _OLD:
        yield Finding(
            f"its poses' stamps are {age:.2f} s old when they arrive. Either they are late, or the "
            "clocks differ, which does no harm. --nudge measures the delay",
            "warning",
        )


def _digits(value: float) -> float:
    return float(f"{value:.3g}")
