"""A game as the world and the metrics use it: checked, with slip, and in full shapes."""

import functools
import inspect
import logging
from types import MethodType

import numpy as np

from netmfg_ros.common.arrays import ROUNDING, Floats, Ints
from netmfg_ros.common.errors import InputError
from netmfg_ros.games.field import NO_FIELD, Field
from netmfg_ros.games.game import Game, SensorGame
from netmfg_ros.games.grid import ACTIONS
from netmfg_ros.games.import_path import ImportPath, within
from netmfg_ros.games.shipped import SHIPPED
from netmfg_ros.games.user_code import reported_as


def _wanted(game: Game, field: Floats | None) -> Floats | None:
    """Return the shares that a game wants. A game may use that name for something else."""
    try:
        method: object = game.wanted
        if isinstance(game, SensorGame) and field is not None:
            method = functools.partial(game.wanted_in, field.copy())
        if isinstance(method, np.ndarray | list) and np.shape(method) == (game.grid.cells,):
            raise TypeError("it must be a method, and not a property or an array")
        if not callable(method) or (stated := method()) is None:
            return None
        weights = _real_numbers(stated)
        if (
            weights.shape != (game.grid.cells,)
            or weights.min() < 0
            or not 0 < weights.sum() < np.inf
        ):
            raise ValueError("it must return a weight of 0 or more for each cell, and not all 0")
    except Exception as error:
        logging.getLogger("netmfg").warning(
            "misplaced_share is not measured, since %s.wanted() failed: %s",
            type(game).__name__,
            error,
        )
        return None
    return weights / float(weights.sum())


def _real_numbers(result: object) -> Floats:
    if inspect.iscoroutine(result):
        result.close()
        raise TypeError("it must be an ordinary method, and not async")
    if result is None or inspect.isgenerator(result):
        raise TypeError("it must end by returning an array")
    if np.iscomplexobj(result) or np.ma.is_masked(result):  # type: ignore[arg-type]
        raise TypeError("it returned complex or masked values")
    return np.asarray(result, dtype=np.float64)


def _by_action(paid: Floats) -> Floats:
    return paid if paid.ndim == 2 else paid[:, None].repeat(ACTIONS, axis=1)


def _has_default_transition(game: Game) -> bool:
    """Ask the object and not its class, since `__init__` may have set the method."""
    method: object = game.transition
    return type(method) is MethodType and method.__func__ is Game.transition


class Rules:
    """Calls a game's methods, and refuses results that would corrupt learning.

    If the game `reads` sensors, `rewards` takes each cell to read as `mean_readings` says. Those
    are the simulated `field`'s. Where there is none, whoever measures the run keeps them current.
    """

    def __init__(
        self,
        game: Game,
        *,
        slip: float = 0.0,
        imports: ImportPath | None = None,
        field: Field = NO_FIELD,
    ) -> None:
        self.game = game
        self.imports = imports
        self.grid = game.grid
        self.slip = slip
        self.shipped = type(game) in SHIPPED.values()
        exact: object = game.exact_share
        self._exact_share = bool(exact() if callable(exact) else exact)
        self.reads, self.field = isinstance(game, SensorGame), field
        self.mean_readings = field.means(self.grid.cells)
        self.tabulable = self.shipped and not (
            self._exact_share or self.grid.capacity or self.reads
        )
        self.certain = slip == 0 and _has_default_transition(game)
        self.wanted = _wanted(game, self.mean_readings if field else None)
        self._tables: dict[int, tuple[Floats, Floats]] = {}

    def rewards(self, share: Floats, robots: int) -> Floats:
        """Return the rewards [cell, action] when the swarm is spread as `share` [cell]."""
        cells = self.grid.cells
        if self.reads:
            return self._sensed(self.mean_readings, np.arange(cells), share, robots)
        given = self._floored(share, robots), robots
        return _by_action(self._call("reward", given, [(cells,), (cells, ACTIONS)]))

    def pay(
        self, share: Floats, robots: int, cells: Ints, actions: Ints, readings: Floats | None
    ) -> Floats:
        """Return the rewards of some robots, with NaN for one whose reading is NaN."""
        if not self.reads:
            return self.rewards(share, robots).take(cells * ACTIONS + actions)
        assert readings is not None
        paid, rows = np.full(len(cells), np.nan), np.flatnonzero(~np.isnan(readings))
        if len(rows):
            table = self._sensed(readings[rows], cells[rows], share, robots)
            paid[rows] = table[np.arange(len(rows)), actions[rows]]
        return paid

    def _sensed(self, readings: Floats, cells: Ints, share: Floats, robots: int) -> Floats:
        given = readings.copy(), cells, self._floored(share, robots), robots
        return _by_action(self._call("sensed_reward", given, [cells.shape, (len(cells), ACTIONS)]))

    def _floored(self, share: Floats, robots: int) -> Floats:
        return np.maximum(share, 0.0 if self._exact_share else 1 / robots)

    def moves(self, share: Floats, robots: int) -> Floats:
        """Return the chance of each move, [cell, action, move]. A slip is a uniform move."""
        full = (self.grid.cells, ACTIONS, ACTIONS)
        moves = self._call("transition", (share.copy(), robots), [full[1:], full])
        sums = moves.sum(axis=-1, keepdims=True)
        if (error := np.abs(sums - 1).max()) > ROUNDING:
            name = type(self.game).__name__
            raise InputError(f"{name}.transition: each action's chances must sum to 1")
        if error > 1e-9:
            moves = moves / sums
        return np.broadcast_to((1 - self.slip) * moves + self.slip / ACTIONS, full)

    def by_head_count(self, robots: int) -> tuple[Floats, Floats]:
        """Tabulate a shipped game's `rewards` and `moves` over a leading axis of robots in a cell.

        The moves are empty if they are certain.
        """
        if robots not in self._tables:
            shares = [np.full(self.grid.cells, count / robots) for count in range(robots + 1)]
            moves = [] if self.certain else [self.moves(share, robots) for share in shares]
            self._tables[robots] = (
                np.array([self.rewards(share, robots) for share in shares]),
                np.array(moves).reshape(-1, self.grid.cells, ACTIONS, ACTIONS),
            )
        return self._tables[robots]

    def _call(
        self, method: str, given: tuple[object, ...], shapes: list[tuple[int, ...]]
    ) -> Floats:
        if self.shipped:
            return getattr(self.game, method)(*given)  # type: ignore[no-any-return]
        name = f"{type(self.game).__name__}.{method}"
        with reported_as(f"{name} failed"), within(self.imports):
            if not callable(function := getattr(self.game, method)):
                sensed = "readings, cells, " * (method == "sensed_reward")
                raise TypeError(f"it must be a method, {method}(self, {sensed}share, robots)")
            result = _real_numbers(function(*given))
        if result.shape not in shapes:
            raise InputError(
                f"{name} returned shape {result.shape}, not {shapes[0]} or {shapes[1]}"
            )
        if not (result.min() >= -ROUNDING and result.max() <= 1 + ROUNDING):
            raise InputError(
                f"{name} returned values from {result.min():g} to {result.max():g}. "
                "Scale them to lie in [0, 1]."
            )
        return result.clip(0.0, 1.0)
