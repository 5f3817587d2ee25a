"""One seed of the fault search: a drawn fleet learns while drawn faults come and go."""

import heapq
import math
import random
import statistics
import tempfile
import traceback
from pathlib import Path
from typing import NamedTuple

import yaml
from search.checks import NoContact, NoEarlyEnd, StopHolds, Violation
from search.deployment import Deployment
from search.exclusions import Conditions
from search.faults import FAULTS
from search.fleets import draw_fleet
from search.radio import Radio

from netmfg_ros import RunError, load_settings
from netmfg_ros.protocol.agent.stepper import usual_pace

LEAST_SECONDS = 120.0
_LAST_FAULT = 100.0
_RECOVERY = 15.0
"""Seconds between the operator's rounds of releasing and resuming, once faults have ended."""
_LONGEST_STEP = 20.0
"""Seconds that a step may take on average after that, beyond the pace set for a robot."""


class Verdict(NamedTuple):
    seed: int
    #: The kind of violation and its text, or two empty strings.
    kind: str
    text: str
    seconds: float
    faults: int
    log: list


def _usual_iterations(file, slowness):
    """Guess how many iterations of eight steps last long enough, if robots move at random."""
    arena, robots = file["arena"], file["robots"]
    crossing = 1.2 * arena["cell_size"] / max(robot["max_speed"] for robot in robots)
    moves = 0.4 * (2 - 1 / arena["width"] - 1 / arena["height"])
    moves *= 0.7 if file["settings"]["walls"] else 1
    if file["settings"]["base_station"]:  # all wait for any that moves
        step = crossing * (1 - (1 - moves) ** len(robots))
    else:
        moves *= 0.05 if file["settings"]["adoption"] == "camps" else 0.8
        step = crossing * (moves + (1 - moves) * statistics.median_low(slowness) / 10)
    return math.ceil(LEAST_SECONDS / (8 * step))


class Trial:
    def __init__(self, seed, iterations, faults, crowded=False):
        rng = random.Random(seed)
        file = draw_fleet(rng, seed, crowded)
        spread = rng.choice([1, 4, 12])
        slowness = [spread ** rng.random() for _ in file["robots"]]
        self.iterations = iterations or _usual_iterations(file, slowness)
        file["settings"]["iterations"] = self.iterations
        if file["settings"]["base_station"]:  # lest robots that have settled end it at once
            file["settings"]["tick_rate"] = 7.8 * self.iterations / LEAST_SECONDS
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "lab.yaml")).write_text(yaml.safe_dump(file))
            radio = Radio(random.Random(f"{seed}/radio"), rng.choice([0, 0.1]))
            self.lab = lab = Deployment(load_settings(path), radio, slowness, seed % 5 == 0)
        pace = usual_pace(lab.settings, lab.floor.file.fleet) * max(slowness)
        self._slowest_pace = 0.0 if lab.settings.base_station else pace
        for host in lab.hosts:
            lab.bus.clocks[host].time = rng.uniform(0, 1e4)
        lab.note("fleet", f"{file}, latency {radio(0, 0)}")
        self.stops, self._end = StopHolds(lab), NoEarlyEnd(lab)
        lab.floor.watchers += [NoContact(lab), self.stops, self._end]
        self._held_up = {}
        self.conditions, self.faults = Conditions(), len(lab.bases.settings.faults)
        # Each seed leaves some kinds out, so that the rest meet each other more often.
        kinds = rng.sample(faults, rng.randint(min(2, len(faults)), len(faults)))
        self._agenda = sorted(
            (rng.uniform(0, _LAST_FAULT), n, rng.choice(kinds)(self, random.Random(f"{seed}/{n}")))
            for n in range(rng.choice([0, 4, 6, 8, 10, 12, 16, 20]))
        )

    @property
    def finished(self):
        keepers = ["world"] if self.lab.settings.base_station else self.lab.roles
        return all(self.lab.roles[name].finished for name in keepers)

    def run(self):
        bus = self.lab.bus
        while self._agenda and not self._end.is_over:
            while self._agenda and self._agenda[0][0] <= bus.time:
                _, number, fault = heapq.heappop(self._agenda)
                if (seconds := next(fault, None)) is not None:
                    heapq.heappush(self._agenda, (bus.time + seconds, number, fault))
            self.lab.floor.step()
        if not self._agenda:
            self._recover()
        # Under a capacity there is room for every move, so none should time out either.
        stops = [i for i in bus.incidents if i.kind != "timeout" or self.lab.settings.capacity]
        if stops and not self.faults:
            raise Violation("needless stop", str(stops[0]))

    def _recover(self):
        """Once faults have ended and stops are released, all get going and the run finishes."""
        lab, bus = self.lab, self.lab.bus
        calm, rounds = max([bus.time, *(each.until for each in lab.bases.settings.faults)]), 0
        ticks = lab.roles["robot_0/agent"].side.learner.schedule.ticks
        longest = _LONGEST_STEP + self._slowest_pace
        while not self.finished:
            if self.faults and rounds < 2 and bus.time >= calm + 1 + rounds * _RECOVERY:
                rounds += 1
                self.stops.released()
                lab.request("release")
                lab.request("resume")
            if bus.time > calm + 2 * _RECOVERY + ticks * longest:
                raise Violation("no end", self._troubles())
            lab.floor.step()
            if bus.time > calm + 2 * _RECOVERY:
                self._check_recovery()

    def _check_recovery(self):
        """A crowd may hold a robot up. Nothing else may for long."""
        floor = self.lab.floor
        for robot, driver in floor.drivers.items():
            if driver.finished or (not driver.side.trouble and driver.side.controller.verified):
                self._held_up.pop(robot, None)
            elif floor.time - self._held_up.setdefault(robot, floor.time) > 20:
                raise Violation("no recovery", f"robot_{robot} is still held: {self._troubles()}")

    def _troubles(self):
        running = self.lab.bus.processes.items()
        return str({name: p.role.health() for name, p in running if p.role and p.role.health()[0]})


def run_seed(seed, faults=FAULTS, crowded=False):
    """A run that is over within `LEAST_SECONDS` is made longer, and tried again."""
    iterations = None
    while True:
        trial, kind, text = Trial(seed, iterations, faults, crowded), "", ""
        try:
            trial.run()
        except Violation as violation:
            kind, text = violation.kind, str(violation)
        except RunError as error:
            kind, text = "early end", f"a process failed: {error}"
        except Exception:  # so that one seed does not end the search
            kind, text = "crash", traceback.format_exc(limit=-3)
        seconds = trial.lab.bus.time
        if kind or seconds >= LEAST_SECONDS:
            return Verdict(seed, kind, text, seconds, trial.faults, trial.lab.log)
        iterations = int(trial.iterations * min(1.3 * LEAST_SECONDS / seconds, 8)) + 1
