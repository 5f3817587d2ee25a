"""netmfg check"""

import contextlib
import logging
import re
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator

from netmfg_ros.cli.common import settings_of
from netmfg_ros.common.errors import InputError
from netmfg_ros.motion.fleet.fitting import what_fits
from netmfg_ros.motion.fleet.fleet_file import FleetFile, load_fleet
from netmfg_ros.protocol.radio.traffic_estimate import estimate_traffic
from netmfg_ros.settings.document import MAX_BYTES
from netmfg_ros.settings.drawings.preview import preview
from netmfg_ros.settings.drawings.raster import log
from netmfg_ros.settings.schema import Settings

_MOST_ON_A_RADIO = 100


def run(arguments: Namespace) -> None:
    """All else is printed as comments, so that the output is still a config."""
    with _reading_notes() as notes:
        settings = settings_of(arguments)
    config = settings.as_yaml()
    file = load_fleet(settings) if settings.fleet else None
    described = [*(_describe(file) if file else ()), *_fitting(settings, file, arguments.floor)]
    fleet = _comments([*described, *_traffic(settings, file)])
    drawings = _comments([*notes, *preview(settings)])
    fits = len((config + drawings + fleet).encode()) <= MAX_BYTES
    print(config, end="")
    print(drawings, end="", file=sys.stdout if fits else sys.stderr)
    print(fleet, end="")


def _comments(lines: Iterable[str]) -> str:
    printable = ("".join(c if c.isprintable() else "?" for c in line) for line in lines)
    return "".join(f"# {line}\n" for line in printable)


@contextlib.contextmanager
def _reading_notes() -> Iterator[list[str]]:
    """Collect what the readers of drawings say of their files. Warnings are printed as ever."""
    notes: list[str] = []

    def collect(record: logging.LogRecord) -> bool:
        if record.levelno < logging.WARNING:
            notes.append(record.getMessage())
        return record.levelno >= logging.WARNING

    level = log.level
    log.setLevel(logging.INFO)
    log.addFilter(collect)
    try:
        yield notes
    finally:
        log.removeFilter(collect)
        log.setLevel(level)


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
        if wires.sensor_topic:
            field, (low, high) = wires.sensor.field, wires.sensor.range
            yield f"  and senses '{field}' of {wires.sensor_topic}, from {low:g} to {high:g}"


def _fitting(settings: Settings, file: FleetFile | None, floor: str | None) -> Iterable[str]:
    if not file:
        if floor is not None:
            raise InputError("--floor needs a fleet file, which gives the robots' size")
        return ()
    fleet, arena = file.fleet, file.fleet.arena
    length, breadth = arena.width * arena.cell_size, arena.height * arena.cell_size
    if floor is not None:
        sides = re.fullmatch(r"\s*(\d*\.?\d+)\s*[xX]\s*(\d*\.?\d+)\s*m?\s*", floor)
        if not sides or not all(0 < float(side) < 1e6 for side in sides.groups()):
            raise InputError(f"--floor {floor}: give its two sides in metres, such as 3.2x2")
        length, breadth = map(float, sides.groups())
    return what_fits(length, breadth, fleet.bodies, fleet.settings, settings.capacity)


def _traffic(settings: Settings, file: FleetFile | None) -> Iterator[str]:
    if settings.robots > _MOST_ON_A_RADIO:
        return
    rate, *cases = estimate_traffic(settings, file.fleet if file else None)
    spread, gathered = (f"{8e-6 * c.bytes:.2f} Mbit/s in {c.packets:.0f} packets/s" for c in cases)
    yield f"Estimated traffic, with a computer per robot, at {rate:.3g} steps a second:"
    yield f"{spread} with robots spread out, and {gathered} with all in range."
