"""Shows a run as it goes: a picture on a terminal, and plain lines anywhere else."""

import contextlib
import math
import sys
import time
from collections import deque
from collections.abc import Iterator

import numpy as np

from netmfg_ros.analysis.metrics import Outcome, Row, headline_gap
from netmfg_ros.common.arrays import Ints
from netmfg_ros.common.extras import available
from netmfg_ros.learning.schedule import Schedule
from netmfg_ros.protocol.messages import Metrics, Stamp, State, Status, TaskMetrics
from netmfg_ros.settings.schema import Settings

_BARS = "▁▂▃▄▅▆▇█"
_LARGEST_SIDE = 16
"""Larger grids are shown in blocks of cells."""


class View:
    """The state of a run as users see it. By itself it prints at most a line a second."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._grid = settings.make_grid()
        self._schedule = Schedule.of(settings)
        self._counts = np.zeros(self._grid.cells, dtype=np.int64)
        self._tick = 0
        self._rewards: deque[float] = deque(maxlen=48)
        self._row: Row | None = None
        self._task_rows: dict[Stamp, Row] = {}
        self._printed = -math.inf
        self.phase = "running"
        self.under_way = self.finished = False
        self.prints = True

    def tell(self, line: str) -> None:
        """Pass on a warning. Rich puts it above the picture."""
        with contextlib.suppress(OSError):  # a closed terminal must not stop the shutdown
            print(line, file=sys.stderr, flush=True)

    def show_message(self, message: object) -> None:
        match message:
            case State():
                self.show_cells(message.stamp.tick + 1, message.cells)
            case Metrics():
                self.show_row(self._task_rows.pop(message.stamp, {}) | message.row)
            case TaskMetrics():
                self._task_rows[message.stamp] = message.row
            case Status():
                self.under_way |= message.phase != "waiting"
                self.finished |= message.phase == "finished"
                self.phase = message.phase if message.phase.isalpha() else ""
                if message.missing:
                    self.phase += f" ({len(message.missing)} missing)"

    def show_cells(self, tick: int, cells: Ints) -> None:
        self._tick, self._counts = tick, np.bincount(cells, minlength=self._grid.cells)

    def show_row(self, row: Row) -> None:
        self._row = row
        self._rewards.append(row["mean_reward"])
        self._tick = max(self._tick, int(row["steps"]))
        last = row["iteration"] == self._settings.iterations - 1
        if self.prints and (last or time.monotonic() - self._printed >= 1):
            self._printed = time.monotonic()
            print(
                f"iteration {row['iteration'] + 1}/{self._settings.iterations}  "
                f"steps {row['steps']}  robots {row['robots']}  {self._figures()}",
                flush=True,
            )

    def catch_up(self, rows: list[Row]) -> None:
        """Show the stored rows that were not heard: a short run can end before it is found."""
        heard = self._row["iteration"] if self._row else -1
        for row in rows:
            if row["iteration"] > heard:
                self.show_row(row)

    def show_outcome(self, row: Row, outcome: Outcome) -> None:
        self.show_cells(int(row["steps"]), outcome.cells)
        self.show_row(row)

    def _figures(self) -> str:
        if self._row is None:
            return ""
        shown = [
            name for name in ("mean_reward", headline_gap(self._settings)) if name in self._row
        ]
        return "  ".join(f"{name} {round(self._row[name], 3) + 0.0:.3f}" for name in shown)

    def markup(self) -> str:
        """Return the picture in Rich's markup. It holds no text of the user's."""
        s, ticks = self._settings, self._schedule.ticks
        filled = 30 * min(self._tick, ticks) // ticks
        curve = "".join(_BARS[min(int(reward * 8), 7)] for reward in list(self._rewards))
        robots = self._counts.sum() or (self._row["robots"] if self._row else 0)
        lines = [
            f"[bold]{robots} robots[/]  {s.architecture}, {s.learner}  {self.phase}",
            f"[cyan]{'━' * filled}[/][dim]{'─' * (30 - filled)}[/]  step {self._tick}/{ticks}",
            "",
            *self._map(),
            "",
            f"reward [green]{curve}[/]",
            self._figures(),
        ]
        return "\n".join(lines)

    def _map(self) -> list[str]:
        grid, counts = self._grid, self._counts
        block = math.ceil(max(grid.width, grid.height) / _LARGEST_SIDE)
        shape = (math.ceil(grid.height / block), math.ceil(grid.width / block))
        robots, free = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
        np.add.at(robots, (grid.y // block, grid.x // block), counts)
        np.add.at(free, (grid.y // block, grid.x // block), grid.open)
        width = len(str(self._settings.robots)) + 2

        def cell(count: int, is_open: int) -> str:
            if not count:
                return f"[dim]{'·'.center(width) if is_open else '█' * width}[/]"
            style = "bold black on cyan" if 2 * count > counts.sum() else "bold cyan"
            return f"[{style}]{str(count).center(width)}[/]"

        return ["".join(map(cell, robots[y], free[y])) for y in reversed(range(shape[0]))]


@contextlib.contextmanager
def live_view(settings: Settings) -> Iterator[View]:
    view = View(settings)
    if not (sys.stdout.isatty() and available("rich")):
        yield view
        return
    from rich.console import Console
    from rich.live import Live

    view.prints = False
    with Live(console=Console(highlight=False), get_renderable=view.markup, refresh_per_second=12):
        yield view
