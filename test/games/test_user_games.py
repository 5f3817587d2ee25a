"""A user's game works, or is refused clearly, however it is written."""

import sys
import textwrap

import numpy as np
import pytest
from support.runs import rules_of

from netmfg_ros import InputError, load_settings, simulate
from netmfg_ros.world.task_schedule import TaskSchedule

SHARE = np.array([0.5, 0.25, 0.125, 0.125])
HEAD = """\
from __future__ import annotations
import abc, dataclasses, functools, sys
import numpy as np
from netmfg_ros import Game, Grid
def half(share, robots): return share / 2
def scaled(self, factor, share, robots): return factor * share
def logged(method): return lambda *arguments: method(*arguments)
class Halver:
    def __call__(self, share, robots): return share / 2
class Mixin:
    def reward(self, share, robots): return share / 2
"""
FIELD = "def reward(self, share, robots): return share * self.factor * self.grid.open"


def written(folder, source):
    folder.mkdir(exist_ok=True)
    (folder / "game.py").write_text(HEAD + textwrap.dedent(source))
    return f"{folder}/game.py:G"


def settings(**given):
    return load_settings("demo", grid_width=2, grid_height=2, **given)


def paid(rules):
    return rules.rewards(SHARE, 8)[:, 0].tolist()


def body(*lines, above="", bases="Game"):
    return f"{above}\nclass G({bases}):\n" + "".join(f"    {line}\n" for line in lines)


@pytest.mark.parametrize(
    "source",
    [
        body("reward = functools.partialmethod(scaled, 0.5)"),
        body("reward = staticmethod(functools.partial(scaled, None, 0.5))"),
        body("reward = staticmethod(half)"),
        body("reward = classmethod(lambda cls, share, robots: share / 2)"),
        body("reward = lambda self, share, robots: list(share / 2)"),
        body("reward = Halver()"),
        body("reward = np.vectorize(half)"),
        body("reward = property(lambda self: half)"),
        body("reward = functools.cached_property(lambda self: Halver())"),
        body("@logged", "def reward(self, share, robots): return share / 2"),
        body("@functools.singledispatchmethod", "def reward(self, share, n): return share / 2"),
        body("pass", bases="Mixin, Game"),
        body("pass", above="class Base(Mixin, Game, abc.ABC): pass", bases="Base"),
        body("def __init__(self, g, t): self.reward = half"),
        body("def __init__(self): self.factor = 2 / self.grid.cells", FIELD),
        body("def __init__(self, grid, factor=0.5): self.factor = factor", FIELD),
        body("def __init__(self, targets, grid): self.factor = 2 / grid.cells", FIELD),
        body("def __init__(self, *a, **k): super().__init__(*a, **k); self.factor = 0.5", FIELD),
        body("factor: float = 0.5", FIELD, above="@dataclasses.dataclass"),
        body("a: int = 1", "factor: float = 0.5", FIELD, above="@dataclasses.dataclass"),
        body("factor: float = 0.5", FIELD, above="@dataclasses.dataclass(frozen=True, slots=True)"),
        body(
            *("grid: Grid", "targets: tuple", "factor: float = 0.5", FIELD),
            above="@dataclasses.dataclass(kw_only=True)",
        ),
        body(
            *("def __post_init__(self): self.factor = 2 / len(self.targets)", FIELD),
            above="@dataclasses.dataclass",
        ),
        "G = type('G', (Game,), {'reward': Mixin.reward})",
    ],
)
def test_a_reward_however_it_is_defined(source, tmp_path):
    assert paid(rules_of(settings(game=written(tmp_path, source)))) == (SHARE / 2).tolist()


@pytest.mark.parametrize(
    "member",
    [
        "def __init__(self, grid, targets): self.transition = stay",
        "transition = staticmethod(stay)",
        "transition = functools.partialmethod(lambda self, _, s, n: stay(s, n), 0)",
    ],
)
def test_a_transition_is_obeyed_however_it_is_defined(member, tmp_path):
    stay = "def stay(share, robots): return np.eye(5)[[0] * 5]"
    game = written(tmp_path, body(member, above=stay, bases="Mixin, Game"))
    first, later = (simulate(settings(game=game, iterations=n)).distribution for n in (1, 3))
    assert first.tolist() == later.tolist()


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (body("async def reward(self, share, robots): return share"), "G.reward .* not async"),
        (body("def reward(self, share, robots): yield share"), "returning an array"),
        (body("def reward(self, share, robots): share / 2"), "returning an array"),
        (body("def reward(self, share, robots): return share * 1j"), "complex"),
        (body("def reward(self, s, n): return np.ma.log(s - 1)"), "masked"),
        (body("def reward(self, share): return share"), "takes 2 positional arguments"),
        (body("def reward(self, share, robots): sys.exit(3)"), "SystemExit: 3 at .*game.py:14"),
        (body("@logged", "def reward(self, s, n): return np.ones(-1)"), r"game.py:15$"),
        (body("@functools.cache", "def reward(self, s, n): return s"), "unhashable"),
        (body("reward = 0.5"), "must be a method"),
        (body("transition = np.eye(5)", bases="Mixin, Game"), "G.transition .* must be a method"),
        (body("reward = property(lambda self: self.nothing)"), "G.reward failed: AttributeError"),
        (body("pass", bases="Game, Mixin"), "Put Mixin before Game"),
        (body("factor: float", FIELD, above="@dataclasses.dataclass"), "argument: 'factor'"),
        (body("@abc.abstractmethod", "def f(self): pass", bases="Game, abc.ABC"), "abstract"),
        ("sys.exit()", "cannot load game .* SystemExit"),
        ("import nowhere", "No module named 'nowhere' at .*game.py:12"),
        ("G = Halver", "no subclass of netmfg_ros.Game named 'G'"),
    ],
)
def test_a_game_that_cannot_work_is_refused_with_the_cause(source, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        rules_of(settings(game=written(tmp_path, source)))


@pytest.mark.parametrize(
    ("above", "within"),
    [
        ("import pay", "pass"),
        ("from . import pay", "pass"),
        ("from tables import pay", "pass"),
        ("", "import pay"),
        ("", "from .tables import pay"),
        ("import importlib", "pay = importlib.import_module('pay')"),
    ],
)
def test_each_game_imports_the_modules_beside_it(above, within, tmp_path):
    source = body(f"def reward(self, s, n): {within}; return s * pay.FACTOR", above=above)
    tasks = []
    for factor in (0.5, 0.25):
        tasks.append({"game": written(folder := tmp_path / str(factor), source)})
        (folder / "factor.py").write_text(f"FACTOR = {factor}")
        (folder / "tables").mkdir()
        for file in ("pay.py", "tables/pay.py"):
            (folder / file).write_text("from factor import FACTOR")
    first, second = TaskSchedule(settings(tasks=tasks)).rules
    assert [paid(rules)[0] for rules in (first, second, first)] == [0.25, 0.125, 0.25]
    assert str(folder) not in sys.path


def test_a_file_beside_a_game_replaces_no_library(tmp_path, caplog):
    (tmp_path / "colorsys.py").write_text("raise RuntimeError")
    game = written(tmp_path, body("pass", above="import colorsys", bases="Mixin, Game"))
    assert paid(rules_of(settings(game=game)))[0] == 0.25
    assert "not the colorsys.py beside it" in caplog.text


def test_wanted_weights_that_are_not_a_method_are_not_passed_over_in_silence(tmp_path, caplog):
    source = body("wanted = property(lambda self: np.ones(4))", bases="Mixin, Game")
    assert rules_of(settings(game=written(tmp_path, source))).wanted is None
    assert "must be a method" in caplog.text
