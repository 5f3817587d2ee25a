"""Reads a fleet file: the arena, and each robot's body, topics and starting pose."""

import contextlib
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from netmfg_ros.common.errors import InputError
from netmfg_ros.games.shipped import SHIPPED
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.checks import additions
from netmfg_ros.motion.fleet.driving import DrivingSettings
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.places import Places
from netmfg_ros.motion.fleet.wiring import KEYS as WIRING_KEYS
from netmfg_ros.motion.fleet.wiring import Wiring, check_topics
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.simulated.scenario import BaseSettings, read_simulation
from netmfg_ros.settings.document import Entry, parse_document, read_text
from netmfg_ros.settings.fleet_outline import fleet_path, read_outline
from netmfg_ros.settings.schema import Settings
from netmfg_ros.settings.values import (
    Reader,
    choice,
    flag,
    number,
    numbers,
    ros_name,
    section,
    whole,
)
from netmfg_ros.world.grid_world import starting_cells

MOST_ROBOTS = 100


@dataclass(frozen=True)
class FleetFile:
    """`starts_given` is false if the seed placed the robots, which only a simulation can do."""

    fleet: Fleet
    wiring: tuple[Wiring, ...]
    frame: str
    move_timeout: float
    bases: BaseSettings
    starts_given: bool
    text: str

    @property
    def digest(self) -> str:
        """Return a fingerprint of all that drivers must agree on to stay apart."""
        fleet = self.fleet
        starts = [[round(value, 6) for value in start] for start in fleet.starts]
        described = repr((fleet.arena, fleet.bodies, starts, fleet.settings))
        # The fingerprint is on the wire, so it keeps the spelling of wire version 1.
        described = described.replace(DrivingSettings.__name__, "PilotSettings")
        if any(
            extras := [additions(part) for part in (fleet.arena, fleet.settings, *fleet.bodies)]
        ):
            described += repr(extras)
        return hashlib.sha256(described.encode()).hexdigest()[:12]

    def wiring_of(self, robot: int) -> Wiring:
        if not 0 <= robot < len(self.wiring):
            raise InputError(f"fleet: no robot {robot}. The fleet has 0 to {len(self.wiring) - 1}.")
        return self.wiring[robot]

    @cached_property
    def number(self) -> int:
        """Return the digest as a number that a double holds exactly."""
        return int(self.digest, 16)


def load_fleet(settings: Settings) -> FleetFile:
    if not settings.fleet:
        raise InputError("this needs a fleet file. Give one as the config, or set 'fleet'.")
    path = fleet_path(settings.fleet)
    return parse_fleet(read_text(path), str(path), settings)


@contextlib.contextmanager
def _blamed_on(entry: Entry) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise entry.error(str(error)) from error


_LIMIT = number(0.001, 100)
_ROBOT: dict[str, Reader[Any]] = {
    "body_radius": number(0.01, 5),
    "base": choice("differential", "holonomic"),
    "max_speed": _LIMIT,
    "max_turn_rate": _LIMIT,
    "max_acceleration": _LIMIT,
    "max_turn_acceleration": _LIMIT,
    "reverse": flag,
    **WIRING_KEYS,
}
_DRIVING: dict[str, Reader[Any]] = {item.name: number(0, 60) for item in fields(DrivingSettings)}
_DRIVING |= {"check_poses": flag, "move_timeout": number(1, 3600)}


def parse_fleet(content: str, name: str, settings: Settings) -> FleetFile:
    document = parse_document(content, name)
    top, floor = read_outline(document)
    if "cell_size" not in floor:
        raise top["arena"].error("arena needs a cell_size, in metres")
    arena = Arena(
        width=settings.grid_width,
        height=settings.grid_height,
        cell_size=floor["cell_size"],
        origin=floor.get("origin", (0.0, 0.0)),
        walls=settings.walls,
        capacity=settings.capacity,
    )
    if "robots" in top:  # a real floor, which no override may enlarge
        _check_size(top["arena"], arena)
    driving = section(top.get("driving"), "driving", _DRIVING)
    in_one_cell = min(settings.capacity or settings.robots, settings.robots)
    move_timeout = driving.pop("move_timeout", max(30.0, 7.5 * in_one_cell))
    with _blamed_on(top.get("driving", document)):
        margins = DrivingSettings(**driving)
    bases = read_simulation(top.get("simulation"), settings.robots)
    frame = floor.get("frame") or "map"

    robots = _robots(top, document, settings)
    bodies = [_body(robot) for robot in robots]
    with _blamed_on(top["arena"].mapping("arena")["cell_size"]):
        places = Places(arena, bodies, margins)
    if "robots" in top:
        starts = [Pose(*robot["start"]) for robot in robots]
    else:
        grid = settings.make_grid()
        starts = places.poses(starting_cells(settings.seed, np.arange(len(robots)), grid).tolist())
    with _blamed_on(top.get("robots", document)):
        fleet = Fleet(arena, bodies, starts, margins)
        wiring = tuple(
            Wiring.of(index, _with_sensor(robot, settings), frame)
            for index, robot in enumerate(robots)
        )
        check_topics(wiring)
    return FleetFile(fleet, wiring, frame, move_timeout, bases, "robots" in top, content)


def _check_size(entry: Entry, arena: Arena) -> None:
    written = entry.mapping("arena")
    for key, cells in (("width", arena.width), ("height", arena.height)):
        if key in written and whole(1, 10**6)(key, written[key]) != cells:
            raise written[key].error(
                f"the arena's {key} is {written[key].value}, but grid_{key} is {cells}. "
                "Change the arena in this file only."
            )


def _robots(top: dict[str, Entry], document: Entry, settings: Settings) -> list[dict[str, Any]]:
    place = top.get("robots", document)
    if settings.robots > MOST_ROBOTS:
        raise place.error(f"a fleet may have {MOST_ROBOTS} robots, not {settings.robots}")
    defaults = section(top.get("defaults"), "defaults", _ROBOT)
    if "robots" not in top:
        return [defaults] * settings.robots
    if len(place.items()) != settings.robots:
        raise place.error(
            f"{len(place.items())} robots are listed, but robots is {settings.robots}"
        )
    own = {"namespace": ros_name, "start": numbers(3, "[x, y, heading]")}
    robots = [defaults | section(item, "a robot", _ROBOT | own) for item in place.items()]
    for robot, item in zip(robots, place.items(), strict=True):
        if "start" not in robot:
            raise item.error("each robot needs a start: [x, y, heading]")
        if abs(robot["start"][2]) > 6.3:
            raise item.error(f"a heading is in radians, so {robot['start'][2]:g} is too large")
        if robot.get("odometry_topic") and robot.get("pose_type") == "odometry":
            raise item.error("with pose_type odometry, give its topic as pose_topic")
    return robots


def _with_sensor(robot: dict[str, Any], settings: Settings) -> dict[str, Any]:
    """A sensor is left alone if no game can read it, and has a usual topic if one must."""
    if settings.needs_sensors:
        return robot | {"sensor_topic": robot.get("sensor_topic") or "reading"}
    may_read = any(task.game not in SHIPPED for task in settings.all_tasks)
    return robot if may_read else robot | {"sensor_topic": ""}


def _body(robot: dict[str, Any]) -> Body:
    limits = {key: value for key, value in robot.items() if key.startswith("max_")}
    radius, holonomic = robot.get("body_radius", Body.radius), robot.get("base") == "holonomic"
    return Body(radius=radius, holonomic=holonomic, reverse=robot.get("reverse", True), **limits)
