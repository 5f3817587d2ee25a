"""Call a user's code, and report a failure in it as bad input."""

import contextlib
import inspect
import sysconfig
import traceback
from collections.abc import Iterator
from pathlib import Path

from netmfg_ros.common.errors import InputError
from netmfg_ros.games.game import Game
from netmfg_ros.games.grid import Grid

_LIBRARIES = (
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
    str(Path(__file__).parents[1]),
    "<",  # generated and frozen code
)


@contextlib.contextmanager
def reported_as(what: str) -> Iterator[None]:
    """Turn an exception, or a call of `sys.exit`, into an error with the user's own line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame for frame in frames if not frame.filename.startswith(_LIBRARIES)]
        place = "".join(f" at {frame.filename}:{frame.lineno}" for frame in own[-1:])
        raise InputError(f"{what}: {type(error).__name__}: {error}{place}") from error


def construct(kind: type[Game], grid: Grid, targets: tuple[int, ...]) -> Game:
    """Make a game that has its `grid` and `targets`, whether or not its `__init__` takes them.

    That of a dataclass takes the class's own fields, and never calls `Game.__init__`.
    """
    given = {"grid": grid, "targets": targets}
    signature = inspect.signature(kind.__init__)
    if _takes_both_in_order(signature):
        return _with(kind(grid, targets), given)
    game = _with(kind.__new__(kind), given)
    named = {name: value for name, value in given.items() if name in signature.parameters}
    kind.__init__(game, **named)  # type: ignore[arg-type]
    return game


def _takes_both_in_order(signature: inspect.Signature) -> bool:
    try:
        signature.bind("self", "grid", "targets")
    except TypeError:
        return False
    parameters = list(signature.parameters.values())[1:]
    for parameter, name, other in zip(
        parameters, ("grid", "targets"), ("targets", "grid"), strict=False
    ):
        default = parameter.default
        unset = default is parameter.empty or default is None or repr(default) == "()"
        if parameter.name == other or (parameter.name != name and not unset):
            return False
    return True


def _with(game: Game, attributes: dict[str, object]) -> Game:
    for name, value in attributes.items():
        if not hasattr(game, name):
            object.__setattr__(game, name, value)  # also on a frozen dataclass
    return game
