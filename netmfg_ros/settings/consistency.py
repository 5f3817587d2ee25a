"""Checks that involve more than one setting."""

from collections.abc import Iterator

from netmfg_ros.common.errors import InputError
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.games.shipped import SHIPPED, WITH_SENSORS
from netmfg_ros.settings.document import MAX_BYTES
from netmfg_ros.settings.schema import Settings

MAX_CELLS = 16_384
MAX_MEMORY = 16 * 2**30
NOTHING_TO_READ = "pays by what sensors read. Give a `field`, or a fleet file that names sensors."


def memory_needed(settings: Settings) -> int:
    """Estimate the peak bytes of a headless run, from above."""
    cells = settings.grid_width * settings.grid_height
    ticks = settings.sample_steps * settings.steps_per_sample + settings.evaluation_steps + 1
    each = cells * ACTIONS * 120 + (ticks + settings.communication_rounds) * 96
    if not settings.base_station:  # every robot keeps a note of every other, and some offers
        each += 32 * settings.robots + cells * ACTIONS * 160
    if settings.rounds_at_every_step:  # each round weighs every offer for every robot
        each += 64 * settings.robots
    return settings.robots * each


def suits_camps(s: Settings) -> bool:
    return s.learner == "model" and s.score == "return" and s.temperature == 0 and not s.entropy


def conflicts(s: Settings) -> Iterator[tuple[tuple[str, ...], str]]:
    """Yield each conflict as the keys that could be at fault, and the cause."""
    cells = s.grid_width * s.grid_height
    size = ("grid_width", "grid_height")
    if cells > MAX_CELLS:
        yield size, f"the grid has {cells} cells, and the limit is {MAX_CELLS}"
    if memory_needed(s) > MAX_MEMORY:
        yield (
            ("robots", *size, "sample_steps", "steps_per_sample", "evaluation_steps"),
            f"this run would need about {memory_needed(s) / 2**30:.0f} GiB of memory, and the "
            f"limit is {MAX_MEMORY // 2**30} GiB. Use fewer robots, cells or steps per iteration.",
        )
    for key, listed in (("walls", s.walls), *(("targets", task.targets) for task in s.all_tasks)):
        if listed and listed[-1] >= cells:
            yield (
                (key, "tasks", *size),
                f"{key} has cell {listed[-1]}, but cells run from 0 to {cells - 1}",
            )
    if len(s.walls) >= cells:
        yield ("walls",), "walls leave no open cell"
    elif s.capacity and s.robots > (room := s.capacity * (cells - len(s.walls))):
        yield (
            ("robots", "capacity", *size),
            f"{cells - len(s.walls)} open cells with a capacity of {s.capacity} hold {room} "
            f"robots, and not {s.robots}",
        )
    yield from _task_conflicts(s)
    yield from _station_conflicts(s)
    if s.rule == "camps" and not suits_camps(s):
        yield (
            ("learner", "score", "temperature", "entropy", "adoption"),
            "adoption: camps needs learner: model, score: return, temperature: 0 and entropy: 0. "
            "Set adoption to softmax to use others.",
        )
    if s.liars > s.robots:
        yield ("liars", "robots"), f"liars ({s.liars}) is more than robots ({s.robots})"
    if s.initial_robots > s.robots:
        yield (
            ("initial_robots", "robots"),
            f"initial_robots ({s.initial_robots}) is more than robots ({s.robots})",
        )
    if 0 < s.initial_robots < s.robots and not 0 < s.join_iteration < s.iterations:
        yield (
            ("join_iteration", "initial_robots", "iterations"),
            f"with initial_robots, join_iteration must be from 1 to {s.iterations - 1} "
            f"(iterations - 1), or the others never join; it is {s.join_iteration}",
        )
    if s.join_iteration and not s.initial_robots:
        yield ("join_iteration",), "join_iteration needs initial_robots, or nobody is left to join"
    least_offset = 1 + 2 / (1 - s.discount)
    if 0 < s.td_offset < least_offset - 1e-9:
        yield (
            ("td_offset", "discount"),
            f"td_offset must be 0 or at least {least_offset:g}, or the first TD rate exceeds 1",
        )
    compares_returns = s.architecture == "networked" and s.score == "return"
    if compares_returns and s.communication_rounds and not s.evaluation_steps:
        yield ("evaluation_steps", "score"), "score: return needs evaluation_steps of at least 1"


def _task_conflicts(s: Settings) -> Iterator[tuple[tuple[str, ...], str]]:
    for task in s.all_tasks:
        if walled := set(s.walls) & set(task.targets):
            yield ("targets", "tasks", "walls"), f"target {min(walled)} is a wall"
        if task.game == "shape" and not task.shape:
            yield ("tasks", "game"), "the shape game needs a drawing. Give one as `shape`."
        if task.shape and task.game != "shape":
            yield (
                ("tasks", "shape"),
                f"a shape is given, but the game is {task.game}. Set game to shape, or drop shape.",
            )
        if task.game in WITH_SENSORS and not (task.field or s.fleet):
            yield ("tasks", "game"), f"the {task.game} game {NOTHING_TO_READ}"
        if task.field and task.game in SHIPPED and task.game not in WITH_SENSORS:
            yield (
                ("tasks", "field"),
                f"a field is given, but the {task.game} game reads no sensor. "
                f"Set game to {', '.join(WITH_SENSORS)} or your own, or drop field.",
            )
        drawn = task.shape and task.shape.on_grid(s.grid_width, s.grid_height).nonzero()[0].tolist()
        if task.shape and set(drawn or ()) <= set(s.walls):
            yield ("tasks", "shape", "walls"), "every cell of the shape is a wall"
    if (s.sensor_noise or s.sensor_bias) and not any(task.field for task in s.all_tasks):
        yield ("sensor_noise", "sensor_bias"), "sensor_noise and sensor_bias need a `field`"
    if (s.shape or s.field or s.tasks) and len(s.as_yaml().encode()) > MAX_BYTES:
        yield (
            ("tasks", "field", "shape"),
            f"written out, the drawings and fields take more than the {MAX_BYTES // 1024} KiB that "
            "a config may have. Use fewer tasks or samples, a smaller grid or rounder weights.",
        )


def _station_conflicts(s: Settings) -> Iterator[tuple[tuple[str, ...], str]]:
    for key, used in (("message_loss", s.message_loss), ("speed_spread", s.speed_spread != 1)):
        if used and s.base_station:
            yield (key,), f"{key} needs base_station: false. With one, robots move in lockstep."
    if not s.base_station and (s.architecture == "central" or s.guidance != "none"):
        yield (
            ("base_station", "architecture", "guidance"),
            "architecture: central and guidance need a base station",
        )


def check_for_ros(settings: Settings) -> None:
    if settings.speed_spread != 1:
        raise InputError("speed_spread is for 'netmfg simulate'. Give agents tick_rates instead.")
    if settings.guidance != "none":
        raise InputError(
            "guidance is only for comparison, with 'netmfg simulate' or 'netmfg experiment'"
        )
