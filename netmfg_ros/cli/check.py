"""netmfg check"""

from argparse import Namespace
from collections.abc import Iterator

from netmfg_ros.cli.common import settings_of
from netmfg_ros.motion.fleet.fleet_file import FleetFile, load_fleet


def run(arguments: Namespace) -> None:
    settings = settings_of(arguments)
    print(settings.as_yaml(), end="")
    if settings.fleet:
        for line in _describe(load_fleet(settings)):
            print(f"# {line}")  # as comments, so that the output is still a config


def _describe(file: FleetFile) -> Iterator[str]:
    fleet, box = file.fleet, file.fleet.arena.bounds
    yield (
        f"The fleet fits. In the frame {file.frame}, x runs from {box.left:g} to {box.right:g} m "
        f"and y from {box.bottom:g} to {box.top:g} m."
    )
    for robot, (wires, body, start) in enumerate(
        zip(file.wiring, fleet.bodies, fleet.starts, strict=True)
    ):
        odometry = "".join(f" and {t}" for t in (wires.odometry_topic, wires.scan_topic) if t)
        named = f"'{wires.body}' of " * bool(wires.body)
        yield (
            f"robot_{robot} starts at ({start.x:.2f}, {start.y:.2f}) m, {start.heading:.2f} rad; "
            f"reads {named}{wires.pose_topic} ({wires.pose_type}){odometry}; "
            f"sends {'TwistStamped' if wires.stamped else 'Twist'} on {wires.cmd_vel_topic}, "
            f"up to {body.max_speed:g} m/s"
        )
