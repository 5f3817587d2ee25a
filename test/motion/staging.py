"""Fleets in which one thing is wrong, and healthy ones with every harmless flaw."""

import math
import random
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml
from motion.scenarios import adjacent, wall_gap
from support.lab import Lab

from netmfg_ros import load_settings
from netmfg_ros.motion.fleet.arena import Arena
from netmfg_ros.motion.fleet.body import Body
from netmfg_ros.motion.fleet.fleet import Fleet
from netmfg_ros.motion.fleet.places import least_cell_size
from netmfg_ros.motion.geometry import Pose
from netmfg_ros.motion.simulated.scenario import BaseSettings, StagedFault
from netmfg_ros.motion.stops import SILENT_DRIVER, Stop
from netmfg_ros.simulation.swarm import Simulation


class Case(NamedTuple):
    kind: str
    cause: str
    later: bool = False
    size: float | None = None


CASES = {
    "frozen from the start": Case("frozen", Stop.FROZEN.value),
    "freezes": Case("frozen", Stop.FROZEN.value, later=True),
    "jumps by 0.4 m": Case("jump", Stop.JUMP.value, later=True),
    "swapped from the start": Case("swapped", Stop.WRONG_ROBOT.value),
    "gets swapped": Case("swapped", Stop.WRONG_ROBOT.value, later=True),
    "heading out by 90°": Case("heading", Stop.WRONG_HEADING.value),
    "heading out by 180°": Case("heading", Stop.WRONG_HEADING.value, size=math.pi),
    "heading flips by 90°": Case("heading", Stop.WRONG_HEADING.value, later=True),
    "mirrored axis": Case("mirrored", Stop.WRONG_AXES.value),
    "y up": Case("y_up", Stop.WRONG_AXES.value),
    "scale doubled": Case("scale", Stop.WRONG_SCALE.value),
    "millimetres": Case("scale", Stop.WRONG_SCALE.value, size=1000),
    "its own frame": Case("own_frame", Stop.WRONG_FRAME.value),
    "0.5 s late": Case("late", Stop.LATE.value),
    "becomes 0.5 s late": Case("late", Stop.LATE.value, later=True),
    "gets stuck": Case("stuck", Stop.STUCK.value, later=True),
    "cannot reverse": Case("no_reverse", "cannot reverse"),
    "driver killed, no base timeout": Case("dead_driver", SILENT_DRIVER, later=True),
    "a box in its way": Case("box", Stop.OBSTACLE.value),
}


class Outcome(NamedTuple):
    named: bool
    contacts: int
    outside: float
    gap: float
    driven: float
    said: list


def staged_run(name, where, seed, engine="kinematic"):
    """Six robots shuttle out of a cell and back, in the smallest cells allowed.

    The faulty one has the outermost place of the corner cell, or a middle one of the middle cell.
    A `later` fault strikes while it is driving.
    """
    case, draw, bodies = CASES[name], random.Random(f"{name}/{where}/{seed}"), [Body()] * 6
    arena = Arena(width=3, height=3, cell_size=least_cell_size(bodies))
    home = 0 if where == "corner" else 4
    places = Fleet.in_cells(arena, bodies, [home] * 6).starts
    focus = (0, 0) if where == "corner" else arena.centre(4)
    victim, other, *_ = sorted(range(6), key=lambda robot: math.dist(places[robot][:2], focus))
    starts = [
        Pose(x + draw.uniform(-0.02, 0.02), y + draw.uniform(-0.02, 0.02), draw.uniform(-3.1, 3.1))
        for x, y, _ in places
    ]
    away = draw.choice(adjacent(home, 3))
    fleet = Fleet(arena, bodies, starts)
    place = fleet.places.place(victim, away)
    fault = StagedFault(
        case.kind, victim, 1e9 * case.later, size=case.size, other=other, place=place
    )
    settings = BaseSettings(engine=engine, command_timeout=0, faults=(fault,))
    lasers = [{"scan_topic": "scan"}] * 6 if case.kind == "box" else None
    simulated = Lab(fleet, settings, seed=seed, wiring=lasers)
    onset, due, stopped = 0, draw.uniform(6, 16), None
    for cell in [away, home] * (6 if case.kind == "no_reverse" else 2):
        simulated.set_goals([cell] * 6)
        for _ in range(70):
            driving = abs(simulated.bases.velocity(victim).forward) > 0.1
            if case.later and not onset and simulated.time > due and driving:
                onset = len(simulated.paths) - 1
                object.__setattr__(fault, "at", simulated.time)
            simulated.step()
        if stopped:
            break
        stopped = any(each.robot == victim for each in simulated.incidents)
    said = [each.text for each in simulated.incidents if each.robot == victim or lasers]
    held = [text for text in said if "held until" in text] or said
    path = simulated.paths[onset:, victim]
    driven = 0 if case.kind in ("box", "no_reverse") else np.hypot(*np.diff(path, axis=0).T).sum()
    return Outcome(
        any(case.cause in text for text in held),
        sum(each.kind == "contact" for each in simulated.incidents),
        max(-wall_gap(simulated), 0.0),
        simulated.least_gap,
        driven,
        simulated.incidents,
    )


class Healthy(NamedTuple):
    seconds: float
    stops: list
    contacts: int


FLAWS = [
    {},
    {"dead_band": 0.04, "slip": 0.1},
    {"position_noise": 0, "heading_noise": 0, "dead_band": 0.03},
    {"corrections": 0.03, "heading_noise": 0.02},
    {"late": 0.25},
]


def healthy_run(engine, robots, seed, checked=True, reverse=True, iterations=4):
    """Learn `cluster` on the `arena`. With an odd seed, no robot stands on its start."""
    flaws = dict(FLAWS[seed % len(FLAWS)])
    late = flaws.pop("late", 0)
    faults = [{"kind": "late", "robot": robot, "size": late} for robot in range(robots) if late]
    file = {
        "arena": {"width": 3, "height": 3, "cell_size": least_cell_size([Body()] * robots)},
        "settings": {"robots": robots, "iterations": iterations, "seed": seed},
        "defaults": {"reverse": reverse},
        "driving": {"check_poses": checked},
        "simulation": {"engine": engine, "faults": faults, **flaws},
    }
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "lab.yaml")).write_text(yaml.safe_dump(file))
        simulation = Simulation(load_settings(path))
    floor = simulation.wheels.floor
    if seed % 2:
        fleet = floor.file.fleet
        wrong = Fleet(
            fleet.arena, fleet.bodies, fleet.starts[1:] + fleet.starts[:1], fleet.settings
        )
        floor.file = replace(floor.file, fleet=wrong)
        for robot in floor.robots:
            floor.bus.kill(f"robot_{robot}/driver")
            floor.start_driver(robot)
    for _ in range(iterations):
        simulation.iterate()
    incidents = floor.bus.incidents
    stops = [each for each in incidents if "stop" in each.kind]
    return Healthy(floor.time, stops, sum(each.kind == "contact" for each in incidents))
