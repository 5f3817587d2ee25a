"""Which run a new world goes on with, and from where. It knows only what agents tell it."""

from collections.abc import Iterable

from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol.messages import Hello, Stamp


def robots_in(hellos: Iterable[Hello]) -> int:
    return sum(hello.count for hello in hellos)


def largest_run(hellos: Iterable[Hello]) -> list[Hello]:
    """Return the agents of the run that most robots know. First-hand knowledge breaks a tie."""
    runs: dict[int, list[Hello]] = {}
    for hello in hellos:
        if hello.run:
            runs.setdefault(hello.run, []).append(hello)
    return max(runs.values(), key=lambda r: (robots_in(r), any(h.live for h in r)), default=[])


def resuming_stamp(hellos: list[Hello], schedule: Schedule, measured: int | None) -> Stamp:
    """Return the start of the latest iteration, in a new epoch.

    A run that is known only from checkpoints goes back to the `measured` iterations, so that its
    metrics have no gap.
    """
    latest = max(hellos, key=lambda hello: (hello.epoch, hello.tick))
    iteration = min(latest.tick, schedule.ticks - 1) // schedule.length
    if not latest.live and measured is not None:
        iteration = min(iteration, measured)
    return Stamp(latest.run, latest.epoch + 1, iteration * schedule.length)
