"""The grid as a simulation: where robots start, what they earn and where their moves end."""

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints, Words
from netmfg_ros.common.errors import InputError
from netmfg_ros.games.grid import Grid
from netmfg_ros.games.lookup import find_game
from netmfg_ros.games.rules import Rules
from netmfg_ros.learning import accelerator
from netmfg_ros.learning.draws import Purpose, pick, streams, uniform
from netmfg_ros.learning.experience import Steps
from netmfg_ros.settings.schema import Settings

_LARGEST_TABLE = 70_000
"""Robots times cells. Beyond it, NumPy's cost per call no longer matters."""


def rules_of(settings: Settings) -> Rules:
    """Load the game, and try it once so that a broken one is refused before a run starts."""
    grid = Grid(settings.grid_width, settings.grid_height, settings.walls)
    targets = settings.targets or tuple(cell for cell in grid.corners if grid.open[cell])
    if not targets and settings.game in ("target", "crowd"):
        raise InputError(f"every corner is a wall, so the {settings.game} game needs `targets`")
    kind = find_game(settings.game)
    try:
        rules = Rules(kind(grid, targets), slip=settings.slip)
    except Exception as error:
        raise InputError(f"{kind.__name__}(grid, targets) failed: {error}") from error
    even = grid.open / grid.open.sum()
    rules.rewards(even, settings.robots)
    rules.moves(even, settings.robots)
    return rules


def starting_cells(seed: int, robots: Ints, grid: Grid) -> Ints:
    return grid.open_cells(uniform(streams(seed, Purpose.START, robots), 0))


class World:
    """Moves one fixed set of robots."""

    tabulates = True
    """Whether `run` may use the compiled loop in place of `step`."""

    def __init__(self, rules: Rules, seed: int, robots: Ints) -> None:
        self._rules = rules
        self._keys = streams(seed, Purpose.MOVE, robots)

    def step(self, tick: int, cells: Ints, actions: Ints) -> tuple[Floats, Ints]:
        """Return each robot's reward, for the distribution before the move, and its next cell."""
        rules, robots = self._rules, len(cells)
        share = np.bincount(cells, minlength=rules.grid.cells) / robots
        moves = actions
        if not rules.certain:
            moves = pick(rules.moves(share, robots)[cells, actions], uniform(self._keys, tick))
        return rules.rewards(share, robots)[cells, actions], rules.grid.next_cell[cells, moves]

    def run(
        self, first: int, steps: int, cells: Ints, policy: Floats, action_keys: Words
    ) -> tuple[Steps, Ints]:
        """Follow fixed policies for some steps. Return those steps and the cells after them."""
        rules, robots = self._rules, len(cells)
        shape = (steps, robots)
        done = Steps(first, np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape))
        compiled = (
            accelerator.kernels(robots, "netmfg_ros.world.kernels") if self.tabulates else None
        )
        if compiled and rules.shipped and robots * rules.grid.cells <= _LARGEST_TABLE:
            cells = cells.copy()
            compiled.walk(
                first, cells, policy, action_keys, self._keys, rules.grid.next_cell,
                *rules.by_head_count(robots), done.cells, done.actions, done.rewards,
            )  # fmt: skip
            return done, cells
        rows = np.arange(robots)
        for step in range(steps):
            actions = pick(policy[rows, cells], uniform(action_keys, first + step))
            done.cells[step], done.actions[step] = cells, actions
            done.rewards[step], cells = self.step(first + step, cells, actions)
        return done, cells
