"""Every setting, once: its name, default, range and description.

The defaults here are the paper's, with everything beyond the paper switched
off. The presets in config/ are laid over them.
"""

from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, cast

import yaml

from netmfg_ros.common.errors import InputError
from netmfg_ros.common.version import SIGNATURE
from netmfg_ros.games.field import Field
from netmfg_ros.games.grid import Grid
from netmfg_ros.games.lookup import game_file
from netmfg_ros.games.picture import Picture
from netmfg_ros.games.shipped import SHIPPED, WITH_SENSORS
from netmfg_ros.settings.document import Entry
from netmfg_ros.settings.shipped_files import FLEETS
from netmfg_ros.settings.tasks import Task, TaskList, flat
from netmfg_ros.settings.values import (
    absolute,
    cells,
    choice,
    declared,
    flag,
    number,
    optional,
    path,
    setting,
    text,
    whole,
)

FORMAT_VERSION = 2
MAX_ROBOTS = 100_000
_FIRST_ROS = "robots_per_process"
"""This setting and all after it say how to run on ROS, and change no fault-free result."""
PRESETS = ("demo", "fast", "paper", "arena", "shape")


def _game(key: str, entry: Entry) -> str:
    name = text(key, entry)
    if ":" not in name:
        try:
            return choice(*SHIPPED)(key, entry)
        except InputError as error:
            raise InputError(
                f"{error} Name a game of your own as FILE.py:Class or module:Class."
            ) from None
    file = game_file(name)
    return f"{absolute(str(file), entry)}:{name.rpartition(':')[2]}" if file else name


def _temperature(key: str, entry: Entry) -> float | str:
    if text(key, entry)[:1].isalpha():
        return choice("annealed")(key, entry)
    return number(0, 1e300)(key, entry)


def _fleet(key: str, entry: Entry) -> str:
    return name if (name := text(key, entry).lower()) in FLEETS else path(key, entry)


def _on_the_grid(key: str, entry: Entry) -> Any:
    raise TypeError(f"`grid_settings` reads {key}, since that takes the grid's size")


