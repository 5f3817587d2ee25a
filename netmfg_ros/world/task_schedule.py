"""The games of a run, loaded and tried, and which of them is played when."""

from netmfg_ros.common.errors import InputError
from netmfg_ros.games.grid import Grid
from netmfg_ros.games.lookup import load_rules
from netmfg_ros.games.rules import Rules
from netmfg_ros.games.shipped import WITH_TARGETS
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.settings.consistency import NOTHING_TO_READ
from netmfg_ros.settings.schema import Settings
from netmfg_ros.settings.tasks import Task


class TaskSchedule:
    """Making one runs the user's code, and refuses a broken game before a run starts."""

    def __init__(self, settings: Settings) -> None:
        self.grid = settings.make_grid()
        self.rules = [_tried(task, self.grid, settings) for task in settings.all_tasks]
        self.reads = any(rules.reads for rules in self.rules)
        self._number, self._length = settings.task_number, Schedule.of(settings).length

    def in_iteration(self, iteration: int) -> Rules:
        return self.rules[self._number(iteration)]

    def at(self, tick: int) -> Rules:
        return self.in_iteration(tick // self._length)


def _tried(task: Task, grid: Grid, settings: Settings) -> Rules:
    targets = task.targets or tuple(cell for cell in grid.corners if grid.open[cell])
    if not targets and task.game in WITH_TARGETS:
        raise InputError(f"every corner is a wall, so the {task.game} game needs `targets`")
    drawn = [task.shape.on_grid(grid.width, grid.height)] if task.shape else []
    rules = load_rules(task.game, grid, targets, *drawn, slip=settings.slip, field=task.field)
    if rules.reads and not (task.field or settings.fleet):
        raise InputError(f"{task.game} {NOTHING_TO_READ}")
    if task.field and not rules.reads and not settings.tasks:
        raise InputError(f"a field is given, but {task.game} is not a netmfg_ros.SensorGame")
    even = grid.open / grid.open.sum()
    rules.rewards(even, settings.robots)
    rules.moves(even, settings.robots)
    if settings.guidance != "none" and rules.wanted is None:
        raise InputError(f"guidance needs a wanted distribution, and {task.game} states none")
    return rules
