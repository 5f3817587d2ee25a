"""What goes wrong in a trial. Each fault is a generator, which yields the seconds to wait."""

import itertools
import math

from search.radio import Impairment

from netmfg_ros.motion.simulated.scenario import SIZES, StagedFault
from netmfg_ros.motion.simulated.sensors import ODOMETRY, POSE


def duration(rng):
    """From a few control steps to half a minute, evenly by ratio."""
    return round(math.exp(rng.uniform(math.log(0.2), math.log(30))), 1)


def _lasting(trial, seconds, text, conditions, begin, end=lambda: None):
    """Play a fault, unless it may not meet one that is in force."""
    if trial.conditions.allow(conditions):
        trial.faults += 1
        trial.lab.note("fault", f"{text} for {seconds} s")
        with trial.conditions.during(conditions):
            begin()
            yield seconds
            end()
            yield 0.5


def _links(lab, rng):
    everything = set(itertools.permutations(lab.hosts, 2))
    one, other = rng.sample(lab.hosts, 2)
    side = set(rng.sample(lab.hosts, max(len(lab.hosts) // 2, 1)))
    return rng.choice(
        [
            everything,
            {(one, other)},
            {(one, other), (other, one)},
            {link for link in everything if link[0] == one},
            {link for link in everything if link[1] == one},
            {link for link in everything if one in link},
            {link for link in everything if (link[0] in side) != (link[1] in side)},
        ]
    )


def _impair(trial, rng, **how):
    lab = trial.lab
    if len(lab.hosts) > 1:
        impairment, active = Impairment(links := _links(lab, rng), **how), lab.radio.impairments
        yield from _lasting(
            trial,
            duration(rng),
            f"{how} on {sorted(links)}",
            {("radio", sender) for sender, _ in links},
            lambda: active.append(impairment),
            lambda: active.remove(impairment),
        )


def cut(trial, rng):
    return _impair(trial, rng, loss=1.0)


def lose(trial, rng):
    return _impair(trial, rng, loss=rng.choice([0.1, 0.3, 0.6, 0.9]))


def delay(trial, rng):
    return _impair(trial, rng, delay=rng.choice([0.1, 0.3, 1, 4]), jitter=rng.choice([0, 0.2, 1]))


def repeat(trial, rng):
    return _impair(trial, rng, repeats=0.5, jitter=rng.choice([0, 0.2, 2]))


def _halt(trial, rng, word, begin, end):
    """Halt one process, or all of a robot's."""
    lab, robot = trial.lab, rng.choice(trial.lab.robots)
    groups = [["driver"], ["agent"], ["watchdog"], ["driver", "agent", "watchdog"]]
    kinds = rng.choice(groups + [["world"]] * lab.settings.base_station)
    names = [kind if kind == "world" else f"robot_{robot}/{kind}" for kind in kinds]
    conditions = [(kind, robot) for kind in kinds]
    if "driver" in kinds:
        conditions += [("self-test", robot)] * (word == "killed")
        conditions += [("driver without timeout", robot)] * (not lab.bases.settings.command_timeout)
    processes = [lab.bus.processes.get(name) for name in names]
    if all(process and not process.frozen for process in processes):
        yield from _lasting(
            trial,
            duration(rng),
            f"{names} {word}",
            conditions,
            lambda: list(map(begin, processes)),
            lambda: list(map(end, processes)),
        )


def kill(trial, rng):
    lab = trial.lab
    return _halt(trial, rng, "killed", lambda p: lab.bus.kill(p.name), lambda p: lab.start(p.name))


def freeze(trial, rng):
    return _halt(trial, rng, "frozen", trial.lab.bus.freeze, trial.lab.bus.thaw)


def _stage(trial, rng, words, kind, robot, seconds=None, **details):
    bases, seconds = trial.lab.bases, seconds or duration(rng)
    fault = StagedFault(kind, robot, bases.time, bases.time + seconds, **details)
    robots = {robot, fault.other} if kind == "swapped" else {robot}
    conditions = list(itertools.product(words, robots))
    text = f"robot_{robot} {kind} {details}"
    if kind == "late":  # no later pose overtakes the last one that was held up
        seconds += fault.amount
    yield from _lasting(trial, seconds, text, conditions, lambda: bases.stage(fault))


def slew(trial, rng):
    """chrony slews by up to a twelfth. The monotonic clock goes with it, and sensors' stamps."""
    lab, rate = trial.lab, rng.choice([-1, 1]) * rng.choice([5e-4, 1 / 12])
    if rng.random() < 0.5:
        yield from _stage(trial, rng, [], "clock_slew", rng.choice(lab.robots), size=rate)
        return
    clock = lab.bus.clocks[host := rng.choice(lab.hosts)]
    yield from _lasting(
        trial,
        duration(rng),
        f"host {host}'s clock slewed by {rate:.4f}",
        [],
        lambda: setattr(clock, "rate", 1 + rate),
        lambda: setattr(clock, "rate", 1.0),
    )


def step_clock(trial, rng):
    size = rng.choice([-1, 1]) * rng.choice([0.3, 2, 3600])
    yield from _stage(trial, rng, [], "clock_step", rng.choice(trial.lab.robots), size=size)


def wrong_pose(trial, rng):
    lab, margin = trial.lab, trial.lab.fleet.settings.margin
    robot, other = rng.choice(lab.robots), rng.choice(lab.robots)
    kinds = {
        "frozen": [None],
        "jump": [3 * margin + 0.1, 0.5, 1.0],
        "swapped": [None],
        "stuck": [None],
    }
    kinds |= {"heading": [math.pi / 2, math.pi], "late": [0.2, 0.5, 2.0]}
    kind = rng.choice(list(kinds))
    words = ["pose", "offset"] if kind in ("jump", "heading") else ["pose"]
    if "offset" not in words or lab.floor.drivers[robot].side.controller.verified:
        yield from _stage(trial, rng, words, kind, robot, size=rng.choice(kinds[kind]), other=other)


def no_pose(trial, rng):
    silent, robot = trial.lab.floor.silent, rng.choice(trial.lab.robots)
    sensor = rng.choice([POSE, POSE, ODOMETRY]), robot
    yield from _lasting(
        trial,
        duration(rng),
        f"robot_{robot} has no {sensor[0]}",
        [("pose", robot)],
        lambda: silent.add(sensor),
        lambda: silent.discard(sensor),
    )


def wrong_scan(trial, rng):
    robot = rng.choice(trial.lab.robots)
    kind = rng.choice([kind for kind in SIZES if kind.startswith("scan_")])
    size = rng.choice([None, 1.0]) if SIZES[kind] == math.tau else None
    if trial.lab.floor.file.wiring[robot].scan_topic:
        yield from _stage(trial, rng, [], kind, robot, size=size, bearing=rng.uniform(-3, 3))


def move_by_hand(trial, rng):
    lab, robot = trial.lab, rng.choice(trial.lab.robots)
    kind, speed = rng.choice(
        [("carried", 0.5), ("carried", 1.5), ("pushed", 0.05), ("pushed", 0.3)]
    )
    box = lab.fleet.arena.bounds.shrunk(lab.fleet.bodies[robot].radius + 0.1)
    place = round(rng.uniform(box.left, box.right), 2), round(rng.uniform(box.bottom, box.top), 2)
    seconds = round(min(math.dist(place, lab.bases.true_pose(robot)[:2]) / speed + 1, 10), 1)
    yield from _stage(trial, rng, ["moved"], kind, robot, seconds, size=speed, place=place)


def stop(trial, rng):
    """By the topic, by the service of one robot or of the world, or as `netmfg world stop`."""
    lab, way = trial.lab, rng.choice(["topic", "service", "both"])
    trial.faults += 1
    if way != "service":
        trial.stops.stopped(lab.publish_stop())
    if way != "topic":
        one = way == "service" and not lab.settings.base_station
        trial.stops.stopped(lab.request("stop", rng.choice(lab.robots) if one else None))
    yield duration(rng)
    yield from release(trial, rng)


def release(trial, rng):
    tests = [("self-test", robot) for robot in trial.lab.robots]
    while not trial.conditions.allow(tests):
        yield 1
    trial.stops.released()
    trial.lab.request("release")
    with trial.conditions.during(tests):
        yield 0.5


def pause(trial, rng):
    lab = trial.lab
    yield from _lasting(
        trial,
        duration(rng),
        "paused",
        [],
        lambda: lab.request("pause"),
        lambda: lab.request("resume"),
    )


FAULTS = [cut, cut, lose, delay, repeat, kill, kill, freeze, slew, step_clock]
FAULTS += [wrong_pose, wrong_pose, no_pose, wrong_scan, wrong_scan, move_by_hand]
FAULTS += [stop, stop, release, pause]