def format_version(key: str, entry: Entry) -> int:
    version = whole(1, 10**6)(key, entry)
    if version > FORMAT_VERSION:
        raise entry.error(f"format_version {version} needs a newer netmfg_ros than this one")
    return version


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The resolved settings of one run. Get one from `load_settings`, which checks them.

    Those tagged `shared` decide what robots learn, so every node must agree on them. Those tagged
    `added` came after format version 1, and at their defaults a run is as it was before them.
    """

    format_version: int = setting(FORMAT_VERSION, format_version, "Version of this file format.")
    preset: str = setting(
        "fast", choice(*PRESETS), "The shipped settings that fill in missing keys."
    )
    seed: int = setting(0, whole(0, 2**53), "Fixes every random draw.", shared=True)

    game: str = setting(
        "cluster",
        _game,
        f"{', '.join(SHIPPED)}, FILE.py:Class or module:Class.",
    )
    shape: Picture = setting(
        Picture(), _on_the_grid, "The drawing that the shape game is to form.", added=True
    )
    field: Field = setting(
        Field(),
        _on_the_grid,
        "What simulated sensors read: a drawing, or a CSV of x,y,value.",
        added=True,
    )
    sensor_noise: float = setting(
        0.0, number(0, 1), "Standard deviation of each simulated reading's error.", added=True
    )
    sensor_bias: float = setting(
        0.0, number(0, 1), "Standard deviation of each simulated sensor's offset.", added=True
    )
    tasks: TaskList = setting(
        TaskList(), _on_the_grid, "Games, shapes or fields that follow one another.", added=True
    )
    robots: int = setting(250, whole(1, MAX_ROBOTS), "Robots in the swarm (N).")
    grid_width: int = setting(8, whole(1, 256), "Cells along x.", shared=True)
    grid_height: int = setting(8, whole(1, 256), "Cells along y.", shared=True)
    walls: tuple[int, ...] = setting(
        (), _on_the_grid, "Cells that no robot can enter: a list, a drawing or a map.", shared=True
    )
    capacity: int = setting(
        0,
        optional(whole(0, MAX_ROBOTS), 0),
        "The most robots that a cell may hold. 0 means no limit.",
        shared=True,
        added=True,
    )
    targets: tuple[int, ...] = setting((), cells, "Target cells. Empty means the open corners.")
    slip: float = setting(0.0, number(0, 1), "Chance that a move is replaced by a random one.")

    architecture: str = setting(
        "networked",
        choice("networked", "independent", "central"),
        "networked, independent or central.",
        shared=True,
    )
    radius: float = setting(
        1.0, number(0, 1), "Radio range, as a fraction of the grid's diagonal.", shared=True
    )
    learner: str = setting(
        "replay", choice("online", "replay", "model"), "online, replay or model.", shared=True
    )
    adoption: str = setting(
        "softmax",
        choice("softmax", "camps"),
        "Whose policy a robot takes: softmax (the paper's rule) or camps.",
        shared=True,
        added=True,
    )
    score: str = setting(
        "return",
        choice("return", "priority", "random"),
        "How a robot scores its policy (σ): return, priority or random.",
        shared=True,
    )
    temperature: float | str = setting(
        cast("float | str", "annealed"),
        _temperature,
        "Softmax temperature of adoption (τ): annealed or a number. 0 takes the best.",
        shared=True,
    )
    iterations: int = setting(200, whole(1, 10**6), "Policy updates (K).", shared=True)
    sample_steps: int = setting(
        500, whole(1, 10**6), "Transitions stored per iteration (M_pg).", shared=True
    )
    steps_per_sample: int = setting(
        1, whole(1, 10**4), "Steps per stored transition (M_td).", shared=True
    )
    replay_passes: int = setting(
        100, whole(1, 10**4), "Shuffled passes over the buffer (L), for replay.", shared=True
    )
    evaluation_steps: int = setting(
        100, whole(0, 10**6), "Steps that score a new policy (E).", shared=True
    )
    communication_rounds: int = setting(
        1, whole(0, 10**4), "Rounds of adoption per iteration (C).", shared=True
    )
    discount: float = setting(0.9, number(0, 0.999), "Discount factor (γ).", shared=True)
    td_rate: float = setting(0.1, number(0, 1), "TD learning rate (β).", shared=True)
    td_offset: float = setting(
        0.0,
        number(0, 1e18),
        "If above 0, online uses the theorems' falling rate with this t_0, not td_rate.",
        shared=True,
    )
    policy_rate: float = setting(0.01, number(0, 10**6), "Mirror ascent rate (η).", shared=True)
    entropy: float = setting(0.0, number(0, 1000), "Weight of the entropy bonus (λ).", shared=True)
    exploration: float = setting(
        0.01, number(0, 1), "Share of the uniform policy mixed in, for model.", shared=True
    )
    reward_memory: float = setting(
        1.0,
        number(0, 1),
        "Part of a cell's remembered reward kept per iteration without a visit, for model.",
        shared=True,
    )
    scouting: float = setting(
        0.0,
        number(0, 1),
        "Chance per iteration that a robot earning nothing goes scouting, for model.",
        shared=True,
    )
    update_failure: float = setting(
        0.0, number(0, 1), "Chance that a robot's policy update fails.", shared=True
    )
    liars: int = setting(
        0,
        whole(0, MAX_ROBOTS),
        "Robots that broadcast bad policies and false reports.",
        shared=True,
        added=True,
    )
    lie: str = setting(
        "exaggerate",
        choice("exaggerate", "random", "collude"),
        "What liars report: the best σ and rewards, random values, or all one false cell.",
        shared=True,
        added=True,
    )
    guidance: str = setting(
        "none",
        choice("none", "metropolis", "feedback"),
        "Replace learning with a Markov chain that is told the answer: metropolis or feedback.",
        added=True,
    )
    base_station: bool = setting(
        True,
        flag,
        "If false there is no world node: robots keep their own time and estimate the swarm.",
        shared=True,
        added=True,
    )
    forget_after: int = setting(
        400,
        whole(20, 10**6),
        "Steps for which a robot counts one that it has no news of, with no base station.",
        shared=True,
        added=True,
    )
    message_loss: float = setting(
        0.0, number(0, 1), "Chance that a robot misses a message, with no base station.", added=True
    )
    speed_spread: float = setting(
        1.0,
        number(1, 100),
        "The fastest robot's pace over the slowest's, in simulate with no base station.",
        added=True,
    )
    initial_robots: int = setting(
        0, optional(whole(0, MAX_ROBOTS), 0), "Robots present from the start. 0 means all."
    )
    join_iteration: int = setting(
        0, optional(whole(0, 10**6), 0), "The iteration at whose start the others join."
    )
    fleet: str = setting(
        "", _fleet, "A fleet file, arena or robotarium. Empty means robots hop between cells."
    )
    initial_policy: str = setting("", path, "A policies.npz or a run folder to start from.")
    learn: bool = setting(
        True, flag, "If false, robots run their policy and neither update nor adopt.", shared=True
    )
    sampled_exploitability: int = setting(
        0, whole(0, 10**6), "Add the paper's estimate every so many iterations. 0 means never."
    )

    robots_per_process: int = setting(
        0,
        optional(whole(0, MAX_ROBOTS), 0),
        "Robots per agent node. 0 means one each up to 24 robots, and large groups beyond.",
    )
    record: bool = setting(True, flag, "Record a rosbag.")
    tick_rate: float = setting(
        0.0,
        number(0, 10**6),
        "Most ticks per second. 0 means no limit, or with no base station the usual pace.",
    )
    start_paused: bool = setting(False, flag, "Wait for the resume or step service at tick 0.")
    start_timeout: float = setting(
        60.0, number(0, 86_400), "Seconds to wait for the other nodes. 0 means for ever."
    )
    deadline: float = setting(
        5.0, number(0.05, 3600), "Seconds after which the world goes on without a silent robot."
    )
    network: str = setting(
        "local",
        choice("local", "open"),
        "local keeps a simulated swarm on this host; open leaves DDS as the environment sets it.",
    )
    executor: str = setting(
        "events",
        choice("events", "classic"),
        "events is rclpy's EventsExecutor, where it exists; "
        "classic is SingleThreadedExecutor, which observers always use.",
    )

    @property
    def first_robots(self) -> int:
        """How many robots are there at tick 0."""
        return self.initial_robots if self.initial_robots and self.join_iteration else self.robots

    @property
    def rule(self) -> str:
        """The adoption rule in use. Robots that hold no rounds have no use for `adoption`."""
        if self.architecture == "networked" and self.learn and self.communication_rounds:
            return self.adoption
        return "central" if self.architecture == "central" else "softmax"

    @property
    def rounds_at_every_step(self) -> bool:
        """Whether robots talk at every step, so as to get past each other."""
        return self.rule == "camps" and self.capacity > 0

    @property
    def all_tasks(self) -> tuple[Task, ...]:
        """The run's tasks in order. Without `tasks` there is one."""
        return self.tasks or (
            Task(self.game, self.shape, self.targets, self.iterations, self.field),
        )

    def task_number(self, iteration: int) -> int:
        """Return which of `all_tasks` is played in an iteration."""
        ends = accumulate(task.iterations for task in self.tasks[:-1])
        return sum(end <= iteration for end in ends)

    @property
    def needs_sensors(self) -> bool:
        """Whether the settings alone show that robots read sensors. A user's game may do so too."""
        return any(task.field or task.game in WITH_SENSORS for task in self.all_tasks)

    @property
    def course(self) -> tuple[Task, ...]:
        """The released name of `all_tasks`."""
        return self.all_tasks

    def make_grid(self) -> Grid:
        return Grid(self.grid_width, self.grid_height, self.walls, self.capacity)

    def with_seed(self, seed: int) -> "Settings":
        return replace(self, seed=seed)

    def as_dict(self) -> dict[str, Any]:
        """Return the settings as scalars that YAML, JSON and ROS parameters can all hold."""
        return {name: flat(getattr(self, name)) for name in FIELDS}

    def as_yaml(self) -> str:
        pairs = yaml.safe_dump(self.as_dict(), sort_keys=False, allow_unicode=True, width=10**6)
        return f"{pairs}# Written by {SIGNATURE}\n"


FIELDS = declared(Settings)
ADDED = {name: flat(field.default) for name, field in FIELDS.items() if "added" in field.metadata}
"""What a file or a node of format version 1 means by not having these keys."""


def shared_values(settings: Settings) -> dict[str, Any]:
    return {k: value for k, value in settings.as_dict().items() if FIELDS[k].metadata.get("shared")}


def result_values(settings: Settings) -> dict[str, Any]:
    """Return the settings that decide the numbers, without those about running on ROS."""
    values = settings.as_dict()
    names = list(values)
    return {name: values[name] for name in names[names.index("seed") : names.index(_FIRST_ROS)]}


def differences(ours: dict[str, Any], theirs: dict[str, Any]) -> str:
    """Describe where `theirs` departs from `ours`, or return nothing."""
    theirs = ADDED | theirs if "seed" in theirs else theirs
    return ", ".join(
        f"{key} is {theirs[key]}, not {value}"
        for key, value in ours.items()
        if theirs.get(key, value) != value
    )
